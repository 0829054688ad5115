"""The page in real Chromium, used as a person would."""

import json
import subprocess
import sys

import pytest
import shapely

from benchmarks.graded_shirt import graded_shirt
from job import judge
from job.drawings import SHARED, drawing, piece
from marker_compact import job
from marker_compact.settings.options import Options
from marker_compact.workbench.history import File
from marker_compact.workbench.serving import Serving
from read.formats.dxfs import PANEL, RULES
from workbench.patterns import TILED_PIECES, TOP, marker, tiled_pdf
from workbench.users import Desk, Tab, command

CHECKER = SHARED / "tools/check_marker.py"


def judged(path, width, *flags):
    """The count, area and length of a legal marker: by a program that shares no code with ours, where it is at hand."""
    if CHECKER.exists():
        words = [sys.executable, CHECKER, path, "--width", str(width), "--gap", "2", *flags]
        verdict = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
        return verdict["pieces"], verdict["area_mm2"], verdict["length_mm"]
    (report,) = job.run(path.read_bytes(), Options("check", width=width, gap=2)).report.markers
    assert not report.faults
    return len(report.marker.placements), report.marker.area, report.marker.length


def test_from_a_tiled_pdf_through_a_question_a_nest_a_drag_and_an_undo_to_an_export(tab, tmp_path):
    with command(tmp_path, "-o", tmp_path / "done.svg") as (process, address):
        tab.visit(address)
        tab.choose("Choose a file", "dress.pdf", tiled_pdf())
        assert "View A" in tab.text("#question")
        tab.page.locator("#question .choice", has_text="View B").click()
        tab.settle()
        assert "all answered" in tab.text("#panel")

        tab.nest("70")
        assert "3 laid of 3 wanted" in tab.text("#panel")
        nested, length = tab.poses(), tab.text("#length")
        tab.drag(tab.middle(".laid text", "Facing"), 300)
        assert tab.poses() != nested
        assert tab.text("#length") != length
        tab.press("Control+z")
        assert (tab.poses(), tab.text("#length")) == (nested, length)

        tab.click("Next: cut")
        assert "Ready to cut" in tab.text("#panel")
        # The checker finds a cutter's red lines by a class.
        exported = tab.download("Save: Laser or craft cutter")
        (tmp_path / "export.svg").write_bytes(exported.replace(b' stroke="#ff0000"', b' stroke="#ff0000" class="cut"'))
        tab.click("Done")
        assert process.wait() == 0
    bodice, facing = (shapely.Polygon(corners).area for corners, _ in TILED_PIECES.values())
    for name, *flags in (("export.svg", "--class", "cut"), ("done.svg",)):
        count, area, mm = judged(tmp_path / name, 700, *flags)
        assert (count, area) == (3, pytest.approx(2 * bodice + facing, rel=1e-4))
        assert mm == pytest.approx(10 * float(length.removesuffix(" cm")), abs=0.6)


def test_a_reload_and_a_new_start_both_come_back_to_the_same_marker(tab, show, tmp_path):
    with Serving(Desk(tmp_path, source := marker()).bench) as served:
        tab.visit(served.address)
        before = tab.poses()
        tab.drag(tab.middle(".laid text", "Pocket"), 400)
        moved = tab.poses()
        tab.page.goto("about:blank")
        tab.visit(served.address)
        assert tab.poses() == moved != before
    tab.page.get_by_text("The workbench has stopped").wait_for()
    show(source)
    assert "unsaved work" in tab.text("#banners")
    assert tab.poses() == moved
    tab.press("Control+z")
    assert tab.poses() == before
    tab.press("Control+y", "Control+s")
    cloth = judge.read((tmp_path / "out.svg").read_bytes())["fabric"]
    assert cloth.length > judge.read(source)["fabric"].length
    cloth.assert_legal()


def test_names_scripts_and_links_in_a_drawing_stay_harmless(chromium, serve, tmp_path):
    tab = Tab(chromium.new_page())
    name = "<script>alert(1)</script><img src=x onerror=alert(2)>"
    served = serve(Desk(tmp_path))
    bait = served.address + "bait"
    active = (
        f'<script>alert(3)</script><image href="{bait}" width="9" height="9"/><style>@import url({bait});</style>'
        f'<a href="javascript:alert(4)"><text y="9" onclick="alert(5)">link</text></a><use href="{bait}#x"/>'
        '<foreignObject width="9" height="9">'
        f'<iframe xmlns="http://www.w3.org/1999/xhtml" src="{bait}"/></foreignObject>'
    )
    source = drawing(piece(name.replace("<", "&lt;")), active).replace(b"<svg ", b'<svg onload="alert(6)" ')
    alerts, fetched = [], []
    tab.page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.dismiss()))
    tab.page.on("response", lambda response: fetched.append(response.url))
    tab.visit(served.address)
    tab.choose("Choose a file", "<b>.svg", source)
    assert name in tab.text("#panel")
    tab.nest("60")
    assert tab.page.locator(".laid text").text_content() == name
    assert tab.page.locator("body :is(script, b, iframe, img[onerror])").count() == 0
    picture = tab.page.goto(served.address + tab.page.get_attribute("#pattern image", "href"))
    assert "sandbox" in picture.headers["content-security-policy"]
    assert b'"alert(' not in picture.body()
    assert alerts == []
    assert bait not in fetched
    tab.page.close()


