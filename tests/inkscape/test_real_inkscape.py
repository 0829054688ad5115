import io
import os
import shlex
import shutil
import subprocess
import sys

import pytest
from lxml import etree
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfparser import PDFParser

from inkscape.studio import JACKET, MAIN, PANELS, QUICK, ROOT, applied, drawing, marked, remember
from marker_compact import job
from marker_compact.inkscape.dialog_files import set_up_dialog
from marker_compact.install.files import extension_folder
from marker_compact.launcher.set_up.home import NAME
from marker_compact.settings.options import Options
from read.formats.dxfs import aama, front, text
from read.formats.pdf import pdfs

pytestmark = pytest.mark.skipif(not shutil.which("inkscape"), reason="Inkscape is not installed")

NEST = "org.compactmarker.compact.noprefs"
QUICKLY = {f"compact.{name}": value for name, value in QUICK.items()}
# glibc then overwrites what is freed, so Inkscape always crashes on a reply that deletes what it uses.
WIPE_FREED_MEMORY = {"GLIBC_TUNABLES": "glibc.malloc.perturb=165:glibc.malloc.tcache_count=0"}


@pytest.fixture
def inkscape(profile, display, tmp_path):
    """Runs Inkscape on a drawing with some fields filled in. It exits 0 whatever happens, so tests read its files."""

    def run(source, *options, fields=QUICKLY):
        remember(profile, fields)
        (tmp_path / "in.svg").write_bytes(source)
        environment = os.environ | WIPE_FREED_MEMORY | {"INKSCAPE_PROFILE_DIR": str(profile), "DISPLAY": display}
        subprocess.run(["inkscape", "in.svg", *options], cwd=tmp_path, env=environment, timeout=240, check=True)
        return lambda name: (tmp_path / name).read_bytes()

    return run


def act(*actions):
    return "--batch-process", "--actions=" + ";".join(actions)


def save(name):
    return f"export-filename:{name};export-do"


def art(source):
    root = etree.fromstring(source)
    shown = [element for element in root.iterdescendants() if "namedview" not in str(element.tag)]
    return root.get("viewBox"), root.get("width"), [(dict(each.attrib), (each.text or "").strip()) for each in shown]


def laid_by(inkscape, action, source):
    """The legal markers that an entry makes. One Undo must take them back, where batch mode has it: not on 1.4."""
    has_undo = b"Inkscape 1.2" in subprocess.run(["inkscape", "--version"], capture_output=True, check=True).stdout
    undoing = ("undo", save("undone.svg")) if has_undo else ()
    read = inkscape(source, *act(save("before.svg"), action, save("marker.svg"), *undoing))
    if has_undo:
        assert art(read("undone.svg")) == art(read("before.svg")) != art(read("marker.svg"))
    report = job.run(read("marker.svg"), Options("check")).report
    assert report.legal
    return [(entry.material, len(entry.marker.placements), entry.marker.bolt.width) for entry in report.markers]


def test_the_jacket_nests_from_the_menu_and_one_undo_takes_it_back(inkscape):
    assert laid_by(inkscape, NEST, JACKET.read_bytes()) == [("fabric", 19, 1500), ("lining", 5, 1500)]


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_workbench_gives_its_marker_back_as_one_change(inkscape, monkeypatch, tmp_path):
    monkeypatch.setenv("BROWSER", shlex.join([sys.executable, str(ROOT / "tests/nesting_browser.py"), "%s"]))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    assert laid_by(inkscape, "org.compactmarker.workbench.noprefs", PANELS) == [("fabric", 3, 1300)]


def test_set_up_gets_its_dialogs_choice_and_leaves_the_drawing_alone(inkscape, profile):
    (extension_folder(profile) / "extension/set_up.inx").write_bytes(set_up_dialog())
    (profile / NAME / "engine-1").mkdir(parents=True)
    actions = act(save("before.svg"), "org.compactmarker.setup.noprefs", save("after.svg"))
    read = inkscape(PANELS, *actions, fields={"setup.action": "remove"})
    assert not (profile / NAME).exists()
    assert art(read("after.svg")) == art(read("before.svg"))


def test_a_rule_set_on_the_selection_survives_saving_and_shapes_the_marker(inkscape):
    actions = act("select-by-id:yoke", "org.compactmarker.rules.noprefs", "select-clear", NEST, save("out.svg"))
    read = inkscape(PANELS, *actions, fields=QUICKLY | {"rules.quantity": 3})
    assert len(marked(read("out.svg"), "piece")) == 5


def test_inkscape_saves_a_cut_file_and_keeps_its_own_svg_and_pdf(inkscape):
    marker = applied(MAIN, PANELS, **QUICK)
    read = inkscape(marker, *act(save("out.cut"), save("out.svg"), save("out.pdf")))
    assert read("out.cut").startswith(b"H1*")
    assert len(marked(read("out.svg"), "piece")) == 3
    assert b"cairo" in PDFDocument(PDFParser(io.BytesIO(read("out.pdf")))).info[0]["Producer"]


def test_a_tiled_and_layered_pdf_opens_and_nests_in_the_chosen_size(inkscape, tmp_path):
    (tmp_path / "Zoë's shirt.pdf").write_bytes(pdfs.tiled_and_layered())
    fields = QUICKLY | {"open.file": tmp_path / "Zoë's shirt.pdf", "open.size": "L"}
    read = inkscape(drawing(""), *act("org.compactmarker.open.noprefs", NEST, save("marker.svg")), fields=fields)
    report = job.run(read("marker.svg"), Options("check")).report
    assert report.legal
    laid = [placement.piece for entry in report.markers for placement in entry.marker.placements]
    assert sorted(piece.name for piece in laid) == ["Back", "Front", "Front", "Sleeve", "Sleeve"]
    for piece in laid:
        assert piece.outline.area == pytest.approx(pdfs.outlines("L")[piece.name].area, rel=0.001)


def test_a_factory_dxf_whose_cloth_is_named_1_is_nested_twice_and_exported(inkscape, tmp_path):
    (tmp_path / "top.dxf").write_text(aama(front(text("Quantity: 2"), text("Fabric: 1"))))
    actions = act("org.compactmarker.open.noprefs", NEST, NEST, save("marker.svg"), save("marker.cut"))
    read = inkscape(drawing(""), *actions, fields=QUICKLY | {"open.file": tmp_path / "top.dxf"})
    assert [bolt.get("data-marker-bolt") for bolt in marked(read("marker.svg"), "bolt")] == ["1"]
    assert b"MARKER_1/" in read("marker.cut") and read("marker.cut").count(b"M14*") == 2
