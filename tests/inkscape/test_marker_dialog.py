import pytest
from lxml import etree

from inkscape.studio import MAIN, PANELS, QUICK, ROOT, RULES, applied, apply, drawing, marked, words
from job.alterations import LONG_SLEEVE, lengths, marker_of, shirt
from job.drawings import run
from marker_compact import job
from marker_compact.settings.options import Options
from order.patterns import graded

PLOTTER = ROOT / "extension/export_plt.inx"


def judged(source):
    return job.run(source, Options("check")).report


def moved(source, name, x, y):
    """The drawing after one piece is dragged, and that piece's id."""
    root = etree.fromstring(source)
    (piece,) = root.xpath("//*[@data-marker-piece][.//*[@id=$name] or @id=$name]", name=name)
    piece.set("transform", f"translate({x},{y}) {piece.get('transform', '')}")
    return etree.tostring(root), piece.get("id")


@pytest.fixture(scope="module")
def marker():
    return applied(MAIN, PANELS, width=50, **QUICK)


@pytest.fixture(scope="module")
def two_materials():
    return applied(MAIN, applied(RULES, PANELS, "yoke", material="lining"), **QUICK)


def test_with_a_broken_tk_the_marker_is_made_and_the_missing_window_is_explained(monkeypatch):
    tkinter = pytest.importorskip("tkinter")

    def fail(*_, **__):
        raise tkinter.TclError("No usable init.tcl")

    monkeypatch.setattr(tkinter.Tk, "__init__", fail)
    monkeypatch.setattr("marker_compact.inkscape.progress.QUIET_SECONDS", 0)
    reply = apply(MAIN, PANELS, **QUICK)
    assert judged(reply.file).legal
    assert "Tk is broken" in reply.message and "No usable init.tcl" in reply.message


def test_only_the_selection_is_nested():
    assert len(marked(applied(MAIN, PANELS, "front", "yoke", **QUICK), "piece")) == 2


def test_a_second_run_with_an_untouched_dialog_keeps_every_rule():
    rules = {"rotations": "0", "margin": "1 cm", "max_length": "3 m", "tilt": "2", "common_line": "true"}
    first = applied(MAIN, PANELS, **rules, **QUICK)
    second = applied(MAIN, first, **QUICK)
    for name, value in {"rotations": "0", "margin": "10", "max-length": "3000", "tilt": "2"}.items():
        assert [bolt.get(f"data-marker-{name}") for bolt in marked(second, "bolt")] == [value]
    assert judged(second).markers[0].marker.bolt.common_line
    assert "dialog changed" not in words(second)


def test_a_rule_that_the_dialog_changes_is_named_on_the_canvas():
    first = applied(MAIN, PANELS, width=140, gap=5, max_length="3 m", **QUICK)
    second = words(applied(MAIN, first, max_length=0, **QUICK))
    assert "width from 140 cm to 150 cm; blade gap from 5 mm to 2 mm; maximum length from 300 cm to none" in second


def test_a_mode_that_an_earlier_version_left_in_the_preferences_is_named_on_the_canvas(marker):
    assert '"Job on every tab" on the More tab' in words(applied(MAIN, marker, mode="separate", width=50))
    assert "More tab" not in words(applied(MAIN, marker, job="separate", tab="more", width=50))


def test_check_judges_a_marker_by_its_own_width_and_gap(marker):
    checked = applied(MAIN, marker, mode="check", width=30, gap=50)
    assert judged(checked).legal
    assert "no faults" in words(checked).lower()


def test_check_marks_an_overlap_and_the_next_run_clears_the_mark(marker):
    last = max(judged(marker).markers[0].marker.placements, key=lambda placement: placement.outline.bounds[0])
    overlapping, _ = moved(marker, last.piece.name.lower(), -80, 0)
    checked = applied(MAIN, overlapping, mode="check")
    assert "overlap" in words(checked)
    mended = applied(MAIN, checked, mode="separate", width=50)
    assert judged(mended).legal
    assert "overlap" not in words(mended)


def test_slide_moves_the_selected_piece_back(marker):
    before = judged(marker).markers[0].marker
    last = max(before.placements, key=lambda placement: placement.outline.bounds[0])
    loose, piece = moved(marker, last.piece.name.lower(), 200, 0)
    slid = judged(applied(MAIN, loose, piece, mode="slide")).markers[0].marker
    assert slid.length == pytest.approx(before.length, abs=1)