def test_the_page_is_refused_without_its_token_and_to_another_page(tab, serve, tmp_path):
    served, other = serve(Desk(tmp_path, TOP)), serve(Desk(tmp_path))
    assert tab.page.goto(served.address.rsplit("/", 2)[0]).status == 403
    # The other workbench's refusal is a page of another origin. Its policy would stop the request, so it is taken off.
    tab.page.route(other.address, lambda route: route.fulfill(body="another page", content_type="text/html"))
    tab.page.route(
        served.address + "do/cancel",
        lambda route: route.fulfill(
            json={"status": route.fetch().status}, headers={"Access-Control-Allow-Origin": "*"}
        ),
    )
    tab.page.goto(other.address)
    post = "address => fetch(address, {method: 'POST', body: '{}'}).then(response => response.json())"
    assert tab.page.evaluate(post, served.address + "do/cancel") == {"status": 403}
    assert served.bench.finished is None


def test_a_file_over_the_limit_and_one_with_a_password_are_each_met_with_words(tab, show, monkeypatch):
    monkeypatch.setattr("marker_compact.model.limits.FILE_BYTES", 1_000_000)
    show()
    assert "Up to 1 MB" in tab.text("#start")
    with tab.page.expect_file_chooser() as chooser:
        tab.click("Choose a file")
    chooser.value.set_files({"name": "big.pdf", "mimeType": "application/pdf", "buffer": bytes(1_000_001)})
    tab.page.get_by_text('"big.pdf" is larger than 1 MB').wait_for()
    tab.choose("Choose a file", "locked.pdf", tiled_pdf(encrypt="sesame"))
    tab.page.get_by_label("Password").fill("sesame")
    tab.page.keyboard.press("Enter")
    tab.page.get_by_text("2 pieces").wait_for()


def test_keys_turn_pin_and_flaw_and_a_refusal_says_why(tab, show):
    desk = show(marker())
    tab.page.mouse.click(*tab.middle(".laid text", "Front"))
    before = tab.poses()
    tab.press("f")
    assert "is cut as a left or a right" in tab.text("#toast")
    assert tab.poses() == before
    tab.press("r")
    assert tab.poses() != before
    tab.press("p", "ArrowRight")
    assert '"Front" is pinned' in tab.text("#toast")
    tab.press("x")
    tab.drag(tab.middle(".laid text", "Pocket"), 12, 12)
    cloth = judge.read(desk.bench.drawing())["fabric"]
    assert len(cloth.flaws) == 1
    cloth.assert_legal()


def test_a_long_search_shows_its_markers_and_is_stopped_and_kept(tab, show):
    desk = show(graded_shirt(("M",)))
    tab.click("Next: the marker")
    tab.fill("Time (seconds)", "3600")
    tab.fill("Rounds", "0")
    tab.page.get_by_role("button", name="Make the marker").click()
    tab.page.locator(".laid").first.wait_for()
    tab.click("Stop and keep")
    assert "14 laid of 14 wanted" in tab.text("#panel")
    judge.read(desk.bench.drawing())["fabric"].assert_legal()


def test_a_dxf_is_graded_by_the_rules_that_are_chosen_with_it(tab, show):
    show()
    files = {"Shirts.RUL": RULES.encode(), "panel.dxf": PANEL.encode()}
    with tab.page.expect_file_chooser() as chooser:
        tab.click("Choose a file")
    chooser.value.set_files([{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()])
    tab.page.locator(".order").first.wait_for()
    assert "Size L" in tab.text("#panel")


def test_a_dxf_that_is_named_at_the_start_is_graded_by_the_rules_beside_it(tmp_path):
    (tmp_path / "panel.rul").write_text(RULES)
    desk = Desk(tmp_path)
    desk.bench.given_file = File("panel.dxf", PANEL.encode(), tmp_path / "panel.dxf")
    desk.do("greet", unit="cm")
    assert "L" in desk.patterns[0]["sizes"]
