import pytest

from marker_compact.model.pattern import Cut
from read.sketches import ARROW, DASHED, box, heading, layer, lines, only, read, shield, text

PAIR = Cut("fabric", 2, True)
HEADS = 'marker-start="url(#tip)" marker-end="url(#tip)"'


def labelled(*labels, more=""):
    return "".join(
        shield(300 * at, more=more) + text(300 * at + 9, 50, *label.split("|"), size=5)
        for at, label in enumerate(labels)
    )


def outcomes(body, of=lambda piece: piece.cuts):
    """For each choice of the one question, what the pieces then are."""
    (question,) = read(body).questions
    answered = {choice.id: read(body, answers={question.id: choice.id}) for choice in question.choices}
    assert all(
        pattern.questions[0].answered and pattern.questions[0].id == question.id for pattern in answered.values()
    )
    return question, {choice: [of(piece) for piece in pattern.pieces] for choice, pattern in answered.items()}


def test_an_either_or_label_is_a_question_and_each_answer_is_carried_out():
    question, cuts = outcomes(labelled("Back|Cut 1 on fold or cut 2"))
    assert (question.id, question.kind, question.pieces, question.taken) == (
        "cut_list-back",
        "cut_list",
        ("Back",),
        "1-fold",
    )
    assert cuts == {"1-fold": [(Cut(on_fold=True),)], "2": [(PAIR,)]}


def test_a_lone_wrong_side_up_is_the_mirror_image_and_like_doubts_are_one_question():
    question, cuts = outcomes(labelled("Drape|Cut 1 WSU", "Sash|Cut 1 WSU", "Front|Cut 1 right side up"))
    assert question.pieces == ("Drape", "Sash")
    assert cuts[question.taken] == [(Cut(wrong_side_up=True),)] * 2 + [(Cut(),)]
    assert cuts["1"] == [(Cut(),)] * 3


def test_one_view_is_chosen_for_the_whole_garment():
    body = labelled("Front|View A: cut 2, View B: cut 1", "Frill|View B only|Cut 4", "Back|Cut 2")
    _, counts = outcomes(body, lambda piece: piece.cuts[0].quantity)
    assert counts == {"a": [2, 0, 2], "b": [1, 4, 2], "other": [0, 0, 2]}


def test_numbers_in_an_unknown_language_are_one_question():
    _, counts = outcomes(labelled("Kol|Kes 2", "Cep|Kes 4"), lambda piece: sum(cut.quantity for cut in piece.cuts) or 1)
    assert counts == {"no": [1, 1], "yes": [2, 4]}
    assert not read(labelled("Spike 2", "Front|Cut 2")).questions


@pytest.mark.parametrize(
    ("label", "stated"),
    [
        ("Cut 1 or 2", 'quantity="2"'),
        ("View A cut 2|View B cut 1", 'cuts="fabric: 1"'),
        ("Cut 1 wrong side up", 'wrong-side-up="false"'),
        ("Cut 2 main or lining", 'material="silk"'),
        ("Cut 1 on folded fabric", 'fold="true"'),
    ],
)
def test_a_stated_attribute_settles_the_doubt(label, stated):
    assert read(labelled(label)).questions
    assert not read(labelled(label, more=f"data-marker-{stated}")).questions


def test_a_piece_that_is_not_selected_raises_no_question():
    assert not read(labelled("Front|Cut 2", "Back|Cut 1 or 2"), selection=("Front",)).questions


def test_a_missing_allowance_is_added_only_on_request():
    body = labelled("Front|Add 1.5 cm seam allowance", "Back", "Cuff|Seam allowance included")
    question, added = outcomes(body, lambda piece: piece.allowance)
    assert (question.kind, question.taken) == ("allowance", "as-drawn")
    assert added == {"as-drawn": [0, 0, 0], "add": [15, 0, 0], "add-to-all": [15, 15, 0]}


def test_a_note_on_the_page_is_about_every_piece_that_shows_no_seam_line():
    body = shield() + box(300, 0, 200, 200) + box(310, 10, 180, 180, DASHED) + text(20, 500, "Schnitt ohne Nahtzugabe")
    _, added = outcomes(body, lambda piece: piece.allowance)
    assert added == {"as-drawn": [0, 0], "10mm": [10, 0], "15mm": [15, 0], "6mm": [6.35, 0]}


@pytest.mark.parametrize("caption", ["Greatest stretch", "Dehnrichtung", "Cross grain", "伸びる方向"])
def test_the_grain_is_at_right_angles_to_a_stretch_arrow(caption):
    piece = only(ARROW + shield() + lines("20,100 h160", more=HEADS) + text(50, 97, caption) + text(20, 30, "Cut 1"))
    assert (heading(piece), piece.cuts) == (90, (Cut(),))


def test_a_grain_line_that_lies_across_a_band_is_not_turned_again_unasked():
    band = box(0, 0, 600, 80) + text(20, 30, "Cut 1 on the cross grain")
    assert only(band + lines("300,50 h200", more='id="grain"')).cuts == (Cut(cross_grain=True),)
    question, cuts = outcomes(band + lines("300,10 v60", more='id="grain"'))
    assert (question.taken, cuts) == ("1", {"1": [(Cut(),)], "1-cross-grain": [(Cut(cross_grain=True),)]})


def test_arrows_that_disagree_are_a_grain_question():
    question, headings = outcomes(ARROW + shield() + lines("100,20 v150", "20,60 h120", more=HEADS), heading)
    assert (question.kind, headings) == ("grain", {"longest": [90], "other": [0]})


def test_a_label_is_read_from_top_to_bottom_whatever_its_order_in_the_file():
    label = [text(20, y, words) for y, words in ((62, "Cut 2"), (86, "Cut 1"), (74, "Interfacing"), (50, "Fabric"))]
    assert only(shield() + "".join(label)).cuts == (PAIR, Cut("interfacing"))


def test_a_layer_or_a_name_may_give_the_material():
    assert only(layer("Lining", labelled("Front|Cut 2"))).cuts == (Cut("lining", 2, True),)
    assert only(layer("Lining", labelled("Front|Cut 2 main"))).cuts == (PAIR,)
    assert only(shield(more='id="back_lining"')).cuts == (Cut("lining"),)


def test_a_fold_that_is_written_across_the_middle_is_no_half():
    pattern = read(box(0, 0, 400, 80) + lines("0,40 h400") + text(200, 37, "Fold") + text(20, 70, "Cut 2"))
    assert (pattern.pieces[0].cuts, pattern.questions) == ((PAIR,), ())


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("AB14C - AB10C|SIDE BACK|WRAP DRESS", "SIDE BACK"),
        ("前身頃2枚", "前身頃"),
        ("Размер 44|Спинка - 1 дет.", "Спинка"),
    ],
)
def test_a_name_is_told_from_codes_sizes_and_counts(label, name):
    assert only(labelled(label)).name == name
