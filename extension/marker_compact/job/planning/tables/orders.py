"""An order's garments of each colour and size, from a table.

One row or column names the sizes. Each line of numbers beside it holds the garments of the colour that heads it, unless
another line gives each size its colour.
"""

import heapq
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from marker_compact.job.planning.quantities import NO_SIZES, Quantities, Size, size_key, size_named, whole_number
from marker_compact.job.planning.tables.heads import Head, head_of, words_in
from marker_compact.job.planning.tables.sheets import Rows, Sheet, quoted, sheet_in
from marker_compact.model.planned import NO_COLOUR
from marker_core import MarkerError
from marker_core.errors import name_list

NOTHING = ("", "-", "–", "—")
NO_GARMENTS = (Head.OTHER, Head.NUMBERING, Head.COLOUR)
FIGURE = re.compile(r"[-+]?\d[\d.,'’ ]*|=.*")
"""It is meant for a number, though it may be no whole one."""
LINES_TRIED = 3
"""Of the rows, and of the columns, that name sizes: one in a title may have no garments beside it."""
HEADS_WITHIN = 20
"""Rows. A sheet that heads a width and a length so early holds rolls or measures, and no order."""


def read_order(file: bytes, sizes: Sequence[Size]) -> Quantities:
    keys = {size_key(size): size for size in sizes if size}

    def sizes_in(cells: Sequence[str]) -> dict[int, Size]:
        """A pattern that has none takes the head of a quantity for its one size."""
        if not keys:
            return {at: None for at, cell in enumerate(cells) if head_of(cell) is Head.QUANTITY}
        return {at: keys[key] for at, cell in enumerate(cells) if cell and (key := size_key(cell)) in keys}

    def clues(rows: Rows) -> int:
        is_of_lengths = any({Head.WIDTH, Head.LENGTH} <= {*map(head_of, row)} for row in rows[:HEADS_WITHIN])
        return 0 if is_of_lengths else len({size for row in rows for size in sizes_in(row).values()})

    if (sheet := sheet_in(file, "The order", clues)) is None:
        offer = f"The pattern has {name_list(list(filter(None, sizes)))}." if keys else NO_SIZES
        raise MarkerError(f"The order names none of the pattern's sizes. {offer}")
    ways = []
    for way in (sheet, sheet.turned()):
        columns = enumerate(map(sizes_in, way.turned().rows))
        tables = (_Table(way, at, named, sizes) for at, named in columns if named)
        likeliest = heapq.nlargest(LINES_TRIED, tables, key=lambda each: each.evidence)
        ways += [each for each in likeliest if each.has_figures][:1]
    if not ways:
        raise MarkerError("The order has sizes, but no numbers of garments beside or below them.")
    return _only_reading(sorted(ways, key=lambda each: each.evidence, reverse=True))


def _only_reading(ways: Sequence["_Table"]) -> Quantities:
    """The likelier comes first. A head over its sizes settles it."""
    found, other = ways[0].read(), None
    if len(ways) > 1 and ways[0].evidence[0] == ways[1].evidence[0]:
        with suppress(MarkerError):
            other = ways[1].read()
    if other and other.garments != found.garments:
        raise MarkerError('The order can be read both across and down. Head its sizes with "Size".')
    return found


