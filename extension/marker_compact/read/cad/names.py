"""A laid piece's name and size, from the lines of its label."""

import re
from collections import Counter

_SIZE = re.compile(r"[1-9]\d{0,2}(?:[.,]5)?(?:[/x-]\d\d?)?|[2-9]?X{0,5}[SL]|M", re.IGNORECASE)
_KEYS = {"n": "name", "name": "name", "piece": "name", "piece name": "name", "s": "size", "size": "size"}
_KEY = re.compile(r"(?:^|(?<=\s))((?:piece )?[A-Za-z]{1,10})\s?:\s*", re.IGNORECASE)
_BUNDLE = re.compile(r"-[A-Z]{1,2}$")
_DATE = re.compile(r"[\d\s./:-]+")
_OUR_NUMBER = re.compile(r"^#\d+ |(?:^| )#\d+$")
"""Our own files start a label with the place in the cutting order, or end one with the garment."""
LONGEST = 200


def names_and_sizes(labels: list[list[str]]) -> list[tuple[str, str | None]]:
    """What most labels say is the style or the customer. Sizes are given only if every piece has one."""
    labels = [[line[:LONGEST] for line in lines] for lines in labels]
    counts = Counter(line for lines in labels for line in set(lines))
    read = [_name_and_size(lines, counts, len(labels)) for lines in labels]
    sized = all(size for _, size in read)
    return [(name or f"Piece {number}", size if sized else None) for number, (name, size) in enumerate(read, 1)]


def _name_and_size(lines: list[str], counts: Counter[str], pieces: int) -> tuple[str, str | None]:
    keyed: dict[str, str] = {}
    bare: dict[str, int] = {}
    for line in lines:
        head, *pairs = _KEY.split(_OUR_NUMBER.sub("", line))
        for key, value in zip(pairs[::2], pairs[1::2], strict=True):
            keyed.setdefault(_KEYS.get(key.lower(), ""), value.strip())
        if head.strip():
            bare[head.strip()] = counts[line]
    # Bundles are lettered, and may reach L, M and S, so a number is the likelier size.
    sizes = sorted(filter(_SIZE.fullmatch, bare), key=lambda size: not size[0].isdigit())
    size = _BUNDLE.sub("", keyed.get("size", "")) or next(iter(sizes), None)
    words = [line for line in bare if line not in sizes and not _DATE.fullmatch(line)]
    ranked = sorted(words, key=lambda line: (len(line) < 3, bare[line] == pieces))
    return keyed.get("name") or next(iter(ranked), ""), size
