"""Which layers ink is in, by a PDF's memberships and visibility expressions."""

import pytest

from read.formats.pdf.objects import POCKET, decoded, form, written
from read.formats.pdf.pdfs import SIZE_LAYERS, asked, assert_is_the_pattern, in_layers, pdf, read, sheet

NAMES = ["Size S", "Size M", "Size L", "Notes", "Extras", "Yoke"]
S, M, L, NOTES, EXTRAS, YOKE = (f"{10 + at} 0 R" for at in range(len(NAMES)))
GROUPS = [f"<</Type /OCG /Name ({name})>>" for name in NAMES]
VIEW = f"/OFF [{EXTRAS} {S}] /Order [{S} {M} {L} {NOTES} {EXTRAS} [{YOKE}]]"
CATALOG = f"/OCProperties <</OCGs [{S} {M} {L} {NOTES} {EXTRAS} {YOKE}] /D <<{VIEW}>> >>"
RULES = {
    f"/OCGs [{S} {M}]": ["Size S", "Size M"],
    f"/OCGs {L}": ["Size L"],
    f"/OCGs [{M} {NOTES}] /P /AllOn": ["Size M/Notes"],
    f"/OCGs [{S}] /P /AllOff": ["Size M", "Size L"],
    f"/OCGs [{S} {M}] /P /AnyOff": [""],
    f"/OCGs [{NOTES}] /P /AnyOff": ["Hidden"],
    f"/OCGs [{NOTES} {EXTRAS}]": [""],
    f"/OCGs [{YOKE}]": ["Yoke"],
    f"/OCGs [{S}] /VE [/And {L}]": ["Size L"],
    f"/VE [/And {NOTES} [/Or {S} {L}]]": ["Size S/Notes", "Size L/Notes"],
    f"/VE [/And {M} [/Not {L}]]": ["Size M"],
    f"/VE [/Not {EXTRAS}]": [""],
    "/OCGs [null]": [""],
}


def layers_of(drawn, monkeypatch, *objects, **parts):
    page, questions = decoded(written(drawn, *GROUPS, *objects, catalog=CATALOG, **parts), monkeypatch)
    assert questions == []
    return ["/".join(layer.name for layer in line.pen.layers) for line in page.lines]


@pytest.mark.parametrize("rule", RULES)
def test_ink_is_in_each_size_with_which_it_shows(rule, monkeypatch):
    resources = f"/Properties <</X <</Type /OCMD {rule}>> >>"
    assert layers_of(f"/OC /X BDC {POCKET} S EMC", monkeypatch, resources=resources) == RULES[rule]


def test_a_form_and_an_annotation_have_their_layers(monkeypatch):
    shared = form(f"{POCKET} S", f"/OC <</Type /OCMD /OCGs [{M} {L}]>>")
    stamp = f"/Annots [<</Subtype /Stamp /Rect [0 0 740 780] /OC {S} /AP <</N 17 0 R>> >>]"
    found = layers_of(
        "/X Do", monkeypatch, shared, form(f"{POCKET} S"), resources="/XObject <</X 16 0 R>>", entries=stamp
    )
    assert found == ["Size M", "Size L", "Size S"]


@pytest.mark.parametrize(("hidden", "taken"), [(SIZE_LAYERS[:2], "L"), (SIZE_LAYERS[1:], "S"), (SIZE_LAYERS, "M")])
def test_the_size_that_was_left_on_is_taken_for_now(hidden, taken):
    assert_is_the_pattern(pattern := read(pdf(sheet(in_layers()), layers=SIZE_LAYERS, hidden=hidden)), taken)
    assert asked(pattern) == ["size"]
