"""The sizes that are not cut lie beside the marker, and only a real change of one is remarked on."""

import pytest
from lxml import etree

from job.drawings import run
from marker_compact import job
from marker_compact.job.summary import summarise
from marker_compact.settings.options import Options
from order.orders import COAT, FRONTS
from read.formats.pdf import pdfs


@pytest.mark.parametrize(
    "ink", [pdfs.in_layers(), [*pdfs.in_pens(pdfs.DASHES), *pdfs.key(pdfs.DASHES)]], ids=["layers", "dashes"]
)
def test_a_marker_of_a_graded_pdf_is_exported_with_no_word_of_its_other_sizes(ink):
    marker = run(pdfs.pdf(*pdfs.tiles(ink), layers=pdfs.SIZE_LAYERS), width=1500, sizes={"M": 1})
    read_again = job.run(marker.svg, Options("check"), mark_faults=True).report
    for report in (marker.report, job.check_for_export(marker.svg, Options()), read_again, run(marker.svg).report):
        assert report.warnings == ()
        assert "Not cut" not in summarise(report)
        assert "Front (L)" in report.uncut


def test_another_size_that_is_reshaped_beside_the_marker_is_named_until_it_is_laid():
    marker = run(COAT, width=1000, sizes={"M": 1}).svg
    root = etree.fromstring(marker)
    root.find(f".//*[@points='{FRONTS['L']}']").set("points", FRONTS["L"].replace("320", "360"))
    again = run(etree.tostring(root))
    for report in (again.report, run(again.svg, "check").report):
        assert [text[:52] for text in report.warnings] == ['"Front (L)" was changed while it lay off the bolt, a']
