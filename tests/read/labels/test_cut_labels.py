import json
import random
import re
from pathlib import Path

import pytest

from marker_compact.model.pattern import Cut
from marker_compact.read.labels import lexicon, words
from marker_compact.read.labels.cut_lists import Surroundings, freesewing_cuts, label_views, read_label
from marker_compact.read.marks.allowance import allowance_note
from read.sketches import shared


def cuts(short):
    """From "2m lining; 1f": the quantity, then m for mirrored, f on the fold, b bias, c cross grain, w turned over."""
    found = []
    for line in filter(None, short.split("; ")):
        code, _, material = line.partition(" ")
        found.append(Cut(material or "fabric", int(code.rstrip("mfbcw")), *(way in code for way in "mfbcw")))
    return tuple(found)


LABELS = {
    "2m": [
        "Cut 2", "Cut 2 mirrored", "CUT X2 PAIR", "2x", "2×", "x2", "2x Mirror", "Cut 1 pair", "cut two", "Cut2",
        "Cut 2 (1 pair)", "Cut: 2", "Sleeve (cut 2)", "2X FABRIC", "Qty: 2", "1 pair", "Cut 2 self", "Cut 2 x",
        "2x zuschneiden", "2 x gegengleich zuschneiden", "Zuschnitt: 2x Oberstoff", "zweimal zuschneiden", "2-mal",
        "Couper 2 fois", "Couper x2 en miroir", "À couper 2x dans le tissu", "Cortar 2 veces", "Corte 2 en espejo",
        "2x knippen", "Knip 2 gespiegeld", "2 keer knippen", "Cut 2 / Couper 2", "Cut 2|2x zuschneiden",
        "Pocket 10 x 12 cm|Cut 2", "Cut 2|Do not cut on fold", "Size 38 cut 2", "Piece 3 cut 2", "3 - Sleeve x2",
        "Cut 2|1 cm seam allowance", "Cut 2 in main fabric", "Front 1 Cut 2", "2 pcs", "2 Stück", "Cut|2",
        "Cut 1 left, 1 right", "Cut 1 + 1 reversed", "1x links und 1x rechts", "x2 (flip)", "Cut 2 - Fabric A",
    ],
    "1f": [
        "cut 1 on fold", "Cut 1|on the fold", "Cut one on fold", "Cut on fold", "1x im Stoffbruch", "1 x im Bruch",
        "Couper 1 fois au pli", "Couper 1x sur la pliure", "Cortar 1 al doblez", "Cortar 1 vez en el doblez",
        "1x aan de stofvouw", "Knip 1 op de vouw", "CUT X1 ON FOLD", "Back|Cut 1|Place on fold",
        "Cut 1 (fold)", "Cut 1 on the centre fold", "Cut 1 on crosswise fold", "Cortar 1 a lomo", "Cut 1 on|fold",
    ],
    "1b": ["Cut 1 on the bias", "1x im schrägen Fadenlauf", "Couper 1 dans le biais", "Cortar 1 al bies"],
    "4m": ["Cut 2 pairs", "Cut 4", "2 Paar zuschneiden", "Couper 2 paires"],
    "2": ["Cut 2 identical", "Cut 2, not mirrored", "2x gleich zuschneiden", "Cortar 2 iguales"],
    "3": ["Cut 3"],
    "2m lining": [
        "Cut 2 lining", "Cut 2|Lining", "Front lining|Cut 2", "2x Futter", "Couper 2 en doublure", "Cortar 2 de forro",
        "2x voering", "Lining: cut 2", "Cut 2 from lining fabric", "Canvas bag, cut 2 lining",
    ],
    "2m; 1 interfacing": [
        "Cut 2 fabric, 1 interfacing", "Cut 2 self + cut 1 interfacing", "Cut 2|Cut 1 interfacing",
        "Fabric: cut 2, interfacing: cut 1", "2x Oberstoff, 1x Einlage", "Couper 2 tissu et 1 entoilage",
        "2x Stoff, 1x Vlies", "Main: 2, interfacing: 1", "Cut 2|Fabric|Cut 1|Interfacing",
        "Fabric:|Cut 2|Interfacing:|Cut 1", "Cut 2 from fabric|and 1 from interfacing",
    ],
    "2m; 2m lining": ["Cut 2 from fabric and lining", "Cut 2 main / 2 lining"],
    "2m fabric b": ["Cut 2 Fabric B"],
    "1 denim": ["Cut 1 from denim"],
    "": [
        "Front", "10 x 5 cm", "4“ x 2“", "2 x 4", "Size 2XL", "Size 2X", "Cut 2 cm strips", "Cut 1/2 inch off",
        "Cut the undercollar smaller", "Fold line", "Cut here", "Box 2", "10cm x 5cm",
        "Press along the fold",
    ],
}  # fmt: skip


