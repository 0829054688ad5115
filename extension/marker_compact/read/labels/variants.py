"""What a name says of being one of several to choose from: "Short sleeve", "Hood B", "Collar, option 2"."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from marker_compact.read.labels import words
from marker_compact.read.labels.grammar import EXCEPT, LAST_VIEW, has, kinds, measured
from marker_compact.read.labels.lexicon import ENGLISH, Meaning, atoms_of, matches, plain, tokens_of
from marker_compact.read.labels.lines import LONGEST_LINE

BODY = "body"
"""The subject of fronts and backs. In "Front pocket" and "Skirt back", the other word is the subject."""
OF_ANY_LENGTH = "pocket"
"""A bag has a long pocket and a short one."""

_NUMBER_AT_THE_END = re.compile(r"(?<=[ _])\d$")
_MARK = re.compile(rf"[a-{LAST_VIEW}1-9]")
_OF_A_LINE = kinds("cut_line fold_line sewing hem marking notion")
"""As "Cut here for option 1", which says nothing of the whole piece."""


@dataclass(frozen=True)
class Variant:
    stem: frozenset[str]
    """The words of the name that say what the piece is."""
    subject: str = ""
    """In English, the part of which a garment has one style, as "sleeve". Empty if it is of no such part."""
    style: str = ""
    """As "short" and "v neck"."""
    views: tuple[str, ...] = ()
    """As "view a" and "option 2"."""
    mark: str = ""
    """Beside the bare part, a letter, a number or a word that no table knows. It may as well name a section."""
    is_optional: bool = False


def variant_of(name: str, label: Iterable[str] = ()) -> Variant:
    """`label` is the text on the piece, which may state a view that its name has lost."""
    number = _NUMBER_AT_THE_END.search(name)
    said = plain(" ".join([words.in_words(name), number[0] if number else ""]))
    views = _views_in([said]) or _views_in(label)
    is_optional = words.OPTIONAL_PIECE.search(said)
    for token in reversed(measured(said)):
        if token.kind in ("views", "optional"):
            said = f"{said[: token.start]} {said[token.end :]}"
    atoms = [atom.text for atom in atoms_of(said)]
    found = [(range(at, at + each.length), each.meaning) for at in range(len(atoms)) for each in matches(atoms, at)]
    parts = [(span, meaning) for span, meaning in found if meaning.kind == "varied"]
    if not parts:
        return Variant(frozenset(filter(str.isalnum, atoms)), views=views, is_optional=is_optional)

    part_span, part = min(parts, key=lambda each: each[1].value == BODY)
    styles = [span for span, meaning in found if _is_a_style_of(part, meaning)]
    of_style = {at for span in styles for at in span}
    is_compound = range(part_span[0], part_span[0] + 1) in styles  # As "Kurzarm".
    style = [atoms[at] for at in sorted(of_style) if is_compound or at not in part_span]
    others = [atom for at, atom in enumerate(atoms) if at not in of_style and at not in part_span and atom.isalnum()]
    own = [atoms[at] for at in part_span] if part.value == BODY else [part.value]
    is_marked = len(others) == 1 and not style and _may_be_a_mark(others[0], part)
    mark = others[0] if is_marked else ""
    return Variant(frozenset([*own, *others]), part.value, " ".join(style), views, mark, is_optional)


def _is_a_style_of(part: Meaning, meaning: Meaning) -> bool:
    return meaning.kind == "variant" and not (meaning.value == "length" and part.value == OF_ANY_LENGTH)


def _may_be_a_mark(word: str, part: Meaning) -> bool:
    """Other tables than the English lack words for "upper" and "under", so an unknown word there shows nothing."""
    is_unknown = part.language == ENGLISH and [token.kind for token in tokens_of(word)] == ["unknown"]
    return bool(_MARK.fullmatch(word)) or is_unknown


def _views_in(lines: Iterable[str]) -> tuple[str, ...]:
    """A piece for all views but one is no alternative."""
    views = []
    for line in lines:
        tokens = measured(line[:LONGEST_LINE])
        if has(tokens, _OF_A_LINE):
            continue
        for token in (token for token in tokens if token.kind == "views"):
            if EXCEPT in token.value:
                return ()
            word = next((each.text for each in tokens_of(token.text) if each.kind == "view"), "view")
            views += [f"{word} {name}" for name in token.value.split()]
    return tuple(dict.fromkeys(views))