class _Table:
    """A sheet in which the sizes run down one column. One whose sizes run across is given turned."""

    def __init__(self, sheet: Sheet, column: int, named: dict[int, Size], sizes: Sequence[Size]) -> None:
        """`named` are the sizes in that column, by their rows."""
        self.sheet, self.column, self.named, self.sizes = sheet, column, named, sizes

    @cached_property
    def others(self) -> list[int]:
        """The columns that may hold garments or colours. Above a row of sizes is a title, and it may be repeated."""
        lines, first = self.sheet.turned().rows, self.column if self.sheet.is_turned else 0
        return [at for at in range(first, len(lines)) if lines[at] != lines[self.column]]

    @property
    def has_figures(self) -> bool:
        return any(_is_figure(self.sheet.rows[row][at]) for row in self.named for at in self.others)

    @property
    def evidence(self) -> tuple[int, int]:
        """That these are the sizes: how they are headed, and how many of the pattern's they name."""
        above = {head_of(self._name(row)) for row in range(min(self.named))}
        return 2 if Head.SIZE in above else int(Head.COLOUR in above), len(set(self.named.values()))

    def read(self) -> Quantities:
        head_row = self._head_row()
        heads = self.sheet.rows[head_row] if head_row is not None else [""] * len(self.sheet.rows[0])
        self._refuse_a_second_table(heads)
        colours = self._colour_column(heads)
        counted, totals = self._garment_columns(heads, colours)
        order, colour, unused = Quantities(), NO_COLOUR, []
        sums, subtotals = dict.fromkeys(counted, 0), dict.fromkeys(counted, 0)
        for row, cells in enumerate(self.sheet.rows):
            if row in self.named:
                colour = (cells[colours] or colour) if colours is not None else colour
                if colours is not None and not colour:
                    raise MarkerError(f"The order names no colour in {self.sheet.name_rows([row])}. Give it one.")
                counts = {at: self._count(row, at) for at in counted}
                for at, count in counts.items():
                    own = heads[at] if head_of(heads[at]) is None else NO_COLOUR
                    self._add(order, colour or own, row, count if cells[at] else None)
                    sums[at], subtotals[at] = sums[at] + count, subtotals[at] + count
                for at in totals:
                    self._check_total(row, at, [sum(counts.values())])
            elif any(sums.values()) and self._is_total(row, counted, sums):
                for at in counted:
                    self._check_total(row, at, [subtotals[at], sums[at]])
                subtotals = dict.fromkeys(counted, 0)
            elif row != head_row and any(cells[at] for at in (self.column, *self.others)):
                self._refuse_garments(row, counted, is_title=head_row is not None and row < head_row < min(self.named))
                unused.append(row)
        order.account = self._account(head_row, colours, counted, totals, unused, set(order.garments) != {NO_COLOUR})
        return order.checked(self.sizes)

    def _name(self, row: int) -> str:
        return self.sheet.rows[row][self.column]

    def _cells(self, column: int) -> list[str]:
        return [self.sheet.rows[row][column] for row in self.named]

    def _head_row(self) -> int | None:
        """The one that says "Colour" or "Size", or else the nearest above the sizes that is no undrawn size."""
        above = list(reversed(range(min(self.named))))
        for head, rows in ((Head.COLOUR, [*above, *range(len(self.sheet.rows))]), (Head.SIZE, above)):
            for row in (row for row in rows if head_of(self._name(row)) is head):
                return row
        for row in above:
            has_figures = any(_is_figure(self.sheet.rows[row][at]) for at in self.others)
            if not self._name(row) or not has_figures:
                return row
        return None

    def _refuse_a_second_table(self, heads: Sequence[str]) -> None:
        """Its numbers would be taken for those of the first one's sizes, or colours."""
        sheet, keys = self.sheet, {size_key(size) for size in self.sizes if size}
        if sheet.is_turned:
            words = {at: [cell for cell in self._cells(at) if cell and not _is_figure(cell)] for at in self.others}
            where = sheet.name_columns(at for at, own in words.items() if own and keys >= {*map(size_key, own)})
        else:
            rows = (row for row in range(min(self.named), max(self.named)) if sheet.rows[row] != heads)
            where = sheet.name_rows(row for row in rows if head_of(self._name(row)) in (Head.SIZE, Head.COLOUR))
        if where:
            raise MarkerError(f"The order has other heads in {where}. Make its tables into one.")

    def _colour_column(self, heads: Sequence[str]) -> int | None:
        """Other words that change from size to size may tell styles or cloths apart, and so are refused."""
        filled = [at for at in self.others if any(self._cells(at))]
        headed = sorted((at for at in filled if head_of(heads[at]) is Head.COLOUR), key=lambda at: len(heads[at]))
        for at in filled if not self.sheet.is_turned else ():
            words = {cell.casefold(): cell for cell in self._cells(at) if cell not in NOTHING}
            is_told = head_of(heads[at]) in NO_GARMENTS and words_in(heads[at]) != ["style"]
            if len(words) < 2 or is_told or any(map(_is_figure, words.values())):
                continue
            if headed or heads[at]:
                raise MarkerError(
                    f"The order has {name_list([word[:40] for word in words.values()])} in "
                    f'{self.sheet.name_columns([at])}. Head it "Colour" if they are colours, or "Notes" to pass them '
                    "over. Each style needs an order of its own."
                )
            headed.append(at)
        return next(iter(headed), None)

    def _garment_columns(self, heads: Sequence[str], colours: int | None) -> tuple[list[int], list[int]]:
        """And those of their totals."""
        figures = [at for at in self.others if at != colours and any(map(_is_figure, self._cells(at)))]
        figures = [at for at in figures if head_of(heads[at]) not in NO_GARMENTS]
        if any(heads[at] for at in figures):
            figures = [at for at in figures if heads[at] or at > self.column]  # The others number the rows.
        totals = [at for at in figures if head_of(heads[at]) is Head.TOTAL]
        quantities = [at for at in figures if head_of(heads[at]) is Head.QUANTITY]
        counted = [at for at in figures if at not in totals]
        if colours is not None and quantities:
            counted, totals = quantities, []
        elif not counted:
            counted, totals = totals, []
        if not counted:
            raise MarkerError('The order has sizes, but no numbers of garments for them. Head those "Quantity".')
        if len(counted) > 1 and (
            colours is not None or not all(heads[at] and not head_of(heads[at]) for at in counted)
        ):
            names = name_list([heads[at][:40] for at in counted if heads[at]])
            raise MarkerError(
                f"The order has {len(counted)} numbers for a size, in {self.sheet.name_columns(counted)}"
                f"{f' ({names})' if names else ''}, and does not say which is cut. Head each with its colour, or a "
                'sum with "Total", and delete any that are no garments.'
            )
        return counted, totals

    def _count(self, row: int, column: int) -> int:
        cell, size = self.sheet.rows[row][column], self.named[row]
        said = f"The order has {quoted(cell)}" + (f' for the size "{size}"' if size else "")
        if (count := 0 if cell in NOTHING else whole_number(cell)) is None:
            raise MarkerError(f"{said}, in {self._place(row, column)}. Give a whole number of garments.")
        if re.fullmatch(r"\d+[.,]000", cell) and all(re.fullmatch(r"\d+[.,]000|", x) for x in self._cells(column)):
            raise MarkerError(f"{said}, which can be read in two ways. Write it with no mark between thousands.")
        return count

    def _add(self, order: Quantities, colour: str, row: int, count: int | None) -> None:
        size, own = self.named[row], order.of_colour(colour)
        which = " in ".join(filter(None, [size and f'the size "{size}"', colour and quoted(colour)]))
        if size in own:
            raise MarkerError(f"The order names {which} again in {self.sheet.name_rows([row])}. Give each once.")
        if count is None:
            order.blanks.append(which)
        own[size] = count or 0

    def _is_total(self, row: int, counted: Sequence[int], sums: dict[int, int]) -> bool:
        cells = self.sheet.rows[row]
        if any(re.fullmatch(Head.TOTAL.value, word) for cell in cells[: self.column + 1] for word in words_in(cell)):
            return True
        is_unnamed = head_of(self._name(row)) is Head.QUANTITY or not self._name(row)
        return is_unnamed and all(whole_number(cells[at]) == sums[at] for at in counted)

    def _check_total(self, row: int, column: int, sums: Sequence[int]) -> None:
        if (stated := whole_number(self.sheet.rows[row][column])) not in (None, *sums):
            raise MarkerError(
                f"The order's total is {stated:,} in {self._place(row, column)}, but its garments add up to "
                f"{sums[-1]:,}. Correct one."
            )

    def _refuse_garments(self, row: int, counted: Sequence[int], is_title: bool) -> None:
        """Of a row that names no size of the pattern, and so is passed over."""
        name, where = self._name(row), f" in {self.sheet.name_rows([row])}"
        cells = [self.sheet.rows[row][at] for at in counted]
        if self.sheet.is_turned and words_in(name) == ["style"] and len({*cells} - {""}) > 1:
            raise MarkerError(f"The order has several styles{where}. Each needs an order of its own.")
        if is_title or head_of(name) not in (None, Head.QUANTITY):
            return
        is_a_heading = name and not any(cells) and min(self.named) < row < max(self.named)
        if is_a_heading and not self.sheet.is_turned:
            raise MarkerError(f'The order has {quoted(name)}{where}, among its sizes. Give colours a column "Colour".')
        if any(re.search("[1-9]", cell) for cell in cells):
            if not name:
                raise MarkerError(f"The order has a quantity{where} with no size. Name its size, or delete it.")
            size_named(name, self.sizes, where)

    def _place(self, row: int, column: int) -> str:
        return ", ".join(sorted([self.sheet.name_rows([row]), self.sheet.name_columns([column])], reverse=True))

    def _account(
        self,
        head_row: int | None,
        colours: int | None,
        counted: Sequence[int],
        totals: Sequence[int],
        unused: Sequence[int],
        has_colours: bool,
    ) -> str:
        sheet = self.sheet
        used = [f"sizes from {sheet.name_columns([self.column])}"] * any(self.sizes)
        if has_colours:
            where = sheet.name_rows([head_row or 0]) if colours is None else sheet.name_columns([colours])
            used.append(f"colours from {where}")
        lines = sorted([sheet.name_rows(self.named), sheet.name_columns(counted)], reverse=True)
        used.append(f"garments from {', '.join(lines)}")
        taken = {self.column, colours, *counted, *totals}
        columns = (at for at, cells in enumerate(sheet.turned().rows) if at not in taken and any(cells))
        return sheet.account(used, unused, columns)


def _is_figure(cell: str) -> bool:
    return bool(cell) and (bool(FIGURE.fullmatch(cell)) or whole_number(cell) is not None)
