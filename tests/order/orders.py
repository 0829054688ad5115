"""A graded coat, edits by hand, and an account of a marker's pieces that owes nothing to the product."""

import copy
from collections import Counter

from lxml import etree

from job import judge
from job.drawings import HALF, POCKET, drawing, piece

FRONTS = {
    "S": "0,0 280,0 280,110 200,110 170,190 0,150",
    "M": "0,0 300,0 300,120 220,120 180,200 0,160",
    "L": "0,0 320,0 320,130 240,130 190,210 0,170",
}
SQUARE = "0,0 100,0 100,100 0,100"
DOUBTFUL = drawing(piece("Back", HALF, label="Cut 1 on fold"), piece("Front", at=(0, 500), label="Cut 2"))
"""Its back has no fold mark, which is asked about."""
COAT = drawing(
    *(
        piece("Front", points, (0, 400 * row), label="Cut 2", size=size).replace('id="Front', f'id="Front{size}')
        for row, (size, points) in enumerate(FRONTS.items())
    ),
    piece("Back", HALF, (600, 100), folds=["40,0 280,0"]),
    piece("Bag", POCKET, (600, 500), label="Cut 2 from lining"),
    piece("Collar", SQUARE, (600, 900), label="Cut 1"),
).replace(b"<svg ", b'<svg data-marker-sample-size="M" ')


def pieces_on(svg):
    """How many there are of each material, name, size, area and hand."""
    return Counter(
        (material, seen.name, seen.attributes.get("data-marker-size"), round(seen.outline.area, -1), hand(seen))
        for material, cloth in judge.read(svg).items()
        for seen in cloth.pieces
    )


def hand(seen):
    """A piece that is unfolded, or lies on the fold, has none."""
    return seen.name != "Back" and seen.mirrored["outline"]


def by_hand(svg, edit, name, index=0):
    root = etree.fromstring(svg)
    edit(root.findall(f".//*[@data-marker-piece='{name}']")[index])
    return etree.tostring(root)


def delete(element):
    element.getparent().remove(element)


def duplicate(group):
    twin = copy.deepcopy(group)
    etree.strip_attributes(twin, "id")
    twin.set("transform", f"translate(3000,0) {group.get('transform')}")
    group.addnext(twin)


def inside(transform, depth):
    """The edit that transforms the piece's content, the group under that, or the user's own group under that."""

    def edit(group):
        inner = group.find("*[@data-marker-content]")
        for _ in range(depth):
            inner = inner[0]
        inner.set("transform", f"{inner.get('transform', '')} {transform}")

    return edit


def without(svg, attribute):
    root = etree.fromstring(svg)
    for element in root.findall(f".//*[@data-marker-{attribute}]"):
        delete(element)
    return etree.tostring(root)


def differences(report):
    """What is missing, and what is extra."""
    markers = report.as_json()["markers"]
    return tuple(
        {(row["name"], row["size"]): row["quantity"] for marker in markers for row in marker[key]}
        for key in ("missing", "extra")
    )
