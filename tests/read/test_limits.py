import gzip

import pytest

from marker_compact.model import limits
from marker_core import MarkerError
from read.sketches import SHIELD_MM2, areas, box, lines, read, said, shield, svg

CLONE_BOMB = '<defs><g id="g0"><path d="M0,0 h1"/></g>{}</defs><use href="#g30"/>'.format(
    "".join(f'<g id="g{k + 1}"><use href="#g{k}"/><use href="#g{k}"/></g>' for k in range(30))
)
LAUGHS = '<!DOCTYPE svg [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b"Dear all", "not SVG or DXF"),
        (b"<html><p>Not found</p></html>", "starts with <html>"),
        (svg(shield())[:-30], "cut off"),
        (gzip.compress(svg(shield()))[:-30], "cut off"),
        (svg(shield()).decode().encode("utf-16")[:-31], "cut off"),
        (svg("<g>"), "not well-formed"),
        (b'<?xml version="1.0" encoding="nonesuch"?><svg id="\xe9"/>', "nonesuch"),
        (svg("<text>Rückenteil</text>").decode().encode("cp1252"), "line 1.*Save it as UTF-8"),
        (b'<?xml version="1.0" encoding="UTF-16"?>' + svg(shield()), "Save it as UTF-8"),
        (svg("<text>&b;</text>", head=LAUGHS).decode().encode("utf-16"), "other entities"),
        (svg("<text>&b;</text>", head=LAUGHS), "other entities"),
        (svg("<text>&x;</text>", head='<!DOCTYPE svg [<!ENTITY x SYSTEM "other.txt">]>'), "external entity"),
        (svg(lines("0,0 L 1e999,5")), "not finite"),
        (svg(lines("0,0 L 1e30,5")), "km from the page"),
        (svg(lines("0,0 C 1e30,0 0,1e30 5,5")), "too large"),
        (svg(shield(more='transform="scale(nan)"')), "finite"),
        (svg(shield(more='transform="scale(1e200) scale(1e200)"')), "finite"),
        (svg(shield(more='transform="spin(3)"')), "cannot be read"),
        (svg(shield(), 'viewBox="0 0 0 5"'), "viewBox"),
        (svg(shield(), 'width="0"'), "page size"),
        (svg('<g id="a"><use href="#a"/></g>'), "loop of clones"),
        (svg('<use id="a" href="#b"/><use id="b" href="#a"/>'), "loop of clones"),
        (svg("<g>" * 200 + "</g>" * 200), "levels of groups"),
        (svg("<g>" * 5000 + "</g>" * 5000), "levels of groups"),
        (svg("<g/>" * 400_001), "400,000 elements"),
        (svg(CLONE_BOMB), "elements in clones"),
        (svg(f'<image id="a" href="data:{"A" * 10**6}"/>' + '<use href="#a"/>' * 400), "elements in clones"),
        (svg("<style>x " + "g " * 8 + "path {fill:red}</style>" + "<g>" * 99 + "</g>" * 99), "one selector"),
        (svg("<style>" + "g " * 25 + "path {fill:red}</style>"), "style selectors"),
        (svg("<style>" + "g ~ " * 25 + "path {fill:red}</style>"), "style selectors"),
        (svg("<style>" + ":has(" * 25 + "path" + ")" * 25 + " {fill:red}</style>"), "style selectors"),
        (svg("<style>" + "g g g g :is(a, " * 6 + "path" + ")" * 6 + " {fill:red}</style>"), "style selectors"),
        (svg("<text>" + "<tspan>" * 1500 + "a" + "</tspan>" * 1500 + "</text>"), "nested too deeply"),
        (svg(shield(more=f'style="a:{"(" * 9999}"')), "nested too deeply"),
        (svg(shield(more='data-marker-quantity="two"')), 'quantity "two"'),
        (svg(shield(more='data-marker-role="selvedge"')), 'role "selvedge"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(source, cause):
    with pytest.raises(MarkerError, match=cause):
        read(source)


def test_a_long_selector_of_children_is_within_the_limits():
    hidden = "<style>" + "g > " * 25 + "path {display:none}</style>" + "<g>" * 25 + shield(400) + "</g>" * 25
    assert len(read(svg(shield() + hidden)).pieces) == 1


@pytest.mark.parametrize(
    ("limit", "source", "cause"),
    [
        ("FILE_BYTES", gzip.compress(svg(" " * 10_000)), "bytes"),
        ("ATTRIBUTES", svg(shield()), "attributes"),
        ("PATH_NUMBERS", svg(shield()), "numbers in its paths"),
        ("STYLE_RULES", svg("<style>a, b, c, d, e, f {fill: red}</style>"), "style rules"),
        ("SELECTOR_SIZE", svg("<style>a b c {fill: red} d ~ e {fill: red}</style>"), "style selectors"),
        ("PATH_BYTES", svg(shield()), "bytes in one path"),
        ("VERTICES", svg('<circle r="99"/>'), "points"),
        ("FIGURES", svg(lines(*["0,0 h9"] * 9)), "lines and labels"),
        ("PIECES", svg("".join(box(60 * k, 0, 50, 50) for k in range(9))), "pieces"),
        ("CONTACTS", svg("".join(shield(9 * k) for k in range(9))), "lie on each other"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_refuses_what_is_past_it(monkeypatch, limit, source, cause):
    read(source)
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(MarkerError, match=f"more than 5 .*{cause}"):
        read(source)


@pytest.mark.parametrize(
    ("shape", "cause", "drawn"),
    [
        (lines("300,0 L NaN,5", more='id="hem"'), '"hem" has "NaN"', []),
        (lines("300,0 h100 v50 h-100 V0 L9"), "wrong count", [5000]),
        (lines("300,0 h100 v50 h-100 z M500,0 h50 # v50 h-50 z"), '"#', [5000]),
        ('<path d="L5,5 9,0z"/>', "does not start with M", []),
        ('<polygon points="300,0 400,0 400,50 300,50 300,0 undefined,5"/>', "finite number", [5000]),
        (box(300, 0, "inf", 5), "finite length", []),
        (box(300, 0, "5" + " " * 200_000 + "!", 5), "finite length", []),
        (box(300, 0, -5, 5), "negative", []),
        (lines(" ".join(f"{300 + k * k % 397 / 99},{k**3 % 389 / 99}" for k in range(3000)) + "z"), "tangle", []),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_shape_is_drawn_as_far_as_its_error_and_the_rest_is_read(shape, cause, drawn):
    pattern = read(shield() + shape)
    assert areas(pattern) == [*drawn, SHIELD_MM2] and cause in said(pattern)


def test_a_placed_piece_with_a_bad_cut_line_is_refused():
    cut = lines("0,0 h100 v50 h-100 z M9,9 L5", more='data-marker-cut="true"')
    with pytest.raises(MarkerError, match="wrong count"):
        read(f'<g data-marker-piece="Cuff">{cut}</g>')


def test_a_selection_that_is_not_in_the_drawing_is_refused():
    with pytest.raises(MarkerError, match='"sleeve"'):
        read(shield(), selection=("sleeve",))


def test_too_many_pieces_are_refused_before_the_rest_is_read(monkeypatch):
    monkeypatch.setattr(limits, "PIECES", 5)
    with pytest.raises(MarkerError, match="more than 5 pieces"):
        read("".join(shield(300 * k) for k in range(9)) + lines("0,0 L 1e999,5"))


def test_seam_lines_frames_and_marks_are_not_counted_as_pieces(monkeypatch):
    monkeypatch.setattr(limits, "PIECES", 5)
    pieces = (box(x, 20, 90, 90) + box(x + 5, 25, 80, 80) + box(x + 9, 40, 9, 9) for x in range(20, 520, 100))
    assert len(read(box(5, 5, 990, 790) + "".join(pieces)).pieces) == 5


def test_small_rings_count_as_pieces_only_where_they_lie_on_none(monkeypatch):
    monkeypatch.setattr(limits, "PIECES", 5)
    rings = "".join(box(x, 20, 9, 9) for x in range(20, 180, 20))
    assert len(read(rings + shield()).pieces) == 1
    with pytest.raises(MarkerError, match="more than 5 pieces"):
        read(rings)


def test_a_coordinate_next_to_the_smallest_float_is_nought():
    (piece,) = read(lines("0,0 L2.5e-321,0 400,100 0,300z")).pieces
    assert {x for x, _ in piece.outline.exterior.coords} == {0, 400}
