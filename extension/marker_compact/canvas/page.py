"""The page: fitted to the marker and stated in millimetres, with the user's own units and coordinates kept."""

from marker_compact.model.pattern import Bounds, Matrix, Point
from marker_compact.model.transforms import carry_point, inverse
from marker_compact.model.units import format_number
from marker_compact.svg.document import INKSCAPE, SODIPODI, Element, tag
from marker_compact.svg.editor import remove
from marker_compact.svg.lengths import loose_length
from marker_compact.svg.shapes import SHAPES
from marker_compact.svg.styles import parse_style
from marker_compact.svg.viewports import view_box

ACROSS, DOWN = ("x", "cx", "x1", "x2", "rx", "width"), ("y", "cy", "y1", "y2", "ry", "height")
VIEW = ("zoom", "cx", "cy")


def freeze_percentages(root: Element, to_page: Matrix, page_size: Point) -> None:
    """Lengths that are a share of the page would change with it."""
    box = view_box(root) or [0, 0, *(page_size / to_page.diagonal()[:2])]
    width, height = box[2:]
    wholes = dict.fromkeys(ACROSS, width) | dict.fromkeys(DOWN, height) | {"r": ((width**2 + height**2) / 2) ** 0.5}
    for element in root.iter(*(f"{{*}}{name}" for name in (*SHAPES, "text", "tspan", "image", "use"))):
        for name, value in element.items():
            if (
                name in wholes
                and str(value).endswith("%")
                and not any(
                    tag(above) in ("symbol", "marker") or (tag(above) == "svg" and above is not root)
                    for above in element.iterancestors()
                )
            ):
                element.set(name, format_number(loose_length(str(value), wholes[str(name)])))


def fit_page(root: Element, to_page: Matrix, bounds: Bounds, layer: Element) -> None:
    width, height = round(bounds[2] - bounds[0], 4), round(bounds[3] - bounds[1], 4)
    scale_x, scale_y = to_page.diagonal()[:2]
    box = (*carry_point(inverse(to_page), bounds[:2]), width / scale_x, height / scale_y)
    root.set("width", f"{format_number(width)}mm")
    root.set("height", f"{format_number(height)}mm")
    root.set("viewBox", " ".join(f"{value + 0.0:.13g}" for value in box))
    style = parse_style(root.get("style"))
    if stale := style.keys() & {"width", "height", "enable-background"}:
        root.set("style", ";".join(f"{name}:{value}" for name, value in style.items() if name not in stale))
    for view in root.iter(f"{{{SODIPODI}}}namedview"):
        # With no pages and no remembered view, Inkscape shows the one page that the root states, whole.
        for page in view.findall(f"{{{INKSCAPE}}}page"):
            remove(page)
        for name in VIEW:
            view.attrib.pop(f"{{{INKSCAPE}}}{name}", "")
        view.set(f"{{{INKSCAPE}}}current-layer", layer.get("id", ""))
