"""A drawing as a picture to look at, and what can be told of it without reading its pieces."""

from lxml import etree

from marker_compact.model.pattern import Bounds, StoredInk
from marker_compact.model.transforms import as_matrix, carry_point, inverse
from marker_compact.store.messages import conversion_of
from marker_compact.svg.document import INKSCAPE, SODIPODI, XLINK, Element, load, serialise, tag
from marker_compact.svg.editor import remove

ACTIVE = ("script", "foreignObject", "animate", "animateMotion", "animateTransform", "set", "handler")
LINKS = ("href", f"{{{XLINK}}}href")
OWN_LINKS = ("#", "data:image/")


def conversion_questions(ink: StoredInk) -> frozenset[str]:
    """The ids of those that only the file which it was converted from can answer anew."""
    return frozenset(question.id for question in conversion_of(load(ink.svg).getroot())[1])


def picture_of(ink: StoredInk, box: Bounds) -> bytes:
    """What is within a box on the page, which may reach past the page. It holds nothing that runs or loads."""
    root = load(ink.art or ink.svg).getroot()
    for element in list(root.iter(etree.Element)):
        _disarm(element)
    to_user = inverse(as_matrix(ink.to_page))
    (left, top), (right, bottom) = carry_point(to_user, box[:2]), carry_point(to_user, box[2:])
    root.set("viewBox", f"{left} {top} {right - left} {bottom - top}")
    root.set("width", f"{box[2] - box[0]}mm")
    root.set("height", f"{box[3] - box[1]}mm")
    root.set("preserveAspectRatio", "none")
    return etree.tostring(root)  # Without what stands before the root, such as a style sheet's address.


def _disarm(element: Element) -> None:
    if tag(element) in ACTIVE or not tag(element):
        remove(element)
    for name, value in element.items():
        is_handler = str(name).lower().startswith("on")
        if is_handler or (name in LINKS and not str(value).strip().startswith(OWN_LINKS)):
            del element.attrib[name]


def without_view(svg: bytes) -> bytes:
    """Inkscape writes its zoom, its window and its file's name into the drawing that it hands over."""
    document = load(svg)
    root = document.getroot()
    for view in root.findall(f"{{{SODIPODI}}}namedview"):
        remove(view)
    for name in root.keys():  # noqa: SIM118
        if str(name).startswith((f"{{{SODIPODI}}}", f"{{{INKSCAPE}}}")):
            del root.attrib[name]
    return serialise(document)


def name_of_drawing(svg: bytes) -> str:
    """Inkscape hands over a temporary file, and states the real name inside it."""
    return load(svg).getroot().get(f"{{{SODIPODI}}}docname") or "drawing.svg"
