"""The grade rule table of an AAMA or ASTM pattern: the `.rul` file beside its DXF."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from marker_compact.read.formats.dxf.units import SYSTEM_UNITS
from marker_compact.read.formats.encoding import encoding_of
from marker_compact.read.formats.shapes import FARTHEST
from marker_compact.svg.transforms import Points

MAX_BYTES = 20_000_000
MAX_SIZES = 200
_RULE = re.compile(r"^[ \t]*RULE[ \t]*:?[ \t]*(?:DELTA[ \t]*)?(\d{1,9})\b", re.IGNORECASE | re.MULTILINE)
_FACT = re.compile(r"^[ \t]*([A-Za-z][A-Za-z ]{0,30}):", re.MULTILINE)
_END = re.compile(r"\bEND\b", re.IGNORECASE)


class BadTable(ValueError):
    """Its text says what is wrong, as the rest of a sentence about the file."""


@dataclass(frozen=True)
class RuleTable:
    sizes: list[str]
    sample: str
    unit: float | None
    """Millimetres, if the table says."""
    moves: dict[int, Points]
    """For each rule, how far its point lies in each size from its place in the sample size."""


def file_beside(drawing: Path | None, table_name: str) -> Path | None:
    """The one with the drawing's name, or else the table's. Names are only compared, so no other folder is reached."""
    if drawing is None:
        return None
    try:
        beside = sorted(path for path in drawing.parent.iterdir() if path.suffix.lower() == ".rul")
        beside = [path for path in beside if path.is_file() and path.resolve().parent == drawing.parent.resolve()]
    except (OSError, RuntimeError):
        return None
    stems = drawing.stem.casefold(), table_name.casefold().removesuffix(".rul")
    return next((path for stem in stems for path in beside if path.stem.casefold() == stem), None)


def load_table(path: Path | None) -> RuleTable:
    if path is None:
        raise BadTable("is not beside it as a .rul file")
    try:
        with path.open("rb") as file:
            source = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise BadTable(f"could not be read ({error.strerror})") from None
    return parse_table(source)


def parse_table(source: bytes) -> RuleTable:
    if len(source) > MAX_BYTES:
        raise BadTable(f"is over the limit of {MAX_BYTES // 10**6} MB")
    text = re.sub(r"\r+\n?", "\n", source.decode(encoding_of(source), "replace"))
    head, *rules = _RULE.split(text)
    _, *pairs = _FACT.split(head)
    facts = {" ".join(key.upper().split()): value.strip() for key, value in zip(pairs[::2], pairs[1::2], strict=True)}
    sizes = facts.get("SIZE LIST", "").split()
    if not 0 < len(sizes) <= MAX_SIZES or len(set(sizes)) < len(sizes):
        raise BadTable(f"has no list of up to {MAX_SIZES} different sizes")
    if (sample := facts.get("SAMPLE SIZE", "")) not in sizes:
        raise BadTable("has no sample size that is in its size list")
    if not rules or not _END.search(rules[-1]):
        raise BadTable("is cut off: it has no END after its rules")
    moves = {}
    line = head.count("\n") + 1
    for number, body in zip(rules[::2], rules[1::2], strict=True):
        values = _numbers(_END.split(body)[0], 2 * len(sizes))
        if values is None:
            raise BadTable(f"does not give rule {number}, at line {line}, an x and a y for each of its sizes")
        moves[int(number)] = values - values[sizes.index(sample)]
        line += body.count("\n")
    return RuleTable(sizes, sample, SYSTEM_UNITS.get(facts.get("UNITS", "").upper()), moves)


def _numbers(body: str, count: int) -> Points | None:
    """A comma parts x from y, or is a decimal sign: only one reading gives the right count."""
    for spelled in (body.replace(",", " "), re.sub(r"(?<=\d),(?=\d)", ".", body).replace(",", " ")):
        if len(words := spelled.split()) == count:
            try:
                values = np.array(list(map(float, words))).reshape(-1, 2)
            except ValueError:
                return None
            return values if np.abs(values).max() < FARTHEST else None
    return None
