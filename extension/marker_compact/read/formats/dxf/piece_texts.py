"""What a block's texts say of how it is cut: how often, from what, and how it may be laid."""

import re
from dataclasses import dataclass, field, replace

from marker_compact.model.pattern import Cut, Notice
from marker_compact.model.question import Choice, Question, Questions, question_id
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.dxf.aama import BlockPiece
from marker_compact.read.grouping import grouped
from marker_compact.read.labels.cut_lists import states_a_quantity
from marker_compact.read.labels.lines import line_of
from marker_compact.read.labels.materials import INTERFACINGS, is_known_material, material_named
from marker_compact.read.marks.cuts import describe_cuts
from marker_compact.store.cut_lists import spell_cuts
from marker_core.errors import name_list

MOST_TILT = 45.0
FINEST_TURN = 15
"""Degrees. A smaller `Rotation` is a tilt."""
YES, NO = ("y", "yes", "x", "xy", "x,y", "true", "1"), ("n", "no", "none", "false", "0")
LONGEST_QUOTE = 60
_QUANTITY = re.compile(r"(\d{1,6})(?:\.0*)?(?:\s*[,;]\s*(\d{1,6}))?", re.ASCII)
_DEGREES = re.compile(r"(?:\+/?-|±|[-+])?\s*(\d{1,3}(?:[.,]\d+)?)\s*(?:°|deg\w*)?", re.IGNORECASE)

MOSTLY_MATERIALS = 0.5
"""If this share of a file's categories are known materials, the rest are materials too, and not kinds of piece."""

LONGEST_NOTE = 200
NOTE_LIMIT = 20
"""AccuMark cuts an annotation off after so many letters."""
USUAL_MATERIALS = ("fabric", "interlining", "interfacing", "lining", "fusing", "contrast")
_TIMES = re.compile(r"(?<![\w.,/])([1-9]\d?) ?[x×] ?(?![sl]\b|x+[sl]\b)([^\W\d_]{2,})", re.IGNORECASE)
"""As in `2XFABRIC`, but not in the size `2XL`."""
_WORD = re.compile(r"[^\W\d_]{3}|[^\W\x00-\x7f]")
"""What a code such as `2` or `P1` lacks."""
_CODE_TIMES = re.compile(r"[A-W]X([1-9])(?:\s|$)")
"""As in `AX2`: a factory's letter for a cloth, which we cannot know, and the count."""


