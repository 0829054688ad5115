import pytest

from marker_compact.model.pattern import Cut
from marker_core import MarkerError
from read.sketches import (
    ARROW,
    DASHED,
    PAGE,
    SHIELD_MM2,
    areas,
    box,
    heading,
    layer,
    lines,
    only,
    read,
    said,
    shield,
    text,
)

TURNED = 'transform="rotate(90 {} {})"'


@pytest.mark.parametrize(
    ("marks", "degrees"),
    [
        (lines("50,50 l60,60", more='data-marker-role="grain"') + lines("20,20 v100", more='id="grainline"'), 45),
        (lines("100,150 v-100", more='id="front_grain_line"'), 270),
        (lines("100,50 v100", more='inkscape:label="Fadenlauf"'), 90),
        (layer("Grainlines", lines("50,50 h100")), 0),
        (ARROW + lines("100,50 v100", more='marker-end="url(#tip)"'), 90),
        (ARROW + lines("100,50 v100", more='marker-start="url(#tip)"'), 270),
        (lines("100,50 v100", "95,60 l5,-10 5,10"), 270),
        (lines("100,50 v100", "100,50 l-5,10", "100,50 l5,10"), 270),
        (lines("50,100 h100", "150,96 l10,4 -10,4z"), 0),
        (lines("50,100 l5,-2 v4 l-5,-2 h100 l-5,2 v-4 l5,2"), 0),
        (lines("150,100 h-100 l8,-4 m0,8 l-8,-4"), 180),
        (lines("99,50 h2 v80 h4 l-5,12 -5,-12 h4z", more='fill="#000"'), 90),
        (lines("100,40 v120", "20,170 h60") + text(103, 70, "DROIT FIL", more=TURNED.format(103, 70)), 90),
    ],
)
def test_the_grain_line_is_found_with_its_direction(marks, degrees):
    piece = only(shield() + marks)
    assert heading(piece) == degrees
    assert [marking.points for marking in piece.markings if marking.role == "grain"] == [piece.grain]


@pytest.mark.parametrize(
    "marks",
    [
        lines("100,50 v100"),
        lines("100,50 v100", "95,50 h10", "95,150 h10"),
        lines("100,50 v100") + '<circle cx="100" cy="150" r="3"/>',
        lines("80,0 100,90 120,0"),
        ARROW + lines("20,100 h160", more='marker-end="url(#tip)"') + text(70, 97, "16 cm"),
        ARROW + lines("20,100 h160", more='marker-end="url(#tip)"') + text(50, 97, "Stretch between notches"),
    ],
)
def test_other_lines_are_no_grain(marks):
    assert only(shield() + marks).grain is None


def test_a_groups_name_does_not_name_the_lines_of_its_piece():
    piece = only(f'<g inkscape:label="Notch collar">{shield()}{lines("20,100 h160")}</g>')
    assert (piece.name, [marking.role for marking in piece.markings]) == ("Notch collar", ["line"])


BOTH_ENDS = 'marker-start="url(#tip)" marker-end="url(#tip)"'


@pytest.mark.parametrize(
    "mark",
    [
        lines("0,20 v100", more='data-marker-role="fold"'),
        lines("0.5,-10 v170", more='id="back_fold_line"'),
        ARROW + lines("5,30 h15 v90 h-15", more=BOTH_ENDS),
        lines("1,30 h19 v90 h-19", "7,27 l-6,3 6,3", "7,117 l-6,3 6,3"),
        lines("0,30 h20 v90 h-20") + text(24, 40, "Stoffbruch", more=TURNED.format(24, 40)),
        ARROW + lines("2,30 c20,0 20,0 20,15 v60 c0,15 0,15 -20,15", more=BOTH_ENDS),
        text(5, 30, "Centre front fold", more=TURNED.format(5, 30)),
        text(5, 30, "Place on fold", more=TURNED.format(5, 30)),
        lines("0,0 v150", more=DASHED) + text(60, 80, "Cut 1 on fold"),
    ],
)
def test_a_fold_mark_gives_the_edge_that_it_points_at(mark):
    piece = only(shield() + mark)
    assert [sorted(fold) for fold in piece.folds] == [[(0, 0), (0, 150)]]
    assert piece.cuts == (Cut(on_fold=True),) and piece.grain is None


