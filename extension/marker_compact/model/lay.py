"""A lay: one material's marker with all that is drawn on its pieces, in millimetres on the bolt."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import shapely
from shapely import Polygon

from marker_compact.model.cloth import Remnant
from marker_compact.model.cloth_tables import cloth_end
from marker_compact.model.pattern import Bounds, Marking, Segment
from marker_compact.model.splices import Splice
from marker_core import Folding, Marker
from marker_core.remnants.cloth import polygons_of
from marker_core.sections import OVERHANG, folded_sections, sections_of

NAME_SHOWN = 30


@dataclass(frozen=True)
class LaidPiece:
    """What a cutter needs to know of a placement beyond its outline."""

    markings: tuple[Marking, ...] = ()
    size: str | None = None
    garment: str | None = None
    pieces_cut: int = 1
    """The pieces of the order that it stands for: a left and a right, where it is cut through two plies."""
    folds: tuple[Segment, ...] = ()
    """The lines about which it was unfolded."""
    is_mirror_image: bool = False
    """Its own coordinates show the mirror image of what its pattern draws, as for the second of a pair."""


@dataclass(frozen=True)
class Part:
    """As much of a marker as lies on the cutter at once: a bedful, a remnant or a folded section."""

    name: str
    """Such as "bedful 2 of 4". A marker's only part has none."""
    bounds: Bounds
    """Of its cloth."""
    pieces: tuple[int, ...]
    """Indices into the marker's placements."""
    remnants: tuple[Polygon, ...] = ()
    folding: Folding | None = None
    """Of refolded cloth. Its bounds are then those of the cloth as it lies folded."""


@dataclass(frozen=True)
class Lay:
    material: str
    marker: Marker
    pieces: tuple[LaidPiece, ...]
    """One for each of the marker's placements."""
    remnants: tuple[Polygon, ...] = ()
    """If it is cut from these, and the bolt is only a rectangle round them."""
    spread: str = "open"
    cautions: tuple[str, ...] = ()
    """Why it is not ready to cut, if its export was forced."""
    part: Part | None = None
    """If it is only that much of its material's marker."""
    name: str = ""
    """Of its pattern, or of its patterns."""
    one_way: bool = False
    """The cloth has a nap or a one-way print, and no piece is turned."""
    cloth_length: float | None = None
    """That its user has."""
    top_at_start: bool = False
    """The tops of its pieces point to the start of the cloth. That of a one-way print must too."""
    remnant_names: tuple[str, ...] = ()
    match_letters: Mapping[str, str] = field(default_factory=dict)
    """As `letters_of` gives them, for the whole marker."""
    descriptions: Mapping[str, str] = field(default_factory=dict)
    """To show in a picture, in place of names that are only codes."""
    splices: tuple[Splice, ...] = ()
    """Those that are to be marked, of the whole marker."""

    @property
    def title(self) -> str:
        return f"{self.material}, {self.part.name}" if self.part and self.part.name else self.material

    @property
    def bounds(self) -> Bounds:
        """Of the cloth that it is cut from."""
        return self.part.bounds if self.part else (0.0, 0.0, self.marker.length, self.marker.bolt.width)

    @property
    def cloth_end(self) -> float | None:
        return cloth_end(self.cloth_length, self.spread, self.marker.bolt.repeat_length)

    def in_parts(self) -> list["Lay"]:
        named = zip_longest(self.remnant_names, self.remnants, fillvalue="")
        remnants = [Remnant(number, name, outline) for number, (name, outline) in enumerate(named)]
        return [self] if self.part else [self.only(part) for part in parts_of(self.marker, remnants)]

    def only(self, part: Part) -> "Lay":
        marker = Marker(self.marker.bolt, tuple(self.marker.placements[index] for index in part.pieces))
        pieces = tuple(self.pieces[index] for index in part.pieces)
        return replace(self, marker=marker, pieces=pieces, remnants=part.remnants, part=part)


