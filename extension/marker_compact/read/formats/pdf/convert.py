"""From a PDF's bytes to its pages."""

from marker_compact.model.message import Refusal, Setting
from marker_compact.read.formats.conversion import Conversion
from marker_compact.read.formats.pdf import limits
from marker_compact.read.formats.pdf.content import Shared
from marker_compact.read.formats.pdf.document import open_document, pages_of, refusing_damage
from marker_compact.read.formats.pdf.page import read_page
from marker_compact.read.ink import Ink
from marker_compact.read.pages.page import PrintedPage
from marker_compact.read.pages.pattern import pattern_on


def convert(source: bytes, conversion: Conversion) -> Ink:
    return pattern_on(_read_pages(source, conversion), conversion)


def _read_pages(source: bytes, conversion: Conversion) -> list[PrintedPage]:
    budget = limits.Budget()
    document = open_document(source, conversion.options.password, budget)
    stored = pages_of(document)
    numbers = list(dict.fromkeys(conversion.options.pages)) or list(range(1, len(stored) + 1))
    if absent := [number for number in numbers if not 1 <= number <= len(stored)]:
        count = f"{len(stored)} page{'s' * (len(stored) > 1)}"
        raise Refusal(f"The PDF has {count}, and no page {absent[0]}. Change ", Setting("pages"), ".")
    with refusing_damage():
        shared = Shared(document, budget)
    pages: list[PrintedPage] = []
    for number in numbers:
        conversion.on_page(len(pages), len(numbers))
        with refusing_damage(f"Page {number} of the PDF"):
            pages.append(read_page(number, stored[number - 1], shared))
    conversion.on_page(len(pages), len(numbers))
    return pages