def test_a_piece_may_have_two_folds():
    assert len(only(box(0, 0, 200, 100) + lines("0,0 v100", "0,0 h200", more='class="fold"')).folds) == 2


def test_a_fold_line_across_a_band_is_where_it_is_pressed():
    piece = only(box(0, 0, 400, 80) + lines("0,40 h400", more='id="fold_line"') + text(20, 36, "Fold line"))
    assert (piece.folds, piece.cuts) == ((), ())


def test_a_stated_fold_on_no_edge_is_handed_on_as_drawn():
    assert only(shield() + lines("90,20 v100", more='data-marker-role="fold"')).folds == (((90, 20), (90, 120)),)


def test_a_label_above_the_hem_marks_no_fold_there():
    piece = only(box(0, 0, 200, 300) + text(50, 270, "Back", "Cut 1", "on fold"))
    assert (piece.folds, piece.cuts) == ((), (Cut(on_fold=True),))


def test_markings_are_told_apart_for_the_cutter():
    marks = box(10, 10, 280, 180, DASHED) + lines(
        "50,8 v-10", "100,0 v5 m-2,0 h4", "150,0 l3,6 3,-6", "300,50 l-90,9 90,9"
    )
    marks += '<circle cx="200" cy="60" r="2"/><circle cx="10" cy="99" r="2"/>' + text(50, 100, "Bib")
    found = {}
    for marking in only(box(0, 0, 300, 200) + marks).markings:
        found.setdefault(marking.role, []).append(marking)
    assert {role: len(markings) for role, markings in found.items()} == {
        "label": 1,
        "seam": 1,
        "notch": 4,
        "drill": 1,
        "line": 1,
    }
    notches = [[pytest.approx(point) for point in notch.points] for notch in found["notch"]]
    assert notches == [[(50, -2), (50, 8)], [(100, 0), (100, 5)], [(153, 0), (153, 6)], [(10, 99)]]
    assert (found["drill"][0].points, found["drill"][0].size) == (((200, 60),), pytest.approx(4, abs=0.01))
    assert (found["label"][0].text, found["label"][0].points[0], found["label"][0].size) == ("Bib", (50, 100), 10)


@pytest.mark.parametrize(
    ("body", "name"),
    [
        (f'<g data-marker-name="Yoke" inkscape:label="Other">{shield()}</g>', "Yoke"),
        (shield(more='inkscape:label="Yoke"') + text(20, 50, "Other"), "Yoke"),
        (f"<g><title>Yoke</title>{shield()}</g>", "Yoke"),
        (shield(more='id="a" inkscape:label="cut line"') + text(20, 50, "7", "Yoke", "Cut 2", "Size 38"), "Yoke"),
        (shield() + text(20, 50, "Any Patterns", size=6) + text(20, 90, "Yoke (cut 2)", size=14), "Yoke"),
        (shield(50, 50) + text(60, 44, "Yoke"), "Yoke"),
        ('<g id="yoke_group">' + shield(more='id="path12"') + "</g>", "yoke"),
        (shield(more='id="Yoke_x2F_back_1_"'), "Yoke/back"),
        (
            shield() + '<text y="50" font-size="9"><tspan x="20 26">Yo</tspan><tspan x="31" y="50">ke</tspan></text>',
            "Yoke",
        ),
        (shield() + text(20, 50, "Cu") + text(32, 50, "ﬀ"), "Cuff"),
        (
            shield() + '<flowRoot><flowRegion><rect x="20" y="20"/></flowRegion><flowPara>Yoke</flowPara></flowRoot>',
            "Yoke",
        ),
        (shield() + '<path aria-label="Yoke" fill="#000" stroke="none" d="M20,50 h5 v9z m9,0 h5 v9z"/>', "Yoke"),
        (shield() + text(20, 50, "Gathered skirt"), "Gathered skirt"),
        (shield() + text(20, 50, "Gather between notches"), "Piece 1"),
        (shield(), "Piece 1"),
    ],
)
def test_a_piece_is_named_by_its_label_title_text_or_id(body, name):
    assert only(body).name == name


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ("", [Cut("fabric", 2, True), Cut("lining", 1)]),
        ('data-marker-quantity="3"', [Cut("fabric", 3, True), Cut("lining", 3)]),
        ('data-marker-pair="false"', [Cut("fabric", 2), Cut("lining", 1)]),
        ('data-marker-material="lining" data-marker-pair="true"', [Cut("lining", 2, True)]),
        (
            'data-marker-material="Silk" data-marker-fold="true" data-marker-bias="true"',
            [Cut("Silk", 2, True, True, True)],
        ),
    ],
)
def test_attributes_win_over_the_label(attributes, expected):
    label = text(20, 50, "Cut 2", "Cut 1 lining")
    assert list(only(shield(more=attributes) + label).cuts) == expected
    assert list(only(f"<g {attributes}>{shield()}{label}</g>").cuts) == expected