def test_the_piece_last_moved_by_hand_is_not_compacted_alone(marker):
    before = judged(marker).markers[0].marker
    loose = marker
    for number, placement in enumerate(sorted(before.placements, key=lambda placement: placement.outline.bounds[0])):
        loose, piece = moved(loose, placement.piece.name.lower(), 50 * (number + 1), 0)
    after = judged(applied(MAIN, loose, piece, mode="compact", width=50)).markers[0].marker
    assert len(after.placements) == 3
    assert after.length <= before.length + 1


@pytest.mark.parametrize(
    ("source", "fields", "said"),
    [
        (drawing(""), {}, "piece"),
        (PANELS[:200], {}, "cut off"),
        (PANELS, {"width": 30}, "30 cm"),
        (PANELS, {"gap": "-1"}, "gap"),
        (PANELS, {"gap": "wide"}, '"Blade gap" on the Marker tab'),
        (PANELS, {"margin": "2"}, '"2 cm"'),
        (PANELS, {"tilt": "a bit"}, '"Tilt off grain'),
        (PANELS, {"material_widths": "140cm"}, "lining=140cm"),
        (PANELS, {"mode": "slide"}, "elect"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_the_drawing(source, fields, said):
    reply = apply(MAIN, source, **fields, **QUICK)
    assert reply.file == b""
    assert said in reply.message


@pytest.mark.parametrize(
    ("format", "sign"), [("svg", b"<svg"), ("dxf", b"SECTION"), ("plt", b"IN;"), ("cut", b"H1*"), ("pdf", b"%PDF")]
)
def test_save_a_copy_writes_each_format(marker, format, sign):
    assert sign in applied(ROOT / f"extension/export_{format}.inx", marker)[:200]


def test_save_a_copy_names_the_materials_that_the_file_leaves_out(two_materials):
    reply = apply(PLOTTER, two_materials)
    assert b"front" in reply.file.lower() and b"yoke" not in reply.file.lower()
    assert 'not "lining"' in reply.message
    lining = applied(PLOTTER, two_materials, material="lining").lower()
    assert b"yoke" in lining and b"front" not in lining


def test_save_a_copy_refuses_a_faulty_marker_unless_forced(marker):
    faulty, _ = moved(marker, "front", 0, -150)
    refused = apply(PLOTTER, faulty)
    assert refused.file == b""
    assert "front" in refused.message.lower()
    assert apply(PLOTTER, faulty, force="true").file.startswith(b"IN;")


def test_update_swaps_a_size_only_from_its_own_tab():
    update, marker = ROOT / "extension/update.inx", run(graded({"S": 600, "M": 700}), width=600, sizes={"S": 2}).svg
    swap = {"swap-size": "S=M"}
    assert lengths(apply(update, marker, tab="size", **swap).file, "Panel") == [700, 700]
    assert lengths(apply(update, marker, **swap).file, "Panel") == [600, 600]
    assert "like M=L" in apply(update, marker, tab="size").message


def test_update_takes_the_file_only_from_its_own_tab(tmp_path):
    update, marker = ROOT / "extension/update.inx", marker_of()
    (tmp_path / "shirt.svg").write_bytes(shirt(LONG_SLEEVE))
    from_the_file = apply(update, marker, tab="file", file=tmp_path / "shirt.svg").file
    assert (lengths(from_the_file), 'Changed: "Sleeve", 30 mm longer.' in words(from_the_file)) == ([290, 290], True)
    assert lengths(apply(update, marker, file=tmp_path / "shirt.svg").file) == [260, 260]
    assert apply(update, marker, tab="file").message.startswith('Choose the file under "Corrected pattern"')


def test_a_length_in_the_dialog_is_given_once_and_is_named_on_the_canvas():
    first = applied(MAIN, shirt(), lengthen="Sleeve=3 cm", **QUICK)
    second = applied(MAIN, first, lengthen="Sleeve=3 cm", **QUICK)
    for marker in (first, second):
        assert [each["lengthened_mm"] for each in judged(marker).as_json()["markers"][0]["altered"]] == [30]
    assert 'changed the length of "Sleeve"' in words(first) and "changed the length" not in words(second)