def parts_of(marker: Marker, remnants: Sequence[Remnant]) -> list[Part]:
    """Those that hold a piece, along the bolt."""
    if marker.bolt.foldings:
        return _refolded_parts(marker)
    if not remnants:
        sections = sections_of(marker.placements, marker.bolt.bed)
        return _numbered([Part("", (each.start, 0.0, each.end, marker.bolt.width), each.pieces) for each in sections])
    middles = [placement.outline.representative_point() for placement in marker.placements]
    homes = [int(shapely.distance([each.outline for each in remnants], middle).argmin()) for middle in middles]
    used, parts = sorted(set(homes)), []
    for number, home in enumerate(used, 1):
        own = [index for index, each in enumerate(homes) if each == home]
        name = f"remnant {number} of {len(used)} ({remnants[home].name[:NAME_SHOWN]})" if len(used) > 1 else ""
        for part in _numbered(list(_bedfuls_on(remnants[home].outline, marker, own))):
            parts.append(replace(part, name=", ".join(filter(None, [name, part.name]))))
    return parts


def _refolded_parts(marker: Marker) -> list[Part]:
    sections, parts = [each for each in folded_sections(marker) if each.pieces], []
    for number, section in enumerate(sections, 1):
        top, bottom = section.folding.near, marker.bolt.width - section.folding.far
        spans = [(section.start, section.end, section.pieces)]
        if marker.bolt.bed and section.end - section.start > marker.bolt.bed + OVERHANG:
            bedfuls = sections_of([marker.placements[index] for index in section.pieces], marker.bolt.bed)
            spans = [
                (max(x.start, section.start), x.end, tuple(section.pieces[at] for at in x.pieces)) for x in bedfuls
            ]
        name = f"section {number} of {len(sections)}" if len(sections) > 1 else ""
        for part in _numbered([Part("", (start, top, end, bottom), own) for start, end, own in spans]):
            parts.append(replace(part, name=", ".join(filter(None, [name, part.name])), folding=section.folding))
    return parts


def _numbered(bedfuls: list[Part]) -> list[Part]:
    """With as many digits in each, so that their files sort in the order of work."""
    if (count := len(bedfuls)) == 1:
        return bedfuls
    digits = len(str(count))
    return [replace(each, name=f"bedful {number:0{digits}} of {count}") for number, each in enumerate(bedfuls, 1)]


def _bedfuls_on(remnant: Polygon, marker: Marker, own: list[int]) -> Iterator[Part]:
    """Each shows a whole bed's length of the remnant, from its own start where it can."""
    left, top, right, bottom = remnant.bounds
    if (bed := marker.bolt.bed) is None or right - left <= bed + OVERHANG:
        yield Part("", remnant.bounds, tuple(own), (remnant,))
        return
    for section in sections_of([marker.placements[index] for index in own], bed):
        start = max(section.start, left)
        bounds = start, top, min(start + bed, right), bottom
        cloth = tuple(polygons_of(remnant & shapely.box(*bounds)))
        yield Part("", bounds, tuple(own[index] for index in section.pieces), cloth)


def efficiency_on(remnants: Iterable[Polygon], marker: Marker) -> float:
    """Of the remnants that hold a piece. With no remnants, of the bolt."""
    if not (remnants := list(remnants)):
        return marker.efficiency
    middles = [placement.outline.representative_point() for placement in marker.placements]
    used = sum(each.area for each in remnants if any(map(each.contains, middles)))
    return 100 * marker.area / used if used else 0.0


def length_on(remnants: Iterable[Polygon], marker: Marker) -> float:
    """The cloth that is used: of each remnant, from its start to its last piece. With no remnants, of the bolt."""
    if not (remnants := list(remnants)):
        return marker.length
    length = 0.0
    for remnant in remnants:
        start = remnant.bounds[0]
        on_it = (each.outline for each in marker.placements if remnant.contains(each.outline.representative_point()))
        length += max((outline.bounds[2] for outline in on_it), default=start) - start
    return length