def test_what_is_printed_on_every_piece_is_the_name_of_none():
    names = ["Front", "Back", "Sleeve"]
    body = (
        shield(300 * k) + text(300 * k + 9, 50, "Any Top", size=20) + text(300 * k + 9, 99, names[k]) for k in range(3)
    )
    assert [piece.name for piece in read("".join(body)).pieces] == names


def test_a_layers_rules_hold_for_its_pieces():
    pieces = read(layer("a", shield() + shield(300, more='data-marker-tilt="1"'), 'data-marker-tilt="3"')).pieces
    assert [piece.settings for piece in pieces] == [{"tilt": "3"}, {"tilt": "1"}]


def test_a_cut_list_may_be_in_the_pieces_name():
    piece = only(shield(more='inkscape:label="Sleeve, cut 2"'))
    assert (piece.name, piece.cuts) == ("Sleeve", (Cut("fabric", 2, True),))


def test_match_points_flaws_bolts_and_locks_are_handed_on():
    pattern = read(
        box(0, 0, 900, 700, 'data-marker-bolt="lining" data-marker-gap="3"')
        + shield(more='sodipodi:insensitive="true"')
        + '<circle data-marker-match="" cx="50" cy="60" r="2"/>'
        + box(150, 20, 100, 50, 'data-marker-flaw="true"')
        + lines("500,0 v100", more='data-marker-flaw="true"')
    )
    (piece,), (bolt,) = pattern.pieces, pattern.bolts
    assert piece.locked
    assert [(mark.role, mark.points, mark.text, mark.kind) for mark in piece.markings] == [
        ("match", ((50, 60),), "", "both")
    ]
    assert (bolt.bounds, bolt.settings) == ((0, 0, 900, 700), {"bolt": "lining", "gap": "3"})
    assert [round(flaw.outline.area) for flaw in pattern.flaws] == [5000, 101]


def graded(names):
    layers = (layer(name, box(0, 0, 200 + 10 * at, 300)) for at, name in enumerate(names))
    return "".join(layers) + layer("Text", text(20, 50, "Front", "Cut 2") + lines("99,99 v99", more='id="grain"'))


@pytest.mark.parametrize("names", [("S", "M", "L"), ("Size S", "Size M", "Size L"), ("Größe S", "Taille M", "maat_L")])
def test_a_layer_a_size_gives_the_middle_size_and_says_so(names):
    pattern = read(graded(names))
    assert [(piece.size, piece.name, piece.outline.area) for piece in pattern.pieces] == [("M", "Front", 63_000)]
    assert [piece.size for piece in pattern.unselected] == ["S", "L"] and "--size" in said(pattern)


def test_each_size_that_is_cut_gets_the_label_and_grain_that_all_share():
    small, large = read(graded(("36", "38", "40")), sizes={"36": 1, "40": 2}).pieces
    assert [(piece.size, piece.name, heading(piece)) for piece in (small, large)] == [
        ("36", "Front", 90),
        ("40", "Front", 90),
    ]
    assert not {part.element for part in small.parts} & {part.element for part in large.parts}


def test_sizes_may_share_an_edge_that_is_on_no_sizes_layer():
    body = (
        layer("Size 1", lines("0,0 h200 v300 h-200"))
        + layer("Size 2", lines("0,0 h220 v300 h-220"))
        + lines("0,0 v300")
    )
    assert areas(read(body, sizes={"1": 1, "2": 1})) == [60_000, 66_000]


def test_numbered_pages_are_no_sizes():
    assert areas(read(layer("1", shield()) + layer("2", shield(300)))) == [SHIELD_MM2] * 2


def test_a_size_that_is_not_drawn_is_refused_with_those_that_are():
    with pytest.raises(MarkerError, match=r'no size "XL".*"S", "M" and "L"'):
        read(graded("SML"), sizes={"XL": 1})


