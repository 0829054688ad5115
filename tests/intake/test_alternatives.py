"""Which names are those of alternatives. The sets of names are model-labelled."""

import pytest
import shapely

from marker_compact.intake.alternatives import with_alternatives
from marker_compact.model.pattern import Marking, PatternPiece, PieceId
from marker_compact.order.alternatives import sets_among


def choices_among(names, growth=10):
    """For each set, the names that each choice cuts. A label follows its name after a slash."""
    pieces = []
    for number, text in enumerate(names.split("; ")):
        name, *label = text.split(" / ")
        marks = tuple(Marking("label", ((0, 0), (1, 0)), line) for line in label)
        outline = shapely.box(0, 0, 100, 200 + growth * number)
        pieces.append(PatternPiece(PieceId("top", str(number)), name, outline, markings=marks))
    sets = sets_among(with_alternatives(pieces, ()))
    return {each.subject: {id: [one.name for one in each.cut_under(id)] for id in each.choices} for each in sets}


@pytest.mark.parametrize(
    ("names", "subject", "choices"),
    [
        ("Front; Short sleeve; Long sleeve", "sleeve", "short long"),
        ("SLEEVE (SHORT); SLEEVE (3/4); Sleeve - long", "sleeve", "short 3-4 long"),
        ("Sleeve; Cap sleeve", "sleeve", "plain cap"),
        ("FULLSLEEVE; SHORTSLEEVE", "sleeve", "full short"),
        ("sleeveShort; sleeve_long", "sleeve", "short long"),
        ("Front V-neck; Front crew neck; Back", "body", "v-neck crew-neck"),
        ("Pocket; PocketRound", "pocket", "plain round"),
        ("Hood A; Hood B", "hood", "a b"),
        ("Hood 1; Hood 2; Hood 3", "hood", "1 2 3"),
        ("Bunny hood; Dragon hood; Fox hood; Hood lining", "hood", "bunny dragon fox"),
        ("Flap View A; Flap View B", "flap", "view-a view-b"),
        ("Collar option 1; Collar option 2", "collar", "option-1 option-2"),
        ("Yoke / Yoke, option 1; Yoke / Yoke, option 2", "yoke", "option-1 option-2"),
        ("Hood (view A); Collar (view B); Front", "view", "view-a view-b"),
        ("Front; Belt (optional)", "optional-belt", ""),
        ("Ärmel kurz; Ärmel lang", "sleeve", "kurz lang"),
        ("Kurzarm; Langarm", "sleeve", "kurzarm langarm"),
        ("Manche courte; Manche longue", "sleeve", "courte longue"),
        ("Manga corta; Manga larga", "sleeve", "corta larga"),
        ("Korte mouw; Lange mouw", "sleeve", "korte lange"),
        ("Рукав короткий; Рукав длинный", "sleeve", "korotkii dlinnyi"),
        ("半袖; 長袖", "sleeve", "ban zhang"),
    ],
)
def test_alternatives_are_one_set(names, subject, choices):
    assert {subject: list(own) for subject, own in choices_among(names).items()} == {subject: choices.split()}


@pytest.mark.parametrize(
    "names",
    [
        "Upper sleeve; Under sleeve; Top sleeve; Sleeve; Sleeve cap; Sleeve placket; Sleeve lining",
        "Left front; Right front; Side front; Centre front; Front; Front facing",
        "Collar; Collar stand; Under collar; Collar interfacing",
        "Pocket; Pocket bag; Chest pocket; Hip pocket; Long pocket; Short pocket",
        "Hood side; Hood centre; Hood; Hood facing",
        "Long strap; Short strap; Long side; Short side; Long tie; Short tie",
        "Sleeve 1; Sleeve 2; Collar 1; Collar 2; Front A; Front B; Panel A; Panel B; Piece 1; Piece 2; Piece 3",
        "Long sleeve; Short skirt; Front",
        "Front / Version 2; Back / Version 2",
        "Front / Cut here for option 1; Sleeve / Hem for option 2",
        "Front / Views A and B; Back / Views A and B",
        "Oberärmel; Unterärmel; Manica superiore; Manica inferiore; Manica",
    ],
)
def test_pieces_that_are_sewn_together_are_no_alternatives(names):
    assert choices_among(names) == {}


def test_two_lettered_sleeves_of_one_area_are_a_left_and_a_right():
    assert choices_among("Sleeve A; Sleeve B", growth=0) == {}


def test_a_cuff_goes_with_the_sleeve_that_it_names_and_one_that_names_none_with_all():
    found = choices_among("Short sleeve; Long sleeve; Long sleeve cuff; Sleeve placket")
    assert found == {"sleeve": {"short": ["Short sleeve"], "long": ["Long sleeve", "Long sleeve cuff"]}}


def test_the_length_of_the_body_is_chosen_apart_from_that_of_the_sleeve():
    found = choices_among("Front short; Front long; Back short; Back long; Short sleeve; Long sleeve")
    assert found["body"] == {"short": ["Front short", "Back short"], "long": ["Front long", "Back long"]}
    assert found["sleeve"] == {"short": ["Short sleeve"], "long": ["Long sleeve"]}


def test_no_choice_leaves_the_garment_without_a_back():
    assert choices_among("Front short; Front long; Back long") == {
        "body": {"short": ["Front short"], "long": ["Front long"]}
    }
    assert len(choices_among("Front V neck; Front round neck; Back short; Back long")) == 2
