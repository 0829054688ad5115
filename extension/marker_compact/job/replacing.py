"""Which files may be replaced: an empty one, one that we wrote as the same kind, an SVG that gets its own marker."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from marker_compact.job.files import check_writable, is_same_file, read_drawing, write_all
from marker_compact.model.message import Refusal, Setting
from marker_compact.read.formats import cutter_svg, is_svg
from marker_compact.store.authorship import DRAWN, is_as_converted, is_sealed, is_written_marker
from marker_core import MarkerError

MARKER, PATTERN = "marker", "converted pattern"
EXPORTS = {"svg": "cutter SVG", "dxf": "DXF", "plt": "plot", "cut": "cut file", "pdf": "PDF of a marker"}
YARDAGE = {"csv": "yardage CSV", "pdf": "yardage PDF"}
TICKET, LAYS, DIAGRAM = "cutting ticket", "CSV of lays", "layout diagram"
BUNDLES, PLIES, ROLLS = "sheet of bundle tickets", "CSV of plies", "CSV of rolls that are left"

OPENINGS = {
    # A plot is known by its first moves, or by its first label, which no other program spells so.
    EXPORTS["plt"]: rb"IN;\nPA;\nPU;\n(SP0;\nPU0,0;\nPA;\nPU;\nSP"
    rb"|SP5;\nPU-?\d+,-?\d+;\nDI-?\d\.\d{4},-?\d\.\d{4};\nSI\d+\.\d{3},\d+\.\d{3};\nLB)",
    EXPORTS["cut"]: rb"H1\*G71\*M70\*M20\*MARKER[^*/]*/L=\d+\.\d{3}/W=\d+\.\d{3}\*(M20\*[^*]*\*)?N1\*G71\*M15\*",
    YARDAGE["csv"]: rb"\xef\xbb\xbfsize,material,width_cm,width_in,nap,length_mm,buy_m,buy_yd,cost,problem\r\n",
    LAYS: rb"\xef\xbb\xbflay,material,plies,[^\r\n]*,length_mm,cloth_mm,file\r\n",
    PLIES: rb"\xef\xbb\xbflay,material,colour,shade,roll,first_ply,plies,cloth_mm\r\n",
    ROLLS: rb"\xef\xbb\xbfroll,width_mm,length_mm,(\w+,)*status\r\n",
}
DXF_SIGNATURE = re.compile(rb"\r\n(?:  1\r\nAuthor: Compact Marker[;\r]|1000\r\nCompact Marker: )")
PDF_TITLE = re.compile(rb"/Creator \(Compact Marker\) .{0,400}?/Title \(((?:[^\\)]|\\.){1,100})", re.DOTALL)
PDF_TITLES = {
    b"Marker": EXPORTS["pdf"],
    b"Yardage": YARDAGE["pdf"],
    b"Cutting ticket": TICKET,
    b"Bundle tickets": BUNDLES,
}


def kind_of(file: bytes) -> str | None:
    """What we wrote it as. None if nothing shows that we did."""
    return signed_kind(file) or _drawing_kind(file)


def signed_kind(file: bytes) -> str | None:
    """Of an export or a table, which is known by its bytes and needs no parsing."""
    if cutter_svg.recognises(file):
        return EXPORTS["svg"]
    for kind, opening in OPENINGS.items():
        if re.match(opening, file):
            return kind
    if file.startswith(b"%PDF"):
        title = PDF_TITLE.search(file)
        # A title in another script is in UTF-16.
        words = re.sub(rb"\\376\\377|\\000", b"", title[1]) if title else b""
        return PDF_TITLES.get(words.partition(b":")[0])
    if file.startswith(b"  0\r\nSECTION") and DXF_SIGNATURE.search(file):
        return EXPORTS["dxf"]
    return None


def is_written_as(path: Path, kind: str) -> bool:
    """Whether the file shows that we wrote it as this kind of export."""
    with suppress(MarkerError):
        return os.path.isfile(path) and signed_kind(read_drawing(path)) == kind
    return False


def _drawing_kind(file: bytes) -> str | None:
    with suppress(MarkerError):
        if is_as_converted(file):
            return PATTERN
        if is_sealed(file, DRAWN):
            return DIAGRAM
        if is_written_marker(file):
            return MARKER
    return None


@dataclass(frozen=True)
class Outputs:
    """Writes one command's files, and loses no other."""

    overwrite: bool = False
    inputs: Sequence[Path] = ()
    own_drawing: bytes | None = None
    """The first input as it was read, if what is written is its marker."""

    def check(self, path: Path, kind: str) -> None:
        """Refuse now what could not be written after the search."""
        check_writable(path)
        self._refuse_to_replace(path, kind)

    def write(self, files: Mapping[Path, bytes], kinds: Mapping[Path, str]) -> None:
        """All or none. What lies at each path is judged again, as it may have come or changed during the search."""
        write_all(files, lambda path: self._refuse_to_replace(path, kinds[path]))

    def _refuse_to_replace(self, path: Path, kind: str) -> None:
        if self.overwrite or not os.path.isfile(path) or not (present := read_drawing(path)):
            return
        is_input = [is_same_file(path, each) for each in self.inputs]
        if self.own_drawing is not None and is_input[0] and is_svg(self.own_drawing):
            if present == self.own_drawing:
                return
            cause = "has changed since it was read"
        elif any(is_input):
            cause = "is being read"
        elif kind_of(present) == kind:
            return
        else:
            cause = f"is there already, and is not a {kind} as Compact Marker wrote it"
        way_out = "Give another name, or replace it with "
        raise Refusal(f'"{path}" {cause}, so nothing was written. ', way_out, Setting("overwrite"), ".")
