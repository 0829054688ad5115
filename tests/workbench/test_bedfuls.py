"""A marker for a cutter's bed, on the page."""

import io
import zipfile

import pytest

from job.drawings import drawing
from marker_compact.settings.table import TABLE
from marker_core import MarkerError, check
from order.patterns import panel
from workbench.users import Desk

PANELS = drawing(panel(200, 100, quantity=3))


def test_the_bedfuls_are_shown_and_are_saved_together_with_cuts_alone(show, tab):
    show(PANELS)
    tab.click("Next: the marker")
    for label, text in {"Cloth width": "10 cm", "Cutter's bed length": "30 cm", "Rounds": "1"}.items():
        tab.fill(label, text)
    tab.click("Make the marker")
    assert tab.texts(".bedful text") == ["bedful 1", "bedful 2", "bedful 3"]
    tab.click("Next: cut")
    assert "in 3 bedfuls" in tab.text(".needs")
    tab.field(TABLE["cut-only"].label).check()
    files = zipfile.ZipFile(io.BytesIO(tab.download("Save: Laser or craft cutter")))
    assert files.namelist() == [f"top-cut-only-bedful-{number}-of-3.svg" for number in (1, 2, 3)]
    assert not any(b"Labels" in files.read(name) for name in files.namelist())


def test_a_piece_is_not_moved_across_the_end_of_a_bedful(tmp_path):
    desk = Desk(tmp_path, drawing(panel(200, 100, quantity=4)))
    desk.nest(width="21 cm", bed="21 cm")
    last = max(range(4), key=lambda index: desk.marker.placements[index].outline.bounds[2])
    x, y = desk.marker.placements[last].outline.centroid.coords[0]
    with pytest.raises(MarkerError, match="would cross the end of a bedful"):
        desk.do("move", material="fabric", piece=desk.lays[0]["pieces"][last]["id"], to=[x - 40, y])
    assert check(desk.marker) == []
