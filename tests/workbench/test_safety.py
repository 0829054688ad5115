"""The workbench loses no file, takes no slip for a number, and asks before a marker that is not ready is cut."""

import contextlib
import json
import urllib.request

import pytest

from job.drawings import run
from marker_core import MarkerError
from order.orders import COAT, DOUBTFUL, by_hand, delete
from order.patterns import words_of
from workbench.patterns import SQUARES, TOP, marker
from workbench.users import Desk, command


def post(address, route, body=b"{}", headers=None):
    own = {"Origin": "/".join(address.split("/")[:3]), **(headers or {})}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(address + route, body, own)) as answer:
        return json.load(answer)


def act(address, action, **values):
    return post(address, f"do/{action}", json.dumps(values).encode())


def rename(address, name):
    """The first piece."""
    (pattern,) = post(address, "patterns", None)["patterns"]
    act(address, "rename", piece=pattern["pieces"][0]["id"], text=name)


def names_in(path):
    return Desk(path.parent / "reader", path.read_bytes()).names


def test_two_workbenches_on_one_drawing_both_keep_their_work(tmp_path):
    (tmp_path / "top.svg").write_bytes(SQUARES)
    with contextlib.ExitStack() as stack:
        benches = {
            name: stack.enter_context(command(tmp_path / name, tmp_path / "top.svg"))[1] for name in ("Cuff", "Tab")
        }
        for name, address in benches.items():
            act(address, "greet", unit="cm")
            rename(address, name)
        said = [act(address, "done")["finished"] for address in benches.values()]
    assert "Cuff" in names_in(tmp_path / "top-marker.svg")
    assert "Tab" in names_in(tmp_path / "top-marker-2.svg") and said[1].endswith("top-marker-2.svg")


@pytest.mark.parametrize(("started_with", "name"), [(["mine.svg"], "mine.svg"), ([], "squares.svg")])
def test_another_pattern_does_not_take_the_place_of_the_named_file(tmp_path, started_with, name):
    (mine := tmp_path / "mine.svg").write_bytes(before := marker())
    with command(tmp_path, *(tmp_path / each for each in started_with), "-o", mine) as (_, address):
        act(address, "greet", unit="cm")
        assert post(address, "upload/open", SQUARES, {"File-Name": name})["destination"]["name"] == "mine-2.svg"
        act(address, "done")
    assert (mine.read_bytes(), (tmp_path / "mine-2.svg").read_bytes()) == (before, SQUARES)


def test_done_saves_a_drawing_in_its_own_place_when_that_is_named(tmp_path):
    (mine := tmp_path / "mine.svg").write_bytes(SQUARES)
    with command(tmp_path, mine, "-o", mine) as (_, address):
        act(address, "greet", unit="cm")
        rename(address, "Cuff")
        act(address, "done")
    assert "Cuff" in names_in(mine)


def test_the_workbench_does_not_start_on_a_name_that_another_pattern_has(tmp_path):
    (tmp_path / "top.svg").write_bytes(TOP)
    (tmp_path / "other.svg").write_bytes(SQUARES)
    with command(tmp_path, tmp_path / "top.svg", "-o", tmp_path / "other.svg") as (process, address):
        assert (address, process.wait(60)) == ("", 2)


def test_with_accept_it_opens_with_no_question(tmp_path):
    (tmp_path / "top.svg").write_bytes(DOUBTFUL)
    with command(tmp_path, tmp_path / "top.svg", "--accept") as (_, address):
        act(address, "greet", unit="cm")
        act(address, "done")
    assert run((tmp_path / "top-marker.svg").read_bytes(), width=1000).report.questions == ()


def test_an_export_asks_about_an_open_question_and_one_click_accepts_it(tab, show):
    show(run(DOUBTFUL, width=1000).svg)
    tab.click("Next: cut")
    tab.click("Save: Plotter")
    assert "no fold mark" in tab.text("#dialog") and "Fold on the long straight edge" in tab.text("#dialog strong")
    tab.click("Go back")
    assert "Before you cut" in tab.text("#panel")
    tab.click("Save: Plotter")
    assert tab.download("Accept and export").startswith(b"IN;")
    assert "Ready to cut" in tab.text("#panel")


@pytest.mark.parametrize("case", ["missing", "unmade"])
def test_an_export_asks_about_what_is_missing_and_the_guide_says_it(tab, show, case):
    made = run(COAT, width=1000, sizes={"M": 1}, material="fabric").svg
    show(by_hand(made, delete, "Collar") if case == "missing" else made)
    tab.click("Next: cut")
    tab.click("Save: Layout guide")
    reason = "Collar" if case == "missing" else "The lining has no marker yet"
    assert reason in tab.text("#dialog")
    guide = words_of(tab.download("Export it as it is"))
    assert "Not ready to cut" in guide and reason in guide.partition("Length")[0]


@pytest.mark.parametrize("gap", ["1/8", "0.25", "⅛"])
@pytest.mark.parametrize("width", ["60 in", "150 cm"])
def test_a_bare_fraction_is_not_taken_for_millimetres(tmp_path, gap, width):
    desk = Desk(tmp_path, SQUARES)
    desk.set(width=width)
    with pytest.raises(MarkerError, match=f'has no unit.*"{gap} in"'):
        desk.set(gap=gap)
    desk.set(gap=f"{gap} in")
    assert desk.marker.bolt.gap == pytest.approx(6.35 if gap == "0.25" else 3.175)


def test_a_count_is_understood_or_refused(tab, show):
    desk = show(TOP)
    tab.page.locator("#panel").get_by_text("Front").first.click()
    field = tab.page.get_by_label("Number to cut from fabric", exact=True)
    for typed, count in [("2 pairs", 2), ("2.5", 2), ("", 2), ("9" * 30, 2), ("4x", 4), ("×3", 3)]:
        field.fill(typed)
        field.blur()
        tab.settle()
        assert (field.input_value(), desk.drawn("Front")["cuts"][0]["quantity"]) == (str(count), count)
        assert ("no whole number" in tab.text("#toast")) == (count == 2)
