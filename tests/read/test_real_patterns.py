import json
from collections import Counter

import pytest

from read.sketches import REPOSITORY, about, areas, ids, read, said, shared

DATA = REPOSITORY.parent / "shared" / "data"
FILES = [
    f"{folder}/{name}"
    for folder in ("awkward", "patterns")
    if (listing := DATA / folder / "expected.json").exists()
    for name in json.loads(listing.read_text())
] or ["patterns/expected.json"]


def expected(path):
    folder, name = path.split("/")
    return json.loads(shared(f"{folder}/expected.json"))[name]


@pytest.mark.parametrize("path", FILES)
def test_every_area_is_found_and_no_other(path):
    assert areas(read(shared(path))) == about(*expected(path)["areas_mm2"], rel=0.01)


@pytest.mark.parametrize("path", [path for path in FILES if "freesewing" in path])
def test_freesewings_labels_give_its_own_cut_lists(path):
    pieces = {name: piece for piece in read(shared(path)).pieces for name in ids(piece)}
    for part, facts in expected(path)["parts"].items():
        piece = pieces[f"fs-stack-{part}-part-{part}"]
        wanted = Counter(
            (
                material,
                line["cut"],
                line["cut"] > 1 and not line["identical"],
                bool(line["onFold"] or facts["fold_mark"]),
            )
            for material, lines in facts["cut_list"].items()
            for line in lines
        )
        assert Counter((cut.material, cut.quantity, cut.mirrored, cut.on_fold) for cut in piece.cuts) == wanted
        assert len(piece.folds) == facts["fold_mark"]


def test_a_hat_on_three_stacked_pages_gives_its_pieces_and_one_whole_band():
    pieces = {piece.name: piece for piece in read(shared("patterns/inkscape_shark_hat.svg")).pieces}
    counts = {name: piece.cuts[0].quantity for name, piece in pieces.items() if piece.cuts}
    assert counts == {"Shark Crown": 6, "Shark Fin": 2, "Shark Tail": 2, "Shark Band": 2}
    assert len(pieces["Shark Band"].folds) == 1 and len(pieces) == 7


def test_a_harness_gives_its_cloth_and_webbing_but_not_its_buckles():
    pattern = read(shared("patterns/inkscape_harness_yoke.svg"))
    assert areas(pattern) == about(2540, 2540, 5080, 11_176, 11_176, 16_000, 84_030, 84_030, 84_030)


def test_a_circle_skirt_asks_whether_its_waist_is_cut_away():
    source = shared("patterns/inkscape_half_circle_skirt.svg")
    assert "--holes" in said(read(source))
    assert areas(read(source, holes=True)) == about(138_976, 527_150)
