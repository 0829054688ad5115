"""A content stream as operators with their operands.

pikepdf's parser makes an object of each number, and takes 6 times as long. This one takes a whole path as one token.
Tiles often repeat the whole drawing on each page, and what it has seen before it only compares: there it is 300 times
(benchmarks/reading_pdf.py).
"""

import re
from collections.abc import Iterator
from typing import Any

from marker_compact.read.formats.pdf.document import Damaged

Command = tuple[str, tuple[Any, ...]]
"""Names come as `str`, spelt as in the file, strings as `bytes`, and arrays and dictionaries as tuples."""

PATH = "path"
"""The operator for a run of path segments. Its one operand is their text."""
MOST_OPERANDS = 100_000
"""The longest real ones are a line of text, with a number between its letters."""
DEEPEST_ARRAY = 100
KEY_BYTES = 128
"""By this many a run of commands is looked up."""
LONGEST_RUN = 1000
REMEMBERED_BYTES = 8_000_000
ALIKE_RUNS = 16
"""That are remembered under one key, as the sizes of a piece may start alike."""

_TOKEN = re.compile(
    rb"""[\s\0]*(?:
      (?P<path>(?:[-+.\d\s]{0,200}(?:[mlcvyh]|re)(?![A-Za-z*])){1,1000})
    | (?P<operator>(?P<numbers>[-+.\d\s]{0,200})(?P<word>[A-Za-z'"][A-Za-z*]*))
    | (?P<number>[-+.\d]+)
    | /(?P<name>[^\s\0/\[\]()<>{}%]*)
    | (?P<open>\[|<<) | (?P<close>]|>>)
    | <(?P<hex>[\da-fA-F\s]*)>
    | (?P<string>\()
    | %[^\r\n]* | (?P<stray>.) | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_IN_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|\r\n|(.))", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"\b", b"f": b"\f", b"\n": b"", b"\r": b"", None: b""}
_IMAGE_END = re.compile(rb"[\s>]EI(?=\s[\s -~]{5}|\s[\s -~]{0,5}\Z|\Z)")
_CONSTANTS = {b"true": True, b"false": False, b"null": None}
_ENDS_OF_RUNS = frozenset({"S", "s", "f", "f*", "B", "B*", "b", "b*", "ET"})


class Tokeniser:
    """For the streams of one file."""

    def __init__(self) -> None:
        self._runs: dict[bytes, list[tuple[bytes, list[Command]]]] = {}
        self._remembered = 0

    def runs(self, content: bytes) -> Iterator[list[Command]]:
        at = 0
        while at < len(content):
            key = content[at : at + KEY_BYTES]
            for text, commands in self._runs.get(key, ()):  # noqa: B007
                if content.startswith(text, at):
                    at += len(text) - 1
                    break
            else:
                commands, end = _run(content, at)
                # With the next byte, which shows that the last operator ends there.
                self._remember(key, content[at : end + 1], commands, end < len(content))
                at = end
            yield commands

    def _remember(self, key: bytes, text: bytes, commands: list[Command], is_whole: bool) -> None:
        if self._remembered > REMEMBERED_BYTES:
            self._runs, self._remembered = {}, 0
        if is_whole:
            self._remembered += len(text)
            self._runs[key] = [(text, commands), *self._runs.get(key, ())][:ALIKE_RUNS]


def _run(content: bytes, start: int) -> tuple[list[Command], int]:
    """The commands up to the end of some painting, and where they end."""
    commands: list[Command] = []
    operands: list[Any] = []
    outer: list[list[Any]] = []
    at, waiting = start, 0
    while at < len(content):
        token = _TOKEN.match(content, at)
        assert token is not None
        at, kind = token.end(), token.lastgroup
        if kind == "path":
            before = b"".join(b"%f " % each for each in operands if isinstance(each, float))
            command: Command = PATH, (before + token["path"],)
        elif kind == "operator" and token["word"] not in _CONSTANTS:
            command = token["word"].decode(), (*operands, *numbers_in(token["numbers"]))
            if command[0] == "ID":
                at = _end_of_image(content, at)
        else:
            if kind == "open":
                outer.append(operands)
                operands = []
            elif kind == "close" and outer:
                outer[-1].append(tuple(operands))
                operands = outer.pop()
            elif kind == "string":
                text, at = _string(content, at)
                operands.append(text)
            else:
                operands += _operands(token)
            if (waiting := waiting + 1) > MOST_OPERANDS or len(outer) > DEEPEST_ARRAY:
                raise Damaged
            continue
        commands.append(command)
        operands, outer, waiting = [], [], 0
        if (at - start >= KEY_BYTES and command[0] in _ENDS_OF_RUNS) or len(commands) >= LONGEST_RUN:
            break
    return commands, at


def numbers_in(text: bytes) -> list[float]:
    try:
        return list(map(float, text.split()))
    except ValueError:
        # As viewers read what some producers write: "--5" is -5, and a lone sign or point is 0.
        found = re.findall(rb"(?=\S)(-?)[-+]*(\d*\.?\d*)\S*", text)
        return [float(sign + digits) if digits.strip(b".") else 0.0 for sign, digits in found]


def _operands(token: re.Match[bytes]) -> list[Any]:
    match token.lastgroup:
        case "number":
            return numbers_in(token["number"])
        case "name":
            return [token["name"].decode("latin-1")]
        case "hex":
            digits = b"".join(token["hex"].split()).decode()
            return [bytes.fromhex(digits + "0" * (len(digits) % 2))]
        case "operator":
            return [*numbers_in(token["numbers"]), _CONSTANTS[token["word"]]]
    return []


def _string(content: bytes, start: int) -> tuple[bytes, int]:
    depth = 1
    for mark in _IN_STRING.finditer(content, start):
        depth += {b"(": 1, b")": -1}.get(mark[0], 0)
        if not depth:
            return _ESCAPE.sub(_unescaped, content[start : mark.start()]), mark.end()
    raise Damaged


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8) % 256]) if escape[1] else _ESCAPED.get(escape[2], escape[2])


def _end_of_image(content: bytes, start: int) -> int:
    if (end := _IMAGE_END.search(content, start)) is None:
        raise Damaged
    return end.end()
