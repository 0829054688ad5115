import pytest
from lxml import etree

from inkscape.studio import ROOT, applied, drawing
from marker_compact.inkscape.merging import mergeable
from marker_compact.svg.document import SODIPODI
from read.formats.pdf import pdfs


def view(name):
    return f'<namedview xmlns="{SODIPODI}" id="{name}"/>'


def named(source):
    return [(etree.QName(each).localname, each.get("id")) for each in etree.fromstring(source)]


NEW = drawing(f'{view("view7")}<defs id="defs2"/><g id="layer1"/>')


@pytest.mark.parametrize(
    "body", ["", view("base") + '<defs id="defs9"/>', "<defs/>", '<g id="defs2"/><g id="defs2-2"/><g id="view7"/>']
)
def test_any_drawing_comes_back_with_the_view_and_the_defs_that_the_window_uses(body):
    returned = drawing(body + '<path id="front"/>')
    after = named(mergeable(returned, NEW))
    assert sorted(pair for pair in after if pair[0] in ("defs", "namedview")) == [
        ("defs", "defs2"),
        ("namedview", "view7"),
    ]
    assert len({name for _, name in after}) == len(after)
    assert [kind for kind, _ in after if kind in ("g", "path")] == ["g"] * body.count("<g") + ["path"]


def test_a_drawing_that_has_them_is_returned_byte_for_byte():
    assert mergeable(NEW, NEW) == NEW


def test_open_pattern_keeps_them(tmp_path):
    (tmp_path / "shirt.pdf").write_bytes(pdfs.tiled_and_layered())
    opened = applied(ROOT / "extension/open_pattern.inx", NEW, file=tmp_path / "shirt.pdf", size="L")
    assert {("namedview", "view7"), ("defs", "defs2")} <= set(named(opened))