@dataclass(frozen=True)
class Hands:
    """So many as drawn, and so many mirrored."""

    right: int
    left: int

    @classmethod
    def of_total(cls, total: int) -> "Hands":
        return cls(total, 0) if total % 2 else cls(total // 2, total // 2)


@dataclass
class PieceTexts:
    """Reads the pieces of one file, and gathers like doubts into one message."""

    conversion: Conversion
    codes: dict[str, str]
    """The file's `Material` for each cloth that its annotations name."""
    uncounted: dict[str, None] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)
    freer: dict[str, None] = field(default_factory=dict)

    def count(self, piece: BlockPiece) -> Hands | dict[str, str]:
        """The piece's hands, or else our attributes for its cut list: none if its label is to say."""
        if "quantity" not in piece.facts:
            return self._annotated(piece)
        stated = _hands(piece.facts["quantity"])
        if stated is None:
            settings = self._annotated(piece)
            if not settings and not any(map(states_a_quantity, _notes(piece))):
                self.uncounted[piece.name] = None
            return settings
        noted, total = noted_cuts(piece), stated.right + stated.left
        if noted and max(len(noted), len(piece.materials)) > 1:
            return self._of_several_materials(piece, stated)
        # With a mirror line, a note may count the halves or the whole.
        if len(noted) != 1 or noted[0].quantity == total or piece.marked("fold"):
            return stated
        other = noted[0].quantity
        text = f'The DXF gives "{piece.name}" a quantity of {total}, and its annotation says {other}. Which is it?'
        choices = Choice(str(total), f"Cut {total}"), Choice(str(other), f"Cut {other}")
        question = Question(question_id("cut_list", piece.name), "cut_list", text, choices, str(total), (piece.name,))
        return stated if self.conversion.questions.ask(question) == str(total) else Hands.of_total(other)

    def _of_several_materials(self, piece: BlockPiece, hands: Hands) -> Hands | dict[str, str]:
        """`Quantity` holds for each `Material`. The annotation may list other materials, or other counts."""
        total, on_fold = hands.right + hands.left, bool(piece.marked("fold"))
        stated = tuple(Cut(name, total, bool(hands.left), on_fold) for name in piece.materials or [Cut.material])
        noted = self._coded_cuts(piece)
        if sorted(cut.quantity for cut in stated) == sorted(cut.quantity for cut in noted):
            return hands
        text = (
            f'The DXF\'s quantity and materials for "{piece.name}" differ from its annotation, '
            f'"{piece.facts["annotation"][:LONGEST_QUOTE]}". Which is it?'
        )
        choices = Choice("stated", describe_cuts(stated)), Choice("annotation", describe_cuts(noted))
        likelier = "stated" if len(stated) >= len(noted) else "annotation"  # A spare piece costs less than a lost one.
        question = Question(question_id("cut_list", piece.name), "cut_list", text, choices, likelier, (piece.name,))
        return hands if self.conversion.questions.ask(question) == "stated" else {"cuts": spell_cuts(noted)}

    def _coded_cuts(self, piece: BlockPiece) -> tuple[Cut, ...]:
        """The annotation's cuts, with the file's own names for their materials."""
        codes = dict(self.codes)
        if len(piece.materials) == 1 and piece.materials[0] not in codes.values():
            codes.setdefault(Cut.material, piece.materials[0])
        return tuple(replace(cut, material=codes.get(cut.material, cut.material)) for cut in noted_cuts(piece))

    def _annotated(self, piece: BlockPiece) -> dict[str, str]:
        cuts = noted_cuts(piece)
        if len(cuts) == 1 and piece.materials:
            return {"quantity": str(cuts[0].quantity), "pair": str(cuts[0].mirrored).lower()}
        return {"cuts": spell_cuts(self._coded_cuts(piece))} if cuts else {}

    def freedoms(self, piece: BlockPiece) -> dict[str, str]:
        """`Rotation`, `Flip` and `Tilt` as our attributes. None allows what the user has ruled out for the cloth."""
        options, settings = self.conversion.options, {}
        if (text := piece.facts.get("rotation")) is not None:
            turns = _turns(text)
            if turns is None:
                self.unread[f"Rotation: {text[:20]}"] = None
            elif turns and turns != [0, 180]:  # The usual two are left to the cloth, which may have a nap.
                turns = [turn for turn in turns if options.rotations is None or turn in options.rotations] or [0]
                settings["rotations"] = ",".join(f"{turn:g}" for turn in turns)
                if any(turn % 180 for turn in turns) and options.rotations is None:
                    self.freer[piece.name] = None
        if (text := piece.facts.get("flip")) is not None:
            if (word := text.lower().replace(" ", "")) not in (*YES, *NO):
                self.unread[f"Flip: {text[:20]}"] = None
            else:
                settings["flip"] = str(word in YES and options.flip is not False).lower()
        if (text := piece.facts.get("tilt")) is not None:
            tilt = 0.0 if text.lower() in NO else _degrees(text)
            if tilt is None or tilt > MOST_TILT:
                self.unread[f"Tilt: {text[:20]}"] = None
            else:
                settings["tilt"] = f"{tilt if options.tilt is None else min(tilt, options.tilt):g}"
        return settings

    def report(self) -> None:
        warnings = self.conversion.warnings
        if self.uncounted:
            names = name_list(list(self.uncounted))
            text = f"The DXF gives {names} a quantity of 0, or none that can be read. Each is cut once."
            warnings.append(Notice(text, doubt="cut_list-no-quantity"))
        if self.unread:
            names = name_list(list(self.unread))
            warnings.append(Notice(f"The DXF's {names} cannot be read. The cloth's rules hold instead."))
        if self.freer:
            names = name_list(list(self.freer))
            text = f"The DXF allows {names} to be turned off the grain. On cloth with a nap, check them."
            warnings.append(Notice(text, doubt="grain-free"))


def _hands(quantity: str) -> Hands | None:
    """`Quantity` is a total, of which two are a pair, or `R,L`. None if it is 0 or no number."""
    if not (found := _QUANTITY.fullmatch(quantity)):
        return None
    hands = Hands.of_total(int(found[1])) if found[2] is None else Hands(int(found[1]), int(found[2]))
    return hands if hands.right or hands.left else None


def _notes(piece: BlockPiece) -> list[str]:
    notes = [*piece.every("annotation"), *(mark.text for mark in piece.marked("label"))]
    return [note[:LONGEST_NOTE] for note in notes if note]


def _degrees(text: str) -> float | None:
    found = _DEGREES.fullmatch(text.strip())
    return float(found[1].replace(",", ".")) if found else None


def _turns(text: str) -> list[float] | None:
    """A step, such as 90, or a list of turns. Empty where there is no limit."""
    if text.lower() in NO:
        return [0]
    if text.lower() in ("y", "yes", "any", "all"):
        return []
    parsed = [_degrees(word) for word in re.split(r"[,;\s]+", text.strip())[:25]]
    turns = [turn for turn in parsed if turn is not None and turn <= 360]
    if len(turns) < len(parsed):
        return None
    if len(turns) > 1:
        return sorted({turn % 360 for turn in turns})
    if turns[0] == 360:
        return []
    if turns[0] == 0:
        return [0]
    steps = 360 / turns[0]
    return [turns[0] * n for n in range(int(steps))] if turns[0] >= FINEST_TURN and steps.is_integer() else None


