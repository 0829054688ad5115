"""A marker in words, for the terminal and the canvas alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from marker_compact.model.alterations import Altered
from marker_compact.model.folding import how_to_fold
from marker_compact.model.message import Message, Setting, Text, Wording, joined, message_of
from marker_compact.model.order import Count
from marker_compact.model.pattern import Cut
from marker_compact.model.report import MarkerReport
from marker_compact.model.rules import ANY_TURN, REFOLDED
from marker_compact.model.units import format_fine, format_length, format_spare, format_tape, format_yardage, tape_unit
from marker_core import Fault
from marker_core.errors import name_list
from marker_core.sections import folded_sections

SAME_LENGTH = 0.05
MUCH_LONGER = 0.1
"""Mending overlaps seldom costs this share of the length, unless the time ran out."""
LEAST_FOLDED, LEAST_REFOLDED = 0.75, 0.62
"""Below these efficiencies, the next freer way to lay the cloth nearly always takes a tenth less."""
FAULTS_SHOWN = 6
DIFFERENCES_SHOWN = 12


def printable(text: str) -> str:
    """Names come from the drawing, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'' if count == 1 else 's'}"


def with_size(name: str, size: str | None) -> str:
    return f"{name} ({size})" if size else name


def cut_words(cut: Cut) -> str:
    forms = {
        "mirrored": cut.mirrored,
        "on the fold": cut.on_fold,
        "on the bias": cut.on_bias,
        "on the cross grain": cut.cross_grain,
        "wrong side up": cut.wrong_side_up,
    }
    return " ".join([f"cut {cut.quantity}", *(form for form, holds in forms.items() if holds), f"from {cut.material}"])


def fault_list(faults: Sequence[Fault]) -> Message:
    more = [f"There are {len(faults) - FAULTS_SHOWN} more faults."] if len(faults) > FAULTS_SHOWN + 1 else []
    shown = faults[:FAULTS_SHOWN] if more else faults
    return joined("\n", [*map(message_of, shown), *more])


def piece_list(quantities: Iterable[tuple[str, str | None, int]]) -> str:
    """From names, sizes and quantities."""
    listed = [f'{quantity} × "{with_size(name, size)}"' for name, size, quantity in quantities if quantity]
    if len(listed) > DIFFERENCES_SHOWN:
        listed[DIFFERENCES_SHOWN - 1 :] = [f"{len(listed) - DIFFERENCES_SHOWN + 1} more"]
    return ", ".join(listed)


def tallied(names_and_sizes: Iterable[tuple[str, str | None]]) -> str:
    """The same, from a name and a size for each piece."""
    return piece_list((*piece, count) for piece, count in Counter(names_and_sizes).items())


def differences(counts: Sequence[Count]) -> str:
    missing = piece_list((count.name, count.size, count.missing - count.changed) for count in counts)
    extra = piece_list((count.name, count.size, count.extra - count.changed) for count in counts)
    changed = piece_list((count.name, count.size, count.changed) for count in counts)
    lists = ("Missing", missing), ("Extra", extra), ("Changed by hand", changed)
    return " ".join(f"{word}: {pieces}." for word, pieces in lists if pieces)


def out_of_date(material: str) -> str:
    return f"The {material} marker is out of date: its pieces or its cloth have changed since it was made."


def remarks(grain: str | None, waiting: Sequence[str]) -> list[Text]:
    """What was assumed, and what is still to do."""
    lines: list[Text] = []
    if grain:
        assumed = (
            f"In pieces with no grain line, the grain was taken to be {grain} as drawn. To change that, nest with "
        )
        lines.append(Message(assumed, Setting("grain"), "."))
    for name in waiting:
        lines.append(Message(f"Pieces are set aside for {name}. To nest them, give ", Setting("material", name), "."))
    return lines


def headline(report: MarkerReport, unit: str) -> str:
    cloth = format_yardage(report.marker.length, unit)
    if counts := [count for _, count in report.pieces_on_remnants]:
        cloth = f"{sum(map(bool, counts))} of {counted(len(counts), 'remnant')}"
    if report.bedfuls:
        cloth += f" in {counted(len(report.bedfuls), 'bedful')}"
    return f"{report.material}: {cloth}, {report.efficiency:.1f}% efficient"


