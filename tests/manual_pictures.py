"""Takes the manual's pictures of the workbench, the canvas and the layout guide anew: `make pictures`."""

import base64
import io
import shutil
import subprocess
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

from lxml import etree
from pdfminer.high_level import extract_text
from playwright.sync_api import sync_playwright

from benchmarks.graded_shirt import graded_shirt
from job.drawings import drawing, piece
from marker_compact import job
from marker_compact.export import ExportOptions
from marker_compact.inkscape.wording import DialogWording
from marker_compact.settings.options import Options
from marker_compact.workbench.serving import Serving
from mend.inks import nest
from read.formats.picture.sheets import A4, labelled, photographed
from workbench.patterns import TOP
from workbench.test_photographs import set_corners
from workbench.users import Desk, Tab

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs/images"
JACKET = (ROOT / "examples/jacket.svg").read_bytes()
ROLLS = b"""Roll,Colour,Shade,Width (cm),Length (m)
N1,Navy,A,150,62
N2,Navy,A,150,58.5
N3,Navy,B,151,80
R1,Brick red,A,150,55
R2,Brick red,A,150,48
"""
SCRAPS = drawing(
    piece("Long", "0,30 420,0 820,40 800,290 520,260 470,420 20,400", grain="40,80 140,80"),
    piece("Short", "0,0 440,20 400,330 180,380 10,300", at=(900, 0), grain="40,80 140,80"),
    size=(1400, 500),
)


@contextmanager
def workbench(browser, source, name):
    with tempfile.TemporaryDirectory() as folder, Serving(Desk(Path(folder), source, name).bench) as serving:
        serving.bench.search = Options()
        page = browser.new_page(viewport={"width": 1200, "height": 720}, locale="en-GB")
        tab = Tab(page)
        tab.visit(serving.address)
        yield tab
        page.close()


def take(tab, name):
    tab.page.mouse.move(0, 0)
    tab.page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")


def take_steps(browser):
    with workbench(browser, JACKET, "jacket.svg") as tab:
        take(tab, "workbench-pieces")
        tab.click("Next: the marker")
        tab.click("Make the marker")
        take(tab, "workbench")
        tab.click("Next: cut")
        take(tab, "workbench-cut")


def take_mending(browser):
    with workbench(browser, nest(), "blouse.svg") as tab:
        tab.field("Find the pieces for me").click()
        tab.click("Follow a line", exact=True)
        tab.click_at("#pattern", 100, 466)
        take(tab, "mending")


def take_altering(browser):
    with workbench(browser, JACKET, "jacket.svg") as tab:
        tab.page.locator(".row.piece", has_text="Front").first.click()
        tab.fill("Lengthen by", "-10 cm")
        tab.page.locator("[data-key=alter]").evaluate("section => section.scrollIntoView({block: 'end'})")
        take(tab, "altering")


def take_fitting(browser):
    with workbench(browser, JACKET, "jacket.svg") as tab:
        tab.click("Next: the marker")
        for label, text in {"Cloth width": "140 cm", "I have this much": "150 cm"}.items():
            tab.fill(label, text)
        tab.pick("Cloth lies", "Folded along the bolt")
        tab.click("Make the marker")
        take(tab, "will-it-fit")


def take_plaid(browser):
    with workbench(browser, JACKET, "jacket.svg") as tab:
        tab.click("Next: the marker")
        for label in ("Repeat along", "Repeat across"):
            tab.fill(label, "8 cm")
        for button in ("Match the seams", "Make the marker", "It is even", "Back / Front"):
            tab.click(button)
        take(tab, "plaid")


