"""Why the engine can refuse. Each error carries its facts, so that a front end can word them in the user's units."""

from collections.abc import Sequence

NAMES_SHOWN = 8

Words = tuple[str | float, ...]
"""A sentence as its text and, between that, its lengths in millimetres."""


class Measured(float):
    """A distance found in a marker. It is worded to a hundredth of a millimetre, where a stated length is exact."""


def sentence(words: Words) -> str:
    return "".join(map(_worded, words))


def _worded(word: str | float) -> str:
    if isinstance(word, Measured):
        return f"{word:.2f} mm"
    return f"{word:g} mm" if isinstance(word, float) else str(word)


def name_list(names: Sequence[str], cut_short: bool = True) -> str:
    """Quoted names for a sentence, each once, cut short when there are many."""
    quoted = [f'"{name}"' for name in dict.fromkeys(names)]
    if cut_short and len(quoted) > NAMES_SHOWN:
        quoted[NAMES_SHOWN - 1 :] = [f"{len(quoted) - NAMES_SHOWN + 1} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


class MarkerError(ValueError):
    """The job cannot be done as it is stated. The message names the piece, the cause and the way out."""

    def __init__(self, *words: str | float) -> None:
        super().__init__(sentence(words))
        self.words: Words = words


class PieceTooWide(MarkerError):
    """A piece fits across the bolt in none of its allowed orientations."""

    def __init__(self, index: int, name: str, across: float, room: float) -> None:
        super().__init__(
            *(f'"{name}" is ', float(across), " across the bolt, where there is room for ", float(room)),
            ". Use a wider bolt, or allow other turns.",
        )
        self.index, self.name, self.across, self.room = index, name, across, room


class PieceTooLong(MarkerError):
    """A piece is longer than the cutter's bed in each allowed orientation that fits across the bolt."""

    def __init__(self, index: int, name: str, along: float, bed: float) -> None:
        super().__init__(
            *(f'"{name}" is ', float(along), " long, and the cutter's bed is ", float(bed)),
            ". Allow other turns, or divide the piece with a seam.",
        )
        self.index, self.name, self.along, self.bed = index, name, along, bed


class PiecesStuck(MarkerError):
    """The arrangement could not be made legal."""

    def __init__(self, indices: Sequence[int], names: Sequence[str]) -> None:
        super().__init__(
            f"There is no room to free {name_list(names)}. Move them apart, use a wider bolt, or make a new marker."
        )
        self.indices, self.names = tuple(indices), tuple(names)


class MatchesConflict(MarkerError):
    """Some match points cannot all hold, wherever their pieces lie."""

    def __init__(
        self, indices: Sequence[int], names: Sequence[str], points: Sequence[str], way: str, off: float, pinned: bool
    ) -> None:
        which = f" {name_list(points)}" if points else ""
        super().__init__(
            f"The match points{which} of {name_list(names)} cannot all hold: {way} the bolt, one would lie ",
            Measured(off),
            " off. ",
            "Unpin a piece, or take" if pinned else "Take",
            f" one of the points away, or let it count only {'across' if way == 'along' else 'along'} the bolt.",
        )
        self.indices, self.names, self.points = tuple(indices), tuple(names), tuple(points)
        self.way, self.off, self.pinned = way, off, pinned


class MarkerTooLong(MarkerError):
    """The shortest marker found runs past the bolt's maximum length."""

    def __init__(self, indices: Sequence[int], names: Sequence[str], length: float, limit: float) -> None:
        super().__init__(
            *("The shortest marker found is ", float(length), f" long, and {name_list(names)} did not fit within "),
            *(float(limit), ". Allow more length or more time, or cut these from another length."),
        )
        self.indices, self.names, self.length, self.limit = tuple(indices), tuple(names), length, limit


class TooManyPieces(MarkerError):
    """A proof is out of reach for so many pieces."""

    def __init__(self, count: int, limit: int) -> None:
        super().__init__(
            f"The shortest marker can be proved for up to {limit} pieces, and there are {count} to lay. Use nest."
        )
        self.count, self.limit = count, limit
