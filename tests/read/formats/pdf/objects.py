"""A PDF of one large page whose objects are spelt out, for what `pdfs.pdf` has no words for. All is in mm."""

from marker_compact.model.question import Questions
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf import page
from marker_compact.settings.options import Options
from read.formats.pdf.pdfs import POINT, SHEET, content, one_size

PATTERN = content(one_size())
POCKET = "580 600 m 700 600 l 700 720 l 640 750 l 580 720 l h"
"""A shape beside the pattern's pieces."""
BOX_OF_POCKET = "570 590 140 170 re"
FIRST = 10
"""The number of the first further object."""


def form(drawn, entries=""):
    return data(drawn, f"/Subtype /Form /BBox [0 0 {SHEET[0]} {SHEET[1]}] {entries}")


def data(text, entries=""):
    return f"<<{entries} /Length {len(text)}>>\nstream\n{text}\nendstream"


def written(drawn, *objects, resources="", fonts="", entries="", catalog="", contents=data):
    scale = 1 / POINT
    numbered = {
        1: f"<</Type /Catalog /Pages 2 0 R {catalog}>>",
        2: f"<</Type /Pages /Kids [3 0 R] /Count 1 /MediaBox [0 0 {SHEET[0] * scale} {SHEET[1] * scale}]>>",
        3: f"<</Type /Page /Parent 2 0 R /Resources 4 0 R /Contents 5 0 R {entries}>>",
        4: f"<</Font <</F <</Type /Font /Subtype /Type1 /BaseFont /Helvetica>> {fonts}>> {resources}>>",
        5: contents(f"{scale:.7f} 0 0 {scale:.7f} 0 0 cm 0.4 w\n{drawn}"),
        **dict(enumerate(objects, FIRST)),
    }
    file, table = "%PDF-1.7\n", "xref\n0 1\n0000000000 65535 f \n"
    for number, text in numbered.items():
        table += f"{number} 1\n{len(file):010} 00000 n \n"
        file += f"{number} 0 obj\n{text}\nendobj\n"
    end = f"trailer\n<</Size {max(numbered) + 1} /Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    return f"{file}{table}{end}".encode("latin-1")


def decoded(source, monkeypatch):
    """Its first page, and the ids of what the judge asks about it."""
    conversion = Conversion(Options("check"), Questions())
    with monkeypatch.context() as patch:
        patch.setattr(page, "pattern_on", lambda pages, _, review: (review(pages), pages[0])[1])
        first = page.read_pdf(source, conversion)
    return first, [*conversion.questions.asked, *(each.doubt for each in conversion.warnings if each.doubt)]
