"""The limits of a DXF, a plot and a cut file."""

import pytest

from marker_compact.read.formats import shapes
from marker_compact.read.formats.dxf import records
from marker_compact.read.formats.plot import commands
from marker_core import MarkerError
from read.formats.dxfs import aama, front
from read.formats.markers import gemini, plot, read

LIMITS = {
    "records": (records, "MAX_RECORDS", aama(front()), "over 9 entities"),
    "commands": (commands, "MAX_COMMANDS", plot(), "more than 9 commands.*Split the marker"),
    "points of a plot": (shapes, "MAX_POINTS", plot(), "more than 9 points.*Split the marker"),
    "points of a cut file": (shapes, "MAX_POINTS", gemini(), "more than 9 points.*Split the marker"),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_file_past_a_limit_is_refused_before_it_is_followed(monkeypatch, name):
    module, limit, source, cause = LIMITS[name]
    damaged = source.replace("BLOCKS\n", "BLOCKS\n?\n").replace("SP1;", "SP1;?").replace("G71*", "G99*")
    monkeypatch.setattr(module, limit, 9)
    with pytest.raises(MarkerError, match=cause):
        read(damaged)


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_holds_however_the_file_is_spelt(monkeypatch, name):
    module, limit, source, cause = LIMITS[name]
    monkeypatch.setattr(module, limit, 9)
    with pytest.raises(MarkerError, match=cause):
        read(source.lower().replace(";", "\n").replace("in\n", "in;"))


def test_lines_and_labels_are_counted(monkeypatch):
    monkeypatch.setattr(shapes, "MAX_SHAPES", 9)
    with pytest.raises(MarkerError, match="more than 9 lines and labels"):
        read(plot())
