"""An order's garments of each size: typed as `S=40,M=90`, or in a table as spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from anyascii import anyascii

from marker_compact.read.formats.encoding import WESTERN, encoding_of
from marker_core import MarkerError
from marker_core.errors import name_list

MOST_BYTES = 1_000_000
MOST_CELLS = 200_000
MOST_GARMENTS = 1_000_000
"""Of one size."""
LONGEST_QUOTE = 40
SEPARATORS = (",", ";", "\t", "|", "=", ":", " ")
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

SIZE_WORDS = "sizes?|sz|gro(?:e)?ssen?|gr|tailles?|tallas?|taglia|taglie|tamanhos?|maat|maten|rozmiar|beden|storlek"
QUANTITY_WORDS = (
    "qty|quantity|quantities|count|garments|pcs|pieces|units|ordered|number|menge|anzahl|stuck|stk|quantite|qte|"
    "cantidad|quantita|quantidade|aantal|ilosc|adet|antal"
)
TOTAL_WORDS = "(?:grand|sub)?totals?|totale|totaal|sum|summe|gesamt|suma|somme|toplam|razem"
OTHER_NUMBER_WORDS = (
    "price|cost|value|amount|preis|prix|precio|prezzo|preco|ratio|share|percent|id|no|nr|sku|ean|upc|barcode|date|"
    "index|row|line|pos"
)
"""Heads of numbers that are no quantities."""
NOTE_WORDS = "notes?|comments?|remarks?|description|label|status|bemerkung|notiz|remarque|nota|notas"
QUALIFIERS = f"order|po|item|article|unit|per|piece|each|in|of|net|gross|delivery|due|eur|usd|gbp|chf|{TOTAL_WORDS}"
"""They may stand beside those, as in "Unit price". Any other word may be a colour's, as in "Red No. 7"."""
ONE_CLOTH = "A plan is for one cloth: save each colour as an order of its own, and plan them one by one."
NOTHING = ("", "-", "–", "—")
NUMBER = re.compile(rf"\+?(?P<digits>\d[\d.,'’ ]*?) ?(?:x|{QUANTITY_WORDS})?\.?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"(?P<whole>[1-9]\d{0,2}(?P<mark>[.,'’ ])\d{3}(?:(?P=mark)\d{3})*)(?:(?!(?P=mark))[.,]0+)?")
SCIENTIFIC = re.compile(r"\d(?:[.,]\d{1,15})?[eE]\+?\d\d?")
PLAIN = re.compile(r"(?P<whole>\d{1,12})(?:[.,]0*)?")

Size = str | None
Grid = Sequence[Sequence[str]]


@dataclass
class Quantities:
    garments: dict[Size, int] = field(default_factory=dict)
    """By the pattern's own names for its sizes. A pattern that has none has the one size None."""
    warnings: list[str] = field(default_factory=list)


def parse_quantities(text: str, sizes: Sequence[Size]) -> Quantities:
    """From `S=40,M=90`, or a bare number for a pattern of one size."""
    garments: dict[Size, int] = {}
    # A comma before three digits and no size groups thousands.
    for entry in filter(str.strip, re.split(r";|,(?!\d{3}\s*(?:[,;]|$))", text)):
        name, stated, count = (word.strip() for word in entry.rpartition("="))
        if (number := _whole_number(count)) is None or (not stated and len(sizes) > 1):
            raise MarkerError(f"{_quoted(entry)} is not a size and its garments. Write the order like S=40,M=90.")
        size = size_named(name, sizes) if stated else sizes[0]
        garments[size] = garments.get(size, 0) + number
    return _finished(Quantities(garments), sizes)


def read_quantities(table: bytes, sizes: Sequence[Size]) -> Quantities:
    """From a CSV file with any separator and a title above, whose sizes run across or down."""
    grid = _grid(_decoded(table), sizes)
    turned = list(zip(*grid, strict=True))
    down, across = _Table(grid, sizes, "row"), _Table(turned, sizes, "column")
    if not down.known and not across.known:
        raise MarkerError(f"The order names none of the pattern's sizes. {_offer(sizes)}")
    if down.evidence != across.evidence:
        return _finished(max(down, across, key=lambda each: each.evidence).read(), sizes)
    readings, errors = [], []
    for each in (down, across):
        try:
            readings.append(_finished(each.read(), sizes))
        except MarkerError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0].garments != readings[-1].garments:
        raise MarkerError('The order can be read both across and down. Head its sizes with "Size".')
    return readings[0]


def _finished(quantities: Quantities, sizes: Sequence[Size]) -> Quantities:
    garments = {size: quantities.garments[size] for size in sizes if quantities.garments.get(size)}
    if not garments:
        raise MarkerError("The order asks for no garment. Give a number for at least one size.")
    if (most := max(garments.values())) > MOST_GARMENTS:
        raise MarkerError(f"The order has {most:,} garments of one size, and the limit is {MOST_GARMENTS:,}. Split it.")
    return Quantities(garments, quantities.warnings)


def _decoded(table: bytes) -> str:
    if len(table) > MOST_BYTES:
        raise MarkerError(f"The order is longer than {MOST_BYTES:,} bytes. Save only its sizes and quantities.")
    if table.startswith(WORKBOOK_SIGNATURES):
        raise MarkerError("The order is a workbook. Save its sheet as CSV.")
    return table.decode(encoding_of(table, [WESTERN]), "replace")


def _grid(text: str, sizes: Sequence[Size]) -> Grid:
    """The cells, by the separator that sets the most of the pattern's sizes apart."""
    text = text.replace("\0", "").replace("\x1a", "")
    keys = {_size_key(size) for size in sizes if size}
    best: list[list[str]] = []
    most_known = 0
    for separator in SEPARATORS:
        if separator not in text and separator != SEPARATORS[0]:
            continue
        try:
            lines = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
            rows = [[_cleaned(cell) for cell in row] for row in lines]
        except csv.Error:
            continue
        known = len({_size_key(cell) for cell in {cell for row in rows for cell in row}} & keys)
        if known > most_known:
            best, most_known = rows, known
    if len(best) * max(map(len, best), default=0) > MOST_CELLS:
        raise MarkerError(f"The order has more than {MOST_CELLS:,} cells. Save only its sizes and quantities.")
    return list(zip(*zip_longest(*best, fillvalue=""), strict=True))


def _cleaned(cell: str) -> str:
    """Without odd spaces, an exponent, and the marks by which spreadsheets keep a cell text."""
    cell = "".join(letter for letter in unicodedata.normalize("NFKC", cell) if unicodedata.category(letter) != "Cf")
    cell = re.sub(r'^="(.*)"$', r"\1", " ".join(cell.split())).strip("'")
    if SCIENTIFIC.fullmatch(cell) and (number := float(cell.replace(",", "."))).is_integer():
        return str(int(number))
    return cell


def _size_key(name: str) -> str:
    plain = re.sub(rf"^(?:{SIZE_WORDS})\b[.:]?(?=.)", "", name.strip().casefold().replace("ö", "oe"))
    return re.sub(r"^(\d+)[.,]0+$", r"\1", re.sub(r"\s", "", plain))


def size_named(name: str, sizes: Sequence[Size], place: str = "") -> Size:
    alike = [size for size in sizes if size and _size_key(size) == _size_key(name)]
    if not alike:
        raise MarkerError(f"The order asks for the size {_quoted(name)}{place}, which is not drawn. {_offer(sizes)}")
    return name if name in alike else alike[0]


def _offer(sizes: Sequence[Size]) -> str:
    if named := [size for size in sizes if size]:
        return f"The pattern has {name_list(named)}."
    return "The pattern has no sizes: give the number of garments alone."


def _quoted(cell: str) -> str:
    return f'"{cell.strip()[:LONGEST_QUOTE]}"'


def _words_in(cell: str) -> list[str]:
    """In any case, and joined in any way. A number is a word too."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", anyascii(cell))]


def _says(words: str, cell: str) -> bool:
    """Whether one of the cell's words is among these."""
    return any(re.fullmatch(words, word) for word in _words_in(cell))


def _says_only(words: str, cell: str) -> bool:
    """Whether it says one of these and nothing else, but for what qualifies that."""
    return _says(words, cell) and all(re.fullmatch(f"{words}|{QUALIFIERS}", word) for word in _words_in(cell))


def _is_total(cell: str) -> bool:
    return _says(TOTAL_WORDS, cell) and _says_only(f"{TOTAL_WORDS}|{QUANTITY_WORDS}|{SIZE_WORDS}|grand|sub|all", cell)


def _whole_number(cell: str) -> int | None:
    """Garments are whole, so a mark before three digits groups thousands."""
    if not (number := NUMBER.fullmatch(anyascii(cell))):
        return None
    found = GROUPED.fullmatch(number["digits"]) or PLAIN.fullmatch(number["digits"])
    return int(re.sub(r"\D", "", found["whole"])[:15]) if found else None


class _Table:
    """A grid in which the sizes run down one column. One whose sizes run across is given turned."""

    def __init__(self, grid: Grid, sizes: Sequence[Size], line: str) -> None:
        self.grid, self.sizes, self.line = grid, sizes, line
        self.keys = {_size_key(size) for size in sizes if size}
        columns = list(zip(*grid, strict=True))
        self.names = max(columns, key=self._evidence, default=())
        self.column = columns.index(self.names) if columns else 0
        self.evidence = self._evidence(self.names)
        self.known = [row for row, cell in enumerate(self.names) if _size_key(cell) in self.keys]

    def _evidence(self, cells: Sequence[str]) -> tuple[bool, int]:
        """That these cells are the sizes: whether the first is headed as one, and how many are the pattern's."""
        known = [row for row, cell in enumerate(cells) if _size_key(cell) in self.keys]
        headed = bool(known) and any(self._heads_sizes(cell) for cell in cells[: known[0]])
        return headed and len(known) > 1, len({_size_key(cells[row]) for row in known})

    @staticmethod
    def _heads_sizes(cell: str) -> bool:
        return _says(SIZE_WORDS, cell) and len(cell.split()) <= 2

    def read(self) -> Quantities:
        first, heads = self._start()
        columns = self._other_columns(heads)
        column = self._quantity_column(heads, columns)
        self._refuse_colours(heads, [each for each in columns if each != column])
        result = Quantities()
        for row in range(first, len(self.grid)):
            name, cell, place = self.names[row], self.grid[row][column], f" in {self.line} {row + 1}"
            if _size_key(name) not in self.keys and self._is_no_size(row, cell, result):
                continue
            if not name:
                raise MarkerError(f"The order has a quantity{place} with no size. Name its size, or delete it.")
            size = size_named(name, self.sizes, place)
            if size in result.garments:
                raise MarkerError(f'The order names the size "{size}" again{place}. Give each size once. {ONE_CLOTH}')
            if not cell:
                result.warnings.append(f'The order leaves the size "{size}" blank, so none of it is cut.')
            result.garments[size] = self._count(cell, size)
        return result

    def _start(self) -> tuple[int, Sequence[str]]:
        """The first row of sizes, and the heads of the columns. Sizes that the pattern lacks may come first."""
        first = self.known[0]
        for row in reversed(range(first)):
            name, others = self.names[row], [*self.grid[row][: self.column], *self.grid[row][self.column + 1 :]]
            if self._heads_sizes(name):
                return row + 1, self.grid[row]
            only_units = all(cell in NOTHING or _says_only(QUANTITY_WORDS, cell) for cell in others)
            if only_units and not name and any(map(self._heads_sizes, self.names[:row])):
                continue
            if not name or not any(_whole_number(cell) is not None or cell in NOTHING[1:] for cell in others):
                return row + 1, self.grid[row]
        return 0, [""] * len(self.grid[0])

    def _column(self, column: int) -> list[str]:
        return [self.grid[row][column] for row in self.known]

    def _other_columns(self, heads: Sequence[str]) -> list[int]:
        """All beside the sizes that may hold garments or colours."""
        others = (column for column in range(len(heads)) if column != self.column and any(self._column(column)))
        return [column for column in others if not _says_only(f"{OTHER_NUMBER_WORDS}|{NOTE_WORDS}", heads[column])]

    def _counts(self, column: int) -> list[int | None]:
        return [0 if cell in NOTHING else _whole_number(cell) for cell in self._column(column)]

    def _quantity_column(self, heads: Sequence[str], columns: Sequence[int]) -> int:
        numbers = [
            column for column in columns if any(_whole_number(cell) is not None for cell in self._column(column))
        ]
        if len(numbers) > 1:
            numbers = [column for column in numbers if heads[column] or not self._numbers_the_rows(column)] or numbers
        above = self.grid[: self.known[0]]
        totals = [column for column in numbers if any(_is_total(row[column]) for row in above)]
        parts = [column for column in numbers if column not in totals] or totals
        # A total is passed over only where it says the same again.
        differing = [column for column in numbers if parts and self._counts(column) != self._counts(parts[0])]
        if len(parts) == 1 and not differing:
            return parts[0]
        if not numbers:
            raise MarkerError("The order has sizes, but no whole numbers of garments beside or below them.")
        sets = parts if len(parts) > 1 else numbers
        names = name_list([name[:LONGEST_QUOTE] for column in sets if (name := self._name_of(column, heads))])
        raise MarkerError(
            f"The order has {len(sets)} numbers for a size{f', under {names}' if names else ''}. "
            f"{ONE_CLOTH} Delete any numbers that are no garments."
        )

    def _name_of(self, column: int, heads: Sequence[str]) -> str:
        """Its head or, where that is merged over several, the nearest text before it."""
        return heads[column] or next((row[column] for row in self.grid[self.known[0] :: -1][1:] if row[column]), "")

    def _numbers_the_rows(self, column: int) -> bool:
        counts = self._counts(column)
        return column == 0 and counts in (list(range(len(counts))), list(range(1, len(counts) + 1)))

    def _refuse_colours(self, heads: Sequence[str], columns: Sequence[int]) -> None:
        """In a list, a word that changes from row to row tells cloths or styles apart."""
        for column in columns:
            cells = {cell.casefold(): cell for cell in self._column(column) if cell not in NOTHING}
            words = [cell[:LONGEST_QUOTE] for cell in cells.values()]
            if len(words) > 1 and None in self._counts(column):
                under = f" under {_quoted(heads[column])}" if heads[column] else ""
                raise MarkerError(
                    f'The order has {name_list(words)}{under}. {ONE_CLOTH} If these are only notes, head them "Notes".'
                )

    def _is_no_size(self, row: int, cell: str, result: Quantities) -> bool:
        """Whether a row is a total, or holds a note, a price or the like."""
        name, stated, added = self.names[row], _whole_number(cell), sum(result.garments.values())
        if any(map(_is_total, self.grid[row][: self.column + 1])):
            if stated and stated != added and row > self.known[-1]:
                raise MarkerError(f"The order's total is {stated:,}, but its sizes add up to {added:,}. Correct one.")
            return True
        if not re.search("[1-9]", cell):
            return True
        if not name or _says(QUANTITY_WORDS, name):
            return stated in (None, added)
        return _says_only(f"{OTHER_NUMBER_WORDS}|{NOTE_WORDS}|order|style|po|delivery|due", name)

    def _count(self, cell: str, size: Size) -> int:
        if cell in NOTHING:
            return 0
        if (count := _whole_number(cell)) is None:
            raise MarkerError(f'The order has {_quoted(cell)} for the size "{size}". Give a whole number of garments.')
        if re.fullmatch(r"\d+[.,]000", cell) and self._all_end_in_three_zeros():
            raise MarkerError(
                f'The order has {_quoted(cell)} for the size "{size}", which can be read in two ways. '
                "Write whole numbers, with no mark between thousands."
            )
        return count

    def _all_end_in_three_zeros(self) -> bool:
        """Then they may be small numbers with three decimals."""
        numbers = [cell for row in self.known for cell in self.grid[row] if cell != self.names[row]]
        return not any(cell.isdecimal() or (GROUPED.fullmatch(cell) and cell[-3:] != "000") for cell in numbers)
