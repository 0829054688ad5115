"""From a CSV file or an Excel workbook to its cells as text, and the words for where a cell is."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest
from typing import Any

from marker_compact.read.formats.encoding import WESTERN, encoding_of
from marker_core import MarkerError
from marker_core.errors import name_list

MOST_BYTES, MOST_UNPACKED_BYTES = 1_000_000, 20_000_000
MOST_CELLS = 200_000
LONGEST_QUOTE, MOST_PLACES = 40, 8
SEPARATORS = (",", ";", "\t", "|", "=", ":", " ")
ZIP, OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
SCIENTIFIC = re.compile(r"\d(?:[.,]\d{1,15})?[eE]\+?\d\d?")
SAVE_AGAIN = "Save it as .xlsx or as CSV, with no password."

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Sheet:
    rows: Rows
    """All are equally long."""
    name: str = ""
    is_turned: bool = False
    """Its rows are the file's columns."""

    def turned(self) -> "Sheet":
        return replace(self, rows=list(zip(*self.rows, strict=True)), is_turned=not self.is_turned)

    def name_rows(self, rows: Iterable[int]) -> str:
        """As the file has them, such as `rows 2 to 5 and 7`."""
        return _places(rows, lettered=self.is_turned)

    def name_columns(self, columns: Iterable[int]) -> str:
        return _places(columns, lettered=not self.is_turned)

    def account(self, used: Sequence[str], rows: Iterable[int], columns: Iterable[int]) -> str:
        """What was read from it, and the rows and columns that were not."""
        unused = list(filter(None, [self.name_rows(rows), self.name_columns(columns)]))
        where = f" of the sheet {quoted(self.name)}" if self.name else ""
        return f"{'; '.join(used)}{where}." + (f" Not used: {'; '.join(unused)}." if unused else "")


def quoted(cell: str) -> str:
    return f'"{cell.strip()[:LONGEST_QUOTE]}"'


def sheet_in(file: bytes, what: str, clues: Callable[[Rows], int]) -> Sheet | None:
    """The one in which `clues` counts something. Of a CSV file, as it is split by the separator that gives the most."""
    if len(file) > MOST_BYTES:
        raise MarkerError(f"{what} is longer than {MOST_BYTES:,} bytes. Save only its table.")
    if file.startswith(OLD_WORKBOOK):
        raise MarkerError(f"{what} is an old or a locked workbook. {SAVE_AGAIN}")
    if not file.startswith(ZIP):
        rows = max(_split(file), key=clues, default=[])
        return _padded(rows, "", what) if clues(rows) else None
    found = {name: rows for name, rows in _worksheets(file, what).items() if clues(rows)}
    if len(found) > 1:
        raise MarkerError(f"{what} could be on any of the sheets {name_list(list(found))}. Keep one, or hide the rest.")
    return next((_padded(rows, name, what) for name, rows in found.items()), None)


def _split(file: bytes) -> Iterator[Rows]:
    text = file.decode(encoding_of(file, [WESTERN]), "replace").replace("\0", "").replace("\x1a", "")
    for separator in (each for each in SEPARATORS if each in text or each == SEPARATORS[0]):
        try:
            lines = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
            yield [[cell and _cleaned(cell) for cell in row] for row in lines]
        except csv.Error:
            continue


def _worksheets(file: bytes, what: str) -> dict[str, Rows]:
    """Those that are not hidden."""
    from openpyxl import load_workbook  # It is slow to load.

    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(file)).infolist()) > MOST_UNPACKED_BYTES:
            raise MarkerError(f"{what} unpacks to over {MOST_UNPACKED_BYTES:,} bytes. Save only its table.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of styles and extensions that it would not write again.
            books = (load_workbook(io.BytesIO(file), read_only=True, data_only=each) for each in (True, False))
            sheets, room = {}, MOST_CELLS
            for values, formulas in zip(*(book.worksheets for book in books), strict=True):
                if values.sheet_state == "visible":
                    sheets[values.title] = rows = _rows_of(values, formulas, room, what)
                    room -= sum(len(row) + 1 for row in rows)
            return dict(sheets)
    except MarkerError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file.
        raise MarkerError(f"{what} is damaged, or is no Excel workbook. {SAVE_AGAIN}") from error


def _rows_of(values: Any, formulas: Any, room: int, what: str) -> Rows:
    """A formula that was never worked out stays as it is written, and so is not taken for an empty cell."""
    rows = []
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state them wrongly.
    for cells, written in zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True):
        if (room := room - len(cells) - 1) < 0:
            raise _too_many_cells(what)
        pairs = zip(cells, written, strict=True)
        rows.append(
            [_text(formula if cell.value is None and cell.data_type == "n" else cell.value) for cell, formula in pairs]
        )
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return "" if value is None else _cleaned(str(value))


def _cleaned(cell: str) -> str:
    """Without odd spaces, an exponent, a word's full stop, and the marks by which spreadsheets keep a cell text."""
    cell = "".join(letter for letter in unicodedata.normalize("NFKC", cell) if unicodedata.category(letter) != "Cf")
    cell = re.sub(r'^="(.*)"$', r"\1", " ".join(cell.split())).strip("'")
    cell = re.sub(r"(?<=[^\W\d])\.$", "", cell)
    return _text(float(cell.replace(",", "."))) if SCIENTIFIC.fullmatch(cell) else cell


def _padded(rows: Rows, name: str, what: str) -> Sheet:
    if len(rows) * max(map(len, rows)) > MOST_CELLS:
        raise _too_many_cells(what)
    return Sheet(list(zip(*zip_longest(*rows, fillvalue=""), strict=True)), name)


def _too_many_cells(what: str) -> MarkerError:
    return MarkerError(f"{what} has more than {MOST_CELLS:,} cells. Save only its table.")


def _places(indices: Iterable[int], lettered: bool) -> str:
    ordered, spell = sorted(indices), _letters if lettered else lambda index: str(index + 1)
    spans: list[str] = []
    for _, numbered in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        first, *others = (index for _, index in numbered)
        spans += [f"{spell(first)} to {spell(others[-1])}"] if len(others) > 1 else map(spell, [first, *others])
    if len(spans) > MOST_PLACES:
        spans[MOST_PLACES - 1 :] = [f"others up to {spell(ordered[-1])}"]
    listed = " and ".join(filter(None, [", ".join(spans[:-1]), *spans[-1:]]))
    return listed and f"{'column' if lettered else 'row'}{'s' * (len(ordered) > 1)} {listed}"


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
