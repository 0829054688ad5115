"""Open questions are asked before the search, each beside its picture, and a click answers."""

import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
import shapely

from inkscape.studio import MAIN, QUICK, ROOT, Mouse, applied, apply, drawing, engine, until, words
from job.drawings import HALF, piece, run
from job.drawings import drawing as pattern
from job.test_leaving_out import top
from marker_compact import job
from marker_compact.inkscape.progress.interview import Interview
from marker_compact.job.convert import convert
from marker_compact.settings.options import Options
from order.orders import DOUBTFUL, by_hand, inside
from read.formats.pdf.pdfs import SHEET, one_size, pdf, sheet

TIGHTEN, CHECK, OPEN = (ROOT / f"extension/{name}.inx" for name in ("tighten", "check", "open_pattern"))
NEST = Options(width=1000, **QUICK)
HIDDEN_BACK = f"""<g xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:groupmode="layer" i:label="More"
    style="display:none">{piece("Back", HALF, label="Cut 1 on fold")}</g>"""
ALL_HIDDEN = pattern(HIDDEN_BACK)
"""Showing its layer raises the question of the back's fold."""
PARTLY_HIDDEN = pattern(HIDDEN_BACK, piece("Front", at=(0, 500), label="Cut 2"))
OVERHANGING = pdf(sheet(one_size(), (640, SHEET[1])))


def laid(report):
    return sorted(placement.piece.name for each in report.markers for placement in each.marker.placements)


def asked_of(source, options=NEST):
    asked = []
    job.run(source, options, ask=lambda questions: asked.extend(questions) or {})
    return asked


@pytest.fixture
def mouse(display):
    pytest.importorskip("tkinter")
    return Mouse(display)


@pytest.mark.parametrize(("source", "pieces"), [(ALL_HIDDEN, []), (PARTLY_HIDDEN, ["Front", "Front"])])
def test_a_question_that_an_answer_raises_is_asked_too_and_the_marker_keeps_both_answers(source, pieces):
    choices, rounds = {"piece-hidden": "show", "fold-unmarked": "pair"}, []

    def ask(questions):
        rounds.append([each.question.id for each in questions])
        return {id: choices[id] for id in rounds[-1]}

    marker = job.run(source, NEST, ask=ask).svg
    assert rounds == [["piece-hidden"], ["fold-unmarked"]]
    report = job.run(marker, Options("check")).report
    assert (laid(report), report.questions) == (["Back", "Back", *pieces], ())


def test_the_picture_is_the_pattern_s_ink_with_the_piece_ringed_and_in_view():
    (asked,) = asked_of(DOUBTFUL)
    (back,), (ring,) = asked.pieces, asked.rings
    assert back.contains(shapely.Point(ring)) and shapely.box(*asked.view).covers(back)
    assert any(shapely.LineString(each.points).equals(back.exterior) for each in asked.sketch.strokes)
    assert "Cut 1 on fold" in [each.text for each in asked.sketch.words]


def test_a_reshaped_piece_is_pictured_as_it_now_is():
    marker = run(DOUBTFUL, width=1000, answers={"fold-unmarked": "edge"})
    front = next(each.piece for each in marker.report.markers[0].marker.placements if each.piece.name == "Front")
    (asked,) = asked_of(by_hand(marker.svg, inside("scale(1.1,1)", 0), "Front"), Options("compact"))
    assert asked.question.kind == "edit"
    assert asked.pieces[0].area == pytest.approx(1.1 * front.outline.area, rel=0.001)


def test_only_its_own_file_can_give_another_answer_about_a_pdf_s_pages():
    asked = asked_of(convert(OVERHANGING, Options("check")).svg, Options(width=1500, **QUICK))
    assert [each.question.id for each in asked if each.needs_its_file] == ["pages-overhang"]


