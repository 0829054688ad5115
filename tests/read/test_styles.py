"""Like elements share a style, so each thing that makes two unlike must part them."""

import pytest

from marker_compact.svg.document import load
from marker_compact.svg.styles import Styles
from read.sketches import SHIELD_MM2, areas, read, shield


@pytest.mark.parametrize(
    "second",
    [
        '<path stroke="red"/>',
        '<path style="stroke:red"/>',
        '<path class="cut"/>',
        '<path id="named"/>',
        '<g stroke="red"><path/></g>',
    ],
)
def test_a_path_does_not_take_the_style_of_its_plain_neighbours(second):
    svg = f'<svg><style>.cut, #named {{stroke: red}}</style><g stroke="blue"><path/>{second}<path/></g></svg>'
    root = load(svg.encode()).getroot()
    styles = Styles(root)
    assert [styles.computed(path)["stroke"] for path in root.iter("{*}path")] == ["blue", "red", "blue"]


@pytest.mark.parametrize("escaped", [r"op\city:1", r"font-family:'\1 a'"])
def test_a_style_with_an_escaped_control_character_can_be_rewritten(escaped):
    assert areas(read(f'<g style="transform:scale(2);{escaped}">{shield()}</g>')) == [4 * SHIELD_MM2]
