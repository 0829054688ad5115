"""Small patterns for the job's tests, and the shortest way to run a job on them."""

from pathlib import Path

import pytest
from lxml import etree

from marker_compact import edits, job
from marker_compact.model.message import Wording
from marker_compact.settings.options import Options

SHARED = Path(__file__).parents[3] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared data is absent")

# Each has a left and a right, and no turn lays the one on the other.
FRONT = "0,0 300,0 300,120 220,120 180,200 0,160"
SLEEVE = "0,0 260,30 240,140 0,110"
POCKET = "0,0 90,0 90,50 50,80 0,70"
HALF = "0,0 320,0 300,90 200,130 0,110"
"""Its edge y = 0 is the fold."""
NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"'
)


def drawing(*content, size=(3000, 3000)):
    page = f'width="{size[0]}mm" height="{size[1]}mm" viewBox="0 0 {size[0]} {size[1]}"'
    return f"<svg {NAMESPACES} {page}>{''.join(content)}</svg>".encode()


def piece(name, points=FRONT, at=(0, 0), turn=0, label="", grain="20,40 70,40", folds=(), match=None, more="", **rules):
    """A named group. Classes let the judge know each line again without asking the product."""
    stated = " ".join(f'data-marker-{key}="{value}"' for key, value in rules.items())
    lines = [f'<polygon id="{name}-outline" class="outline" points="{points}" fill="#dde" stroke="#000"/>']
    if grain:
        lines.append(f'<polyline class="grain" data-marker-role="grain" points="{grain}" stroke="#000" fill="none"/>')
    lines += [f'<polyline class="fold" data-marker-role="fold" points="{fold}" stroke="red"/>' for fold in folds]
    if match:
        lines.append(f'<circle class="match" data-marker-match="" cx="{match[0]}" cy="{match[1]}" r="2"/>')
    if label:
        lines.append(f'<text x="10" y="25" font-size="8">{label}</text>')
    place = f"translate({at[0]},{at[1]}) rotate({turn})"
    return f'<g id="{name}" data-marker-name="{name}" {stated} transform="{place}">{"".join(lines)}{more}</g>'


def box(name, x, y, length, width, **rules):
    return piece(name, f"0,0 {length},0 {length},{width} 0,{width}", (x, y), grain=None, **rules)


def bolt(x=0, y=0, length=1000, width=600, material="fabric"):
    return f'<rect data-marker-bolt="{material}" x="{x}" y="{y}" width="{length}" height="{width}" fill="none"/>'


def run(source, mode="nest", **options):
    return job.run(source, Options(mode=mode, iterations=1, threads=1, **options))


def opened(source, name="top"):
    return job.open_to_edit(source, name, Options(), usual_width=1000)


def with_edit(source, edit_of):
    """The drawing as it is saved after the edit that `edit_of` makes for its project."""
    work = opened(source)
    return job.save(work.canvas, edits.apply(work.project, edit_of(work.project)), Wording())


def with_pattern(source, file, name):
    return with_edit(source, lambda project: job.pattern_in(project, file, name, Options()))


def with_remnants(source, file, name):
    return with_edit(source, lambda project: job.remnants_in(file, name, "fabric"))


def piece_id(project, name):
    pieces = ((pattern.prefix + piece.name, piece) for pattern in project.patterns for piece in pattern.pieces)
    return next(piece.id for called, piece in pieces if called == name)


def edited(svg, name, /, transform="", index=0, **rules):
    """A marker in which one placed piece was moved, or given rules, by hand."""
    root = etree.fromstring(svg)
    group = root.findall(f".//*[@data-marker-piece='{name}']")[index]
    group.set("transform", f"{group.get('transform')} {transform}")
    for key, value in rules.items():
        group.set(f"data-marker-{key}", str(value))
    return etree.tostring(root)


def kinds(outcome):
    return {fault.kind for marker in outcome.report.markers for fault in marker.faults}
