"""Path data, flattened to polylines.

This is our own code because the path libraries make an object of every segment, which is too slow for a large
marker, and pass over bad numbers in silence.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from marker_compact.model import limits
from marker_compact.svg.lengths import NUMBER, BadValue, leading_numbers
from marker_compact.svg.transforms import Points

Step = tuple[str, list[float]]
"""An absolute M, L, C, A or Z, with its values."""

_ARITY = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}
_COMMAND = re.compile(r"([MLHVCSQTAZmlhvcsqtaz])([^MLHVCSQTAZmlhvcsqtaz]*)")
_NOT_FINITE = re.compile(r"nan|inf|undefined|null", re.IGNORECASE)
_ARC_NUMBER = re.compile(rf"[\s,]*({NUMBER})")
_ARC_FLAG = re.compile(rf"[\s,]*([01](?:\.0+(?=[\s,]))?|{NUMBER})")
"""It needs no separator after it. Some programs write it as they do any number."""
_ARC = (*[_ARC_NUMBER] * 3, _ARC_FLAG, _ARC_FLAG, _ARC_NUMBER, _ARC_NUMBER)


@dataclass(frozen=True, slots=True)
class Subpath:
    points: Points
    closed: bool
    steps: list[Step]

    @property
    def data(self) -> str:
        """Its own `d`, in the coordinates of its element."""
        return " ".join(command + " ".join(f"{value:.12g}" for value in values) for command, values in self.steps)


def flatten(data: str, tolerance: float, faults: list[str] | None = None) -> list[Subpath]:
    """The subpaths that draw something, with no point of a curve farther than `tolerance` from them.

    Given `faults`, data with an error is drawn as far as the error, as viewers do, and the error is added to them.
    """
    found, room = [], limits.VERTICES
    errors: list[str] = []
    for steps in _split(_absolute(_commands(data, errors))):
        points = _polyline(steps, tolerance, room)
        room -= len(points)
        found.append(Subpath(points, steps[-1][0] == "Z", steps))
        limits.hold(len(found), limits.FIGURES, "lines and labels")
    if faults is not None:
        faults += errors[:1]
    elif errors:
        raise BadValue(errors[0])
    return found


def _commands(data: str, errors: list[str]) -> Iterator[tuple[str, list[float]]]:
    """Each command with one set of values, up to the first error."""
    limits.hold(len(data), limits.PATH_BYTES, "bytes in one path", "Simplify the path, or break it apart.")
    if bad := _NOT_FINITE.search(data):
        errors.append(f'"{bad[0]}" where a finite number belongs')
        data = data[: bad.start()]
    data = data.strip()
    if data in ("", "none"):
        return
    if data[0] not in "Mm":
        errors.append(f'path data that does not start with M, "{data[:20]}"')
        return
    for letter, text in _COMMAND.findall(data):
        arity = _ARITY[letter.upper()]
        values, rest = _arc_values(text) if letter in "Aa" else leading_numbers(text)
        whole = len(values) - len(values) % arity if arity else 0
        if not arity:
            yield letter, []
        for at in range(0, whole, arity or 1):
            yield {"M": "L", "m": "l"}.get(letter, letter) if at else letter, values[at : at + arity]
        if rest:
            errors.append(f'"{rest[:20]}" where a finite number belongs')
            return
        if whole < len(values):
            errors.append(f'path data with the wrong count of numbers, "{letter}{text[:30].rstrip()}"')
            return


def _arc_values(text: str) -> tuple[list[float], str]:
    words: list[str] = []
    at = 0
    while word := _ARC[len(words) % len(_ARC)].match(text, at):
        words.append(word[1])
        at = word.end()
    return leading_numbers(" ".join([*words, text[at:]]))


def _absolute(commands: Iterator[tuple[str, list[float]]]) -> Iterator[Step]:
    x = y = start_x = start_y = handle_x = handle_y = 0.0
    before = ""
    for letter, values in commands:
        command = letter.upper()
        if letter != command and command != "Z":
            if command in "HV":
                values[0] += x if command == "H" else y
            else:
                for at in range(5 if command == "A" else 0, len(values), 2):
                    values[at] += x
                    values[at + 1] += y
        if command in "ST":
            smooth = before in (("C", "S") if command == "S" else ("Q", "T"))
            values = [*((2 * x - handle_x, 2 * y - handle_y) if smooth else (x, y)), *values]
        before = command
        if command in "CSQT":
            handle_x, handle_y = values[-4:-2]
            if command in "QT":
                ends = (x, y, *values[2:])
                values = [(end + 2 * values[at % 2]) / 3 for at, end in enumerate(ends)] + values[2:]
            command = "C"
        elif command in "HV":
            command, values = "L", [values[0], y] if command == "H" else [x, values[0]]
        elif command == "M":
            start_x, start_y = values
        x, y = values[-2:] or (start_x, start_y)
        yield command, values


def _split(steps: Iterator[Step]) -> Iterator[list[Step]]:
    current: list[Step] = []
    for step in steps:
        if step[0] == "M":
            if len(current) > 1:
                yield current
            current = [step]
        elif not current:
            raise BadValue("path data that starts at no point")
        else:
            current.append(step)
            if step[0] == "Z":
                if len(current) > 2:
                    yield current
                current = current[:1]
    if len(current) > 1:
        yield current


def _polyline(steps: list[Step], tolerance: float, room: int) -> Points:
    flat = list(steps[0][1])
    for command, values in steps[1:]:
        if command == "L":
            flat += values
        elif command == "Z":
            if flat[-2:] != flat[:2]:
                flat += flat[:2]
        else:
            draw = _cubic if command == "C" else _arc
            flat += draw(flat[-2], flat[-1], values, tolerance)
            flat += values[-2:]
            if len(flat) > 2 * room:
                limits.hold(math.inf, limits.VERTICES, "points once curves are flattened")
    return np.array(flat * 2 if len(flat) == 2 else flat).reshape(-1, 2)


def _chords(needed: float) -> int:
    if not needed <= 100_000:
        raise BadValue("a curve that is far too large for cloth")
    return max(1, math.ceil(needed))


@lru_cache(maxsize=256)
def _bernstein(chords: int) -> Points:
    t = np.linspace(0, 1, chords + 1)[1:-1, None]
    return np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


def _cubic(x: float, y: float, values: list[float], tolerance: float) -> list[float]:
    """The points between a curve's ends. Wang's formula gives how many chords keep the tolerance."""
    x1, y1, x2, y2, x3, y3 = values
    bend = max(math.hypot(x - 2 * x1 + x2, y - 2 * y1 + y2), math.hypot(x1 - 2 * x2 + x3, y1 - 2 * y2 + y3))
    chords = _chords(math.sqrt(0.75 * bend / tolerance))
    if chords == 1:
        return []
    return _bernstein(chords).dot(np.array([x, y, *values]).reshape(4, 2)).ravel().tolist()


def _arc(x: float, y: float, values: list[float], tolerance: float) -> list[float]:
    """The points between an arc's ends, found on the unit circle that the ellipse is a stretch of."""
    rx, ry, degrees, large, sweep, end_x, end_y = values
    rx, ry = abs(rx), abs(ry)
    if min(rx, ry) < 1e-12:
        return []
    turn = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
    half = complex(x - end_x, y - end_y) / 2 / turn
    half = complex(half.real / rx, half.imag / ry)
    reach = math.hypot(half.real, half.imag)
    if reach < 1e-12:
        return []
    if reach > 1:
        rx, ry, half, reach = rx * reach, ry * reach, half / reach, 1.0
    centre = half / reach * math.sqrt(1 - reach**2) * (-1j if bool(large) != bool(sweep) else 1j)
    angle = 2 * math.pi - 2 * math.asin(reach) if large else 2 * math.asin(reach)
    chords = _chords(angle * math.sqrt(max(rx, ry) / (8 * tolerance)))
    on_circle = centre + (half - centre) * np.exp(np.arange(1, chords) * (1j if sweep else -1j) * angle / chords)
    points = (on_circle.real * rx + 1j * on_circle.imag * ry) * turn + complex(x + end_x, y + end_y) / 2
    return points.view(float).tolist()