def take_tables(browser):
    with workbench(browser, graded_shirt(("S", "M", "L")), "shirt.svg") as tab:
        tab.click("Next: the marker")
        tab.click("How much to buy")
        tab.click("Work it out")
        take(tab, "how-much")
        tab.press("Escape")
        tab.click("Plan the cutting")
        for row, (colour, *counts) in {"": ("Navy", 40, 90, 30), ", row 2": ("Brick red", 20, 45, 15)}.items():
            tab.fill(f"Colour{row}", colour)
            for size, count in zip("SML", counts, strict=True):
                tab.fill(f"Garments of size {size}{row}", str(count))
        tab.choose("Cut it from a list of rolls", "rolls.csv", ROLLS)
        tab.fill("Order number", "4711")
        tab.click("Work it out")
        tab.page.locator("#dialog-title").scroll_into_view_if_needed()
        take(tab, "plan")
        papers = zipfile.ZipFile(io.BytesIO(tab.download("Save the tickets")))
    pages = (page_of(papers.read(name), words) for name, words in (("ticket.pdf", "Lay 1:"), ("bundles.pdf", "Bundle")))
    style = "height:680px;border:1px solid #ccc"
    take_row(browser, "tickets", *(f'<img style="{style}" src="data:image/png;base64,{page}">' for page in pages))


def page_of(pdf, words):
    """The first that has these, as a PNG in base 64."""
    number = str(next(at for at, text in enumerate(extract_text(io.BytesIO(pdf)).split("\f"), 1) if words in text))
    command = ["pdftoppm", "-png", "-r", "120", "-f", number, "-l", number, "-"]
    return base64.b64encode(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout).decode()


def take_scraps(browser):
    with workbench(browser, TOP, "top.svg") as tab:
        tab.click("Next: the marker")
        tab.choose("Add a remnant", "scraps.svg", SCRAPS)
        tab.click("Make the marker")
        take(tab, "scraps")


def take_photograph(browser):
    file, known = photographed(labelled().image(), A4, (0, 0, *A4), tilt=0.04)
    with workbench(browser, file, "front.jpg") as tab:
        tab.field("Pixels to the inch")
        tab.page.locator("#panel").get_by_role("button", name="Take out the perspective", exact=True).click()
        set_corners(tab, known, "21 cm", "29.7 cm")
        take(tab, "photograph")


def as_picture(svg, style):
    """Each drawing is a picture of its own, so that the ids and style sheets of two cannot meet."""
    return f'<img style="{style}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'


def take_row(browser, name, *parts):
    page = browser.new_page(viewport={"width": 1700, "height": 700})
    page.set_content(f'<div style="display:inline-flex;align-items:center;gap:12px;padding:8px">{"".join(parts)}</div>')
    page.locator("div").screenshot(path=IMAGES / f"{name}.png")


def take_canvas(browser):
    """The jacket before and after; and with a question open, and a piece deleted."""
    options = Options(width=1500, unit="cm", time=20)
    arrow = '<span style="font:40px sans-serif;color:#457b9d">→</span>'
    marker = job.run(JACKET, options).svg
    take_row(browser, "before-after", as_picture(JACKET, "width:520px"), arrow, as_picture(marker, "width:1000px"))
    root = etree.fromstring(job.run(JACKET.replace(b">Cut 1<", b">Cut 1 or 2<", 1), options).svg)
    collar = next(each for each in root.iter() if each.get("data-marker-piece") == "Collar")
    collar.getparent().remove(collar)
    checked = job.run(etree.tostring(root), Options("check"), mark_faults=True, wording=DialogWording).svg
    take_row(browser, "understood", as_picture(checked, "width:1100px"))


def take_guide():
    """The jacket on refolded cloth with a nap."""
    cloth = {"width": 1500, "spread": "refolded", "rotations": (0.0,), "length": 1600}
    marker = job.run(JACKET, Options(unit="cm", time=10, path=Path("jacket.svg"), **cloth)).svg
    guide = job.export(marker, "pdf", ExportOptions(report=True), Options(accept=True))["fabric"]
    subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "90", "-", IMAGES / "guide"], input=guide, check=True)


if __name__ == "__main__":
    take_guide()
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for each in (take_canvas, take_steps, take_mending, take_altering, take_fitting):
            each(chromium)
        for each in (take_scraps, take_photograph, take_plaid, take_tables):
            each(chromium)