@pytest.mark.parametrize(("label", "short"), [(label, short) for short, labels in LABELS.items() for label in labels])
def test_a_label_is_read_as_a_sewist_reads_it(label, short):
    assert read_label(label.split("|")).cuts == cuts(short)


@pytest.mark.parametrize(
    ("label", "short"),
    [
        ("Cut 2 from main fabric", "2"),
        ("Cut 1 from main fabric|Cut 1 from main fabric|Cut 4 mirrored from ribbing", "1; 1; 4m ribbing"),
        ("Cut 1 on the fold, and on bias from lining", "1fb lining"),
        ("Cut 1 from alternative fabric 1", "1 alternative fabric 1"),
        ("Cut 1 from alternative fabric #2", "1 alternative fabric #2"),
        ("Cut 1 from specialty fabric (see the notes)", "1 specialty fabric"),
        ("plugin-annotations:cut,2,plugin-annotations:from,plugin-annotations:lining,", "2 lining"),
        ("Couper 1 plié dans le biais de Doublure", "1fb lining"),
        ("Knip 1 folded on the bias uit Hoofd stof", "1fb"),
        ("Cortar 2 de Tejido acanalado", "2 ribbing"),
        ("Schneide 2 gespiegelt aus Hauptstoff", "2m"),
        ("Couper 1 au pli dans doublure", "1f lining"),
        ("Couper 2 en miroir de tissu principal", "2m"),
        ("Cortar 2 reflejado de tela principal", "2m"),
        ("Knip 2 gespiegeld uit tussenvoering", "2m interfacing"),
        (
            "plugin-annotations:cut 2 plugin-annotations:mirrored plugin-annotations:from plugin-annotations:lining",
            "2m lining",
        ),
        (
            "plugin-annotations:cut 1 plugin-annotations:onFoldAndBias plugin-annotations:from plugin:fabric",
            "1fb",
        ),
        (
            "plugin-annotations:cut 1 plugin-annotations:onBias plugin-annotations:from top:altFabric1",
            "1b altfabric1",
        ),
    ],
)
def test_freesewings_lines_add_up_and_mirror_only_where_they_say_so(label, short):
    assert freesewing_cuts(label.split("|")) == cuts(short)


ROWS = Path(__file__).with_name("labels.txt").read_text("utf-8").splitlines()
HARD = dict(row.rsplit(" => ", 1) for row in ROWS if " => " in row)


def meaning(lines):
    """The likeliest cut list, and whether it is asked about."""
    views = label_views(lines)
    reading = read_label(lines, Surroundings(has_grain=True, view=next(iter(views), None)))
    return reading.cuts or (Cut(),), bool(reading.others or views)


@pytest.mark.parametrize(("label", "short"), HARD.items())
def test_a_hard_label_is_read_right_or_asked_about(label, short):
    found, asked = meaning(label.split("|"))
    assert asked == short.endswith("?")
    assert short == "?" or found == cuts(short.rstrip(" ?"))


def test_all_the_shared_labels_are_read_right():
    for case in json.loads(shared("labels.json")):
        found, asked = meaning(case["label"].split("\n"))
        plain = [Cut(cut.material, cut.quantity, cut.mirrored, cut.on_fold) for cut in found]
        assert asked if case["want"] == "ask" else plain == [Cut(**cut) for cut in case["want"]], case["label"]


def test_any_jumble_of_label_words_is_read_and_its_choices_differ():
    chance = random.Random(1)
    pool = [word for label in HARD for word in re.findall(r"\w+|[^\w ]", label)] + ["9" * 400, "1/0"]
    for _ in range(400):
        reading = read_label(" ".join(chance.choices(pool, k=chance.randint(1, 12))).split("|"))
        assert all(other != reading.cuts for _, other in reading.others)


