"""Like elements share a style, so each thing that makes two unlike must part them."""

import pytest

from marker_compact.svg.document import load
from marker_compact.svg.styles import Styles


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
