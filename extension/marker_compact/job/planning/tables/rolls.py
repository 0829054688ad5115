"""A list of rolls, from a table: the first row that heads a width and a length names its columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from marker_compact.job.planning.tables.heads import Head, head_of, unit_in, words_in
from marker_compact.job.planning.tables.sheets import Rows, Sheet, quoted, sheet_in
from marker_compact.model.planned import Roll
from marker_compact.model.rules import name_key
from marker_compact.model.units import parse_length, unit_of
from marker_core import MarkerError

MOST_ROLLS, LONGEST_NAME = 5000, 100
WHAT = "The list of rolls"
COLUMNS = (Head.ROLL, Head.WIDTH, Head.LENGTH, Head.MATERIAL, Head.COLOUR, Head.SHADE)
THOUSANDS_OR_DECIMALS = re.compile(r"(?P<before>[1-9]\d{0,2})(?P<mark>[., '’])\d{3}(?!\d)")
DECIMAL_MARK = re.compile(r"\d([.,])\d{1,2}(?!\d)")


class _Measure(NamedTuple):
    least_bare: float
    """A bare number is in millimetres, as it is everywhere. One that is less than this was not meant so."""
    most: float
    usual_unit: str


MEASURES = {Head.WIDTH: _Measure(400.0, 10_000.0, "cm"), Head.LENGTH: _Measure(1000.0, 10_000_000.0, "m")}


class RollList(NamedTuple):
    rolls: tuple[Roll, ...]
    account: str
    """Of the rows and columns that it was read from."""
    unit: str
    """Of its first width."""


def read_rolls(file: bytes) -> RollList:
    if (sheet := sheet_in(file, WHAT, _heads_found)) is None:
        raise MarkerError(f'{WHAT} has no row of heads. Head its columns "Roll", "Width (cm)" and "Length (m)".')
    top = next(row for row, cells in enumerate(sheet.rows) if _heads_found([cells]))
    columns, heads = _columns(sheet, top), sheet.rows[top]
    below = [row for row, cells in enumerate(sheet.rows) if row > top and any(cells) and cells != heads]
    if below and not re.search(r"\d", "".join(sheet.rows[below[0]])):  # Its units have a row of their own.
        heads = [f"{head} {unit}" for head, unit in zip(heads, sheet.rows[below[0]], strict=True)]
        below = below[any(unit_in(sheet.rows[below[0]][columns[head]]) for head in MEASURES) :]
    below = [row for row in below if not any(head_of(cell) is Head.TOTAL for cell in sheet.rows[row])]
    last = max((row for row in below if _has_measures(sheet.rows[row], columns)), default=top)
    measured = [row for row in below if row <= last]
    if not 0 < len(measured) <= MOST_ROLLS:
        raise MarkerError(f"{WHAT} has {len(measured):,} rolls. Give from 1 to {MOST_ROLLS:,}, one in each row.")
    rolls: dict[tuple[str, ...], Roll] = {}
    numbers = " ".join(sheet.rows[row][columns[head]] for row in measured for head in MEASURES)
    decimal_marks = set(DECIMAL_MARK.findall(numbers))
    for row in measured:
        roll = _roll(sheet, row, columns, heads, decimal_marks)
        if rolls.setdefault(tuple(map(name_key, (roll.name, roll.material, roll.colour))), roll) is not roll:
            raise MarkerError(f"{WHAT} names {quoted(roll.name)} again in {sheet.name_rows([row])}. Give each once.")
    used = [f"{head.name.lower()}s from {sheet.name_columns([at])}" for head, at in columns.items()]
    read = {top, *measured}
    unused_rows = (row for row, cells in enumerate(sheet.rows) if row not in read and any(cells))
    unused = (at for at, cells in enumerate(sheet.turned().rows) if at not in columns.values() and any(cells[top:]))
    used = [f"{len(rolls):,} from {sheet.name_rows(measured)}", *used]
    unit = unit_of(sheet.rows[measured[0]][columns[Head.WIDTH]], unit_in(heads[columns[Head.WIDTH]]) or "mm")
    return RollList(tuple(rolls.values()), sheet.account(used, unused_rows, unused), unit)


def _head(cell: str) -> Head | None:
    """A column that is headed "Metres" holds lengths."""
    is_a_long_unit = len(words_in(cell)) == 1 and cell.isalpha() and len(cell) > 1 and unit_in(cell) in ("m", "yd")
    return Head.LENGTH if is_a_long_unit else head_of(cell)


def _heads_found(rows: Rows) -> int:
    found = ({*map(_head, filter(None, cells))} - {None} for cells in rows)
    return next((len(heads) for heads in found if heads >= {Head.WIDTH, Head.LENGTH}), 0)


def _columns(sheet: Sheet, top: int) -> dict[Head, int]:
    heads = [_head(cell) for cell in sheet.rows[top]]
    if Head.ROLL not in heads and Head.NUMBERING in heads:
        heads[heads.index(Head.NUMBERING)] = Head.ROLL
    columns = {}
    for head in (head for head in COLUMNS if head in heads):
        own = [at for at, each in enumerate(heads) if each is head]
        if len(own) > 1:
            names = " and ".join(quoted(sheet.rows[top][at]) for at in own[:2])
            raise MarkerError(
                f'{WHAT} has both {names}, and either could be the {head.name.lower()}. Delete one, or head it "Notes".'
            )
        columns[head] = own[0]
    if Head.ROLL not in columns:
        raise MarkerError(f'{WHAT} does not name them. Give it a column "Roll", with the number on each one\'s label.')
    return columns


def _has_measures(cells: Sequence[str], columns: dict[Head, int]) -> bool:
    """A note under the table has none."""
    measures = [cells[columns[head]] for head in MEASURES]
    return all(measures) or any(cell[:1].isdecimal() for cell in measures)


def _roll(sheet: Sheet, row: int, columns: dict[Head, int], heads: Sequence[str], decimal_marks: set[str]) -> Roll:
    said = dict.fromkeys(COLUMNS, "") | {head: sheet.rows[row][at] for head, at in columns.items()}
    try:
        for head in (Head.ROLL, Head.WIDTH, Head.LENGTH, Head.MATERIAL):
            if head in columns and not said[head]:
                raise MarkerError(f"The {head.name.lower()} is empty. Fill it in, or delete the row.")
        if len(longest := max(said.values(), key=len)) > LONGEST_NAME:
            raise MarkerError(f"{quoted(longest)} has over {LONGEST_NAME} letters. Shorten it.")
        width, length = (_length(said[head], heads[columns[head]], head, decimal_marks) for head in MEASURES)
    except MarkerError as error:
        raise MarkerError(f"{WHAT}, {sheet.name_rows([row])}: {error}") from None
    return Roll(said[Head.ROLL], width, length, said[Head.MATERIAL], said[Head.COLOUR], said[Head.SHADE])


def _without_grouping(cell: str, heading: str, decimal_marks: set[str]) -> str:
    """A mark before three digits groups thousands, or starts decimals. The table's other numbers may tell which."""
    if not (found := THOUSANDS_OR_DECIMALS.match(cell)):
        return cell
    mark, ungrouped = found["mark"], cell.replace(found["mark"], "", 1)
    unit = unit_of(ungrouped, unit_in(heading) or "")
    if mark not in ".," or unit == "mm" or decimal_marks == {".", ","} - {mark}:
        return ungrouped
    if decimal_marks == {mark} or (unit in ("m", "yd") and len(found["before"]) > 1):
        return cell
    raise MarkerError(f"{quoted(cell)} can be read in two ways. Write it with two decimals, or none and no mark.")


def _length(cell: str, heading: str, head: Head, decimal_marks: set[str]) -> float:
    number = _without_grouping(cell, heading, decimal_marks)
    measure, unit, name = MEASURES[head], unit_of(number, unit_in(heading) or ""), head.name.lower()
    length = parse_length(number, unit or "mm")
    if not unit and 0 < length < measure.least_bare:
        raise MarkerError(
            f'The {name} {quoted(cell)} has no unit. Give one in its head, as in "{name.capitalize()} '
            f'({measure.usual_unit})", or after each number.'
        )
    if not 0 <= length <= measure.most or (head is Head.WIDTH and not length):
        raise MarkerError(
            f"No roll has a {name} of {quoted(cell)}{f' ({unit})' if unit else ''}. Check it and its unit."
        )
    return length