def test_a_table_has_only_kinds_that_the_manual_explains():
    manual = (Path(__file__).parents[3] / "docs" / "labels.md").read_text("utf-8")
    for table in lexicon.TABLES.glob("*.txt"):
        rows = list(lexicon.rows(table.read_text("utf-8")))
        assert [kind for kind, _, _ in rows if not re.search(f"`{kind}[ `]", manual)] == [], table.name


def test_other_readers_get_their_words_from_the_tables():
    assert all(map(words.GRAIN.search, ["Grainline", "Fadenlauf", "долевая нить", "地の目", "纱向", "drittofilo"]))
    assert words.SIZE.without("Größe 38").strip() == "38"
    assert words.LEGEND.fullmatch("Légende :") and not words.LEGEND.fullmatch("Key pocket")
    assert not words.ON_FOLD.search("Do not cut on the fold")


MISSING = [
    "Seam allowance not included", "Add 1 cm seam allowance", "No seam allowances",
    'Add 5/8" seam allowance to all edges', "This pattern does not include|seam allowances",
    "Seam allowances are|not included", "+ 1 cm SA", "Add 3 cm hem and 1 cm seam allowance",
    "Add 1 cm for seams", "Seam allowance must be added", "Don't forget to add seam allowance",
    "ohne Nahtzugabe", "zzgl. 1 cm NZ", "Der Schnitt enthält keine Nahtzugabe",
    "2x mit 1 cm Nahtzugabe zuschneiden", "Marges de couture non comprises", "Ajouter 1 cm de marge de couture",
    "Sin margen de costura", "No incluye márgenes de costura", "Margini di cucitura non inclusi",
    "Sem margem de costura", "Exclusief naadtoeslag", "Без припусков на швы",
    "Выкройка дана без учета припусков", "縫い代なし", "縫い代は含まれていません",
    "縫い代1cmをつけて裁断", "不含缝份", "净样", "缝份另加1cm", "시접 별도", "Net pattern",
    "Seam allowance excluded", "Add seam allowance, except on the fold", "No seam allowance except at the hem",
]  # fmt: skip
NOT_MISSING = [
    "1 cm seam allowance included", '5/8" seam allowance', "Includes 1 cm SA", "Do not add seam allowance",
    "No seam allowance needed", "No seam allowance on this edge", "Seam allowance added",
    "Seam allowance included, do not add more", "No need to add seam allowance", "inkl. 1 cm Nahtzugabe",
    "ohne Nahtzugabe zuschneiden", "Keine Nahtzugabe hinzufügen", "Marges de couture incluses",
    "Incluye margen de costura", "С припусками 1 см", "縫い代込み", "縫い代1cm含む", "含缝份1cm",
    "已加缝份", "Flat-felled seam allowance", "Cut 2, 1 cm seam allowance", "Add length here",
    "Do not add seam allowance on the fold", "Seam allowance (1 cm) is included",
]  # fmt: skip


@pytest.mark.parametrize("label", MISSING + NOT_MISSING)
def test_a_note_says_whether_the_allowance_is_still_to_be_added(label):
    note = allowance_note(label.split("|"))
    assert bool(note and note.missing) == (label in MISSING)


def test_the_allowance_is_that_of_the_seams_and_not_of_the_hem():
    assert allowance_note(['Add 1 1/4" hem and 5/8" seam allowance']).mm == 15.875


@pytest.mark.parametrize(
    ("label", "in_b", "in_another"),
    [
        ("Cut 2 (cut 4 for View B)", "4m", "2m"),
        ("View A|Cut 2|View B|Cut 1 on fold", "1f", "0"),
        ("Cut 2|Cut on fold for View B", "2mf", "2m"),
        ("Omit for view B|Cut 2", "0", "2m"),
        ("Cut 2 (all views except B)", "0", "2m"),
        ("Views A-C cut 2 main, 1 lining", "2m; 1 lining", "0"),
        ("Cut 2 main|View B: cut 2 lining", "2m; 2m lining", "2m"),
    ],
)
def test_each_view_gets_what_is_said_for_it(label, in_b, in_another):
    assert "b" in label_views(label.split("|"))
    readings = [read_label(label.split("|"), Surroundings(view=view)).cuts for view in ("b", "other")]
    assert readings == [cuts(in_b), cuts(in_another)]