def particulars(report: MarkerReport, unit: str) -> str:
    """The cloth, and the rules that are in use."""
    rules = report.order.rules
    lengths = {
        "margin": rules.margin,
        "maximum length": rules.max_length,
        "cutter's bed": rules.bed,
        "repeat along": rules.repeat_length,
        "repeat across": rules.repeat_width,
        "first stripe along at": rules.repeat_length and rules.repeat_start_length,
        "first stripe across at": rules.repeat_width and rules.repeat_start_width,
    }
    allowances = " or ".join(format_fine(each, unit) for each in report.order.allowances)
    blocks = list(report.order.blocks)
    flags = {
        rules.spread.replace("-", " "): rules.spread != "open",
        "one-way": rules.rotations == (0,),
        "any angle": rules.rotations == ANY_TURN,
        "garments each one way": rules.same_way,
        "flipping allowed": rules.flip,
        f"tilt {rules.tilt:g}°": rules.tilt,
        "common line": rules.common_line,
        f"seam allowance {allowances} added": allowances,
        f"{name_list(blocks)} cut in {'a block' if len(blocks) == 1 else 'blocks'}": blocks,
        f"grown for {rules.shrink_length or 0:g}% shrinkage along": rules.shrink_length,
        f"grown for {rules.shrink_width or 0:g}% shrinkage across": rules.shrink_width,
    }
    used = [each.name for each, count in report.pieces_on_remnants if count]
    cloth = name_list(used) if used else format_length(rules.width, unit)
    words = [
        f"{counted(len(report.marker.placements), 'piece')} on {cloth}",
        f"gap {format_fine(rules.gap, unit)}",
        *(name for name, holds in flags.items() if holds),
        *(f"{name} {format_length(length, unit)}" for name, length in lengths.items() if length),
    ]
    return ", ".join(words)


def alterations(report: MarkerReport, unit: str) -> list[str]:
    """A sentence for each way in which pieces were altered, with their names and sizes."""
    ways: dict[Altered, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for each in (each for each in report.order.pieces if each.drawn.altered):
        ways[each.drawn.altered][each.piece.name][each.drawn.id.size] = None
    lines = []
    for how, pieces in ways.items():
        names = (f'"{with_size(name, ", ".join(sizes))}"' for name, sizes in pieces.items())
        lines.append(f"Altered: {', '.join(names)}, {Wording(unit)(how.words)}.")
    return lines


def how_it_is_folded(report: MarkerReport, unit: str) -> list[str]:
    """A line for each section of refolded cloth."""
    marker, lines = report.marker, []
    sections = [each for each in folded_sections(marker) if each.pieces]
    for number, section in enumerate(sections, 1):
        start, end = (format_tape(x, unit) for x in (section.start, section.end))
        where = f"Section {number}, from {start} to {end}: " if len(sections) > 1 else ""
        lines.append(where + Wording(tape_unit(unit))(how_to_fold(section.folding, marker.bolt.width)))
    return lines


def does_it_fit(report: MarkerReport, unit: str) -> str:
    """Empty if it is not known how much cloth there is."""
    if (spare := report.spare) is None:
        return ""
    amount = format_spare(spare, unit)
    return f"Yes, {amount} to spare." if report.fits else f"No, {amount} short."


def thriftier_spread(report: MarkerReport) -> str | None:
    """Where folds waste much of the cloth, other than beside one long piece."""
    order, placements = report.order, report.marker.placements
    has_halves = any(each.piece.on_fold for each in placements)
    if not placements or not (order.rules.spread == "folded" or (order.rules.refolded and has_halves)):
        return None
    least = LEAST_REFOLDED if order.rules.refolded else LEAST_FOLDED
    cut = sum(each.piece.outline.area * (2 if each.piece.on_fold else each.pieces_cut) for each in order.pieces)
    longest = max(each.outline.bounds[2] - each.outline.bounds[0] for each in placements)
    if cut >= least * order.rules.width * report.length or longest >= LEAST_FOLDED * report.length:
        return None
    return "open" if order.rules.refolded else REFOLDED


def thrift(report: MarkerReport) -> list[Message]:
    """The offer of that spread, if there is one."""
    if (spread := thriftier_spread(report)) is None:
        return []
    how = "With its halves on folds" if spread == "open" else "Folded in half"
    words = f"{how}, much of the {report.material} is wasted. It may take less with "
    return [Message(words, Setting("spread", spread), ".")]


def verdicts(report: MarkerReport, unit: str) -> list[str]:
    """How to fold the cloth, whether there is enough, the saving against before, and what `exact` could prove."""
    marker, before, lines = report.marker, report.before, how_it_is_folded(report, unit)
    if length := report.order.rules.length:
        lines.append(f"Will it fit in {format_length(length, unit)}? {does_it_fit(report, unit)}")
    if before is not None and not report.as_it_lay and before.length > 0:
        saved = before.length - marker.length
        change = f"{format_length(abs(saved), unit)} ({100 * abs(saved) / before.length:.1f}%)"
        if abs(saved) < SAME_LENGTH:
            lines.append("As long as before.")
        elif saved > 0:
            lines.append(f"{change} shorter than before, when it was {before.efficiency:.1f}% efficient.")
        else:
            lines.append(f"{change} longer than before, when it was {before.efficiency:.1f}% efficient.")
            if -saved > MUCH_LONGER * before.length:
                lines.append("A search with more time may shorten it.")
    if marker.proved_optimal:
        lines.append("Proved to be the shortest marker.")
    elif marker.lower_bound is not None:
        lines.append(f"Not proved the shortest, but none is under {format_length(marker.lower_bound, unit)}.")
    return lines