def test_the_time_spent_answering_is_not_the_search_s(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(sys.modules["marker_compact.job.run"], "time", clock)

    def ask_for_an_hour(questions):
        clock.now += 3600
        return {}

    assert job.run(DOUBTFUL, NEST, ask=ask_for_an_hour).report.seconds < 1


def test_going_back_to_change_an_answer_takes_away_the_question_that_it_raised():
    interview = Interview()
    with ThreadPoolExecutor() as pool:
        outcome = pool.submit(job.run, PARTLY_HIDDEN, NEST, ask=interview.ask)
        try:
            assert until(lambda: interview.current).question.id == "piece-hidden"
            interview.choose("show")
            interview.go_on()
            assert until(lambda: interview.current).question.id == "fold-unmarked"
            interview.go_back()
            assert interview.choice_for(interview.current) == "show"
            interview.choose("leave")
            interview.go_on()
            until(outcome.done)
        finally:
            interview.leave_the_rest()
    report = outcome.result().report
    assert (laid(report), report.questions) == (["Front", "Front"], ())


def test_clicks_answer_each_question_in_turn(mouse):
    with engine(mouse.display, MAIN, ALL_HIDDEN, **QUICK) as reply:
        mouse.answer(1)
        mouse.answer(1)
        marker = reply()
    report = job.run(marker.file, Options("check")).report
    assert (marker.message, laid(report), report.questions) == ("", ["Back", "Back"], ())


def test_clicks_choose_a_sleeve_and_add_a_listed_piece(mouse):
    source = top().replace(b"</svg>", b'<text x="100" y="900" font-size="8">Tie: 4 x 50 cm</text></svg>')
    with engine(mouse.display, MAIN, source, **QUICK) as reply:
        mouse.answer(1)
        mouse.answer(0)
        marker = reply()
    report = job.run(marker.file, Options("check")).report
    assert (laid(report), report.questions) == (["Front", "Pocket", "Short sleeve", "Tie"], ())


@pytest.mark.parametrize(("button", "still_open"), [("accept", 0), ("later", 1), ("cancel", None)])
def test_tighten_asks_too_and_its_questions_can_be_accepted_put_off_or_cancelled(mouse, button, still_open):
    with engine(mouse.display, TIGHTEN, run(DOUBTFUL, width=1000).svg) as reply:
        mouse.press(button)
        marker = reply()
    assert marker.message == "" and "fold-unmarked" not in words(marker.file or b"<svg/>")
    assert (len(job.run(marker.file, Options("check")).report.questions) if marker.file else None) == still_open


def test_open_pattern_asks_about_the_pages_and_remembers_the_click(mouse, tmp_path):
    (tmp_path / "top.pdf").write_bytes(OVERHANGING)
    with engine(mouse.display, OPEN, drawing(""), file=tmp_path / "top.pdf") as reply:
        mouse.press("next")
        opened = reply()
    assert opened.message == ""
    assert "pages" not in [each.question.kind for each in asked_of(opened.file, Options(width=1500, **QUICK))]


def test_with_nobody_at_the_screen_the_marker_is_made_and_its_question_stays_open(mouse, monkeypatch):
    monkeypatch.setenv("DISPLAY", mouse.display)
    monkeypatch.setattr("marker_compact.inkscape.progress.toolkit.FIRST_PATIENCE", 0.1)
    reply = apply(MAIN, DOUBTFUL, **QUICK)
    assert reply.message == ""
    assert len(job.run(reply.file, Options("check")).report.questions) == 1


def test_with_no_tk_the_canvas_or_the_refusal_offers_the_workbench_and_no_code(monkeypatch):
    monkeypatch.setitem(sys.modules, "marker_compact.inkscape.progress.window", None)
    for said in (words(applied(MAIN, DOUBTFUL, **QUICK)), apply(MAIN, ALL_HIDDEN, **QUICK).message):
        assert "Compact Marker: Workbench" in said and "=" not in said


def test_check_asks_nothing(monkeypatch):
    monkeypatch.setitem(sys.modules, "marker_compact.inkscape.progress.window", None)
    assert "Workbench" not in words(applied(CHECK, run(DOUBTFUL, width=1000).svg))