def test_pieces_that_state_sizes_are_all_cut_unless_one_size_is_the_sample():
    body = shield(more='data-marker-size="S"') + shield(300, more='data-marker-size="L"')
    assert len(read(body).pieces) == 2
    assert [piece.size for piece in read(body, PAGE + ' data-marker-sample-size="L"').pieces] == ["L"]


def test_seamly2d_states_its_pieces():
    def piece(size, width):
        return (
            f'<g data-type="piece" data-name="Front" data-size="{size}" data-quantity="2" data-on-fold="true" '
            f'data-grainline-angle="90"><g data-type="seamline">{box(10, 10, width - 20, 280)}</g>'
            f'<g data-type="cutline">{box(0, 0, width, 300)}</g><g data-type="notch"><path d="M0,0 Z"/><path d=""/></g>'
            f'<g data-type="cut_path">{box(50, 50, 20, 50)}</g></g>'
        )

    found = only(f'<g data-type="pattern" data-base-size="40">{piece(36, 200)}{piece(38, 210)}{piece(40, 220)}</g>')
    assert (found.name, found.size, found.outline.area, heading(found)) == ("Front", "40", 65_000, 270)
    assert found.cuts == (Cut("fabric", 2, True, True),)


def test_letters_drawn_as_shapes_are_neither_cut_nor_drilled():
    letter = "a5,5 0 0 1 10,0" + " l-0.2,1" * 10 + " h-6z"
    word = lines(" M".join(f"{x},50 {letter}" for x in range(140, 240, 12)), more='fill="blue" stroke="blue"')
    pattern = read(f'<g id="Back">{shield()}{word}</g>{shield(400)}')
    assert [piece.name for piece in pattern.pieces] == ["Back", "Piece 2"] and not pattern.ignored
    assert {marking.role for marking in pattern.pieces[0].markings} == {"line"}
    assert "cut lists were not read" in said(pattern)


def test_a_notch_in_many_strokes_is_one_notch():
    piece = only(shield() + lines("50,0 v3 M50,3 l1,1 M51,4 l1,0.5 M52,4.5 l1,-0.5 M53,4 l1,-1 M54,0 v3"))
    assert [(marking.role, marking.points[0]) for marking in piece.markings] == [("notch", pytest.approx((52, 0)))]


def arrow(run, heads=BOTH_ENDS):
    return lines(run, more=heads)


def headings(body):
    return [heading(piece) for piece in read(ARROW + body).pieces]


def test_two_headed_grain_lines_all_point_down_however_they_were_drawn():
    runs = ["100,40 v100", "400,140 v-100", "750,80 h-100", "140,440 l-80,-80"]
    assert headings(shield() + shield(300) + shield(600) + shield(0, 300) + "".join(map(arrow, runs))) == [
        90,
        90,
        0,
        45,
    ]


def test_two_headed_grain_lines_follow_the_one_headed_ones():
    up = arrow("100,140 v-100", 'marker-end="url(#tip)"')
    assert headings(shield() + up + shield(300) + arrow("400,40 v100")) == [270, 270]


@pytest.mark.parametrize(("transform", "degrees"), [("rotate(180)", 270), ("rotate(90)", 180), ("scale(-1 1)", 90)])
def test_a_piece_that_was_turned_with_its_label_keeps_its_top(transform, degrees):
    piece = shield() + arrow("100,140 v-100") + text(20, 50, "Front")
    assert headings(f'<g transform="{transform}">{piece}</g>') == [degrees]


def test_a_label_that_was_turned_to_fit_turns_no_grain():
    assert headings(
        shield() + arrow("100,40 v100") + text(30, 120, "Front", more='transform="rotate(-90 30 120)"')
    ) == [90]


def test_sewing_instructions_are_neither_names_nor_folds():
    piece = only(shield(more='inkscape:label="flap_group"') + text(9, 50, "Press along the fold", size=5))
    assert (piece.name, piece.cuts) == ("flap", ())
    assert only(shield() + text(9, 50, "Once the zip is in, trim both ends", size=5)).name == "Piece 1"


def test_a_stretch_arrow_across_the_grain_line_leaves_it_the_grain():
    assert headings(shield() + arrow("100,30 v100") + arrow("40,80 h120") + text(45, 77, "stretch")) == [90]
