"""The words that a factory's file has for its style, materials and pieces, where it knows them by codes."""

from collections import Counter, defaultdict

from marker_compact.model.project import Project
from marker_compact.model.rules import name_key, same_name


def style_of(project: Project) -> str:
    """Each pattern's as its file states it, or else its name."""
    styles = []
    for pattern in (each for each in project.patterns if not each.pasted):
        styles.append(next((piece.words.style for piece in pattern.reading.pieces if piece.words.style), pattern.name))
    return ", ".join(dict.fromkeys(filter(None, styles)))


def material_names(project: Project) -> dict[str, str]:
    """For each cloth. Two that would have one name keep their codes beside it."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for piece in (piece for pattern in project.patterns for piece in pattern.reading.pieces if piece.words.material):
        votes[name_key(piece.cuts[0].material)][piece.words.material] += 1
    names = {}
    for material in (cloth.material for cloth in project.cloths):
        own = votes[name_key(material)]
        names[material] = max(own, key=own.__getitem__, default=material)
    uses = Counter(map(name_key, names.values()))
    return {
        code: name if uses[name_key(name)] == 1 or name == code else f"{name} ({code})" for code, name in names.items()
    }


def material_called(project: Project, name: str) -> str:
    """The material for which this is its file's word. Any other name is given back."""
    if not project.has_cloth(name):
        for material, word in material_names(project).items():
            if same_name(word, name):
                return material
    return name


def descriptions(project: Project) -> dict[str, str]:
    """By the pieces' names. One that several pieces share tells none of them, and a user's own name is enough."""
    found: dict[str, str] = {}
    for pattern in project.patterns:
        own = {piece.name: piece.words.description for piece in pattern.pieces if piece.renamed_from is None}
        uses = Counter(own.values())
        found |= {
            pattern.prefix + name: pattern.prefix + words for name, words in own.items() if words and uses[words] == 1
        }
    return found