def complete_materials(pieces: list[BlockPiece], codes: dict[str, str], questions: Questions) -> None:
    """Give a material to each piece that has no `Material`, where its other texts name one."""
    for piece in pieces:
        cuts = noted_cuts(piece)
        if len(cuts) == 1 and cuts[0].material in codes:
            piece.facts.setdefault("material", codes[cuts[0].material])
    _from_categories(_unstated(pieces))
    _from_annotations(_unstated(pieces), questions)


def material_codes(pieces: list[BlockPiece]) -> dict[str, str]:
    """The file's `Material` for each cloth that its annotations name, as `2` for the lining of `1XLINING`."""
    plain = [piece for piece in pieces if len(piece.materials) == 1 and len(noted_cuts(piece)) == 1]
    codes = {}
    for cloth, alike in grouped(plain, lambda piece: noted_cuts(piece)[0].material).items():
        if len({piece.materials[0] for piece in alike}) == 1:
            codes[cloth] = alike[0].materials[0]
    return codes


def words_of(piece: BlockPiece, style: str) -> dict[str, str]:
    """As our attributes: its style, what it is, and the name of a material that is only a code."""
    category = piece.facts.get("category", "")
    is_description = _WORD.search(category) and not _is_material(category)
    words = {"style": style, "description": category if is_description else ""}
    noted = [word for note in piece.every("annotation") for _, word in _TIMES.findall(note[:LONGEST_NOTE])]
    if len(noted) == len(piece.materials) == 1 and not _WORD.search(piece.materials[0]):
        words["material-name"] = noted[0]
    return {name: text[:LONGEST_QUOTE] for name, text in words.items() if text}


def _unstated(pieces: list[BlockPiece]) -> list[BlockPiece]:
    return [piece for piece in pieces if not piece.materials and not noted_cuts(piece)]


def _from_categories(pieces: list[BlockPiece]) -> None:
    classed = [piece for piece in pieces if "category" in piece.facts]
    known = sum(_is_material(piece.facts["category"]) for piece in classed)
    for piece in classed:
        if known >= MOSTLY_MATERIALS * len(classed) or _is_material(piece.facts["category"]):
            piece.facts["material"] = material_named(piece.facts["category"][:LONGEST_NOTE])


def _from_annotations(pieces: list[BlockPiece], questions: Questions) -> None:
    """The first annotation is on the label, and is read there. A later one counts if it is only a material's name."""
    doubtful = []
    for piece in pieces:
        named = {material_named(note) for note in piece.every("annotation")[1:] if _is_material(note)}
        if cloths := named.difference(INTERFACINGS):
            first, *others = sorted(cloths)
            piece.facts["material"] = first
            piece.repeats["material"] = others
        elif named:
            doubtful.append((piece, min(named)))
    if doubtful and _are_interfacings([piece for piece, _ in doubtful], questions):
        for piece, material in doubtful:
            piece.facts["material"] = material


def _are_interfacings(pieces: list[BlockPiece], questions: Questions) -> bool:
    names = list(dict.fromkeys(piece.name for piece in pieces))
    text = f"The DXF's annotations name an interfacing on {name_list(names)}. Is each cut from it?"
    choices = Choice("no", "No: the note shows where to fuse"), Choice("yes", "Yes: cut each from interfacing")
    return questions.ask(Question("cut_list-interfacing-notes", "cut_list", text, choices, "no", tuple(names))) == "yes"


def _is_material(text: str) -> bool:
    return is_known_material(line_of(text[:LONGEST_NOTE]).tokens)


def noted_cuts(piece: BlockPiece) -> list[Cut]:
    """The cut list that its annotations give, as in AccuMark's `2XFABRIC 1XFUSING`."""
    cuts: dict[str, Cut] = {}
    for annotation in piece.every("annotation"):
        coded = _CODE_TIMES.match(annotation)
        for count, word in [(coded[1], Cut.material)] if coded else _TIMES.findall(annotation[:LONGEST_NOTE]):
            material = _material(word.lower(), cut_short=len(annotation) == NOTE_LIMIT and annotation.endswith(word))
            cuts.setdefault(material, Cut(material, int(count), int(count) % 2 == 0, bool(piece.marked("fold"))))
    return list(cuts.values())


def _material(word: str, cut_short: bool) -> str:
    whole = next((name for name in USUAL_MATERIALS if cut_short and name.startswith(word)), word)
    return material_named(whole)
