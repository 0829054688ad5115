"""The further pattern files of `nest`, and the order of each."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from marker_compact.cli.flags import group
from marker_compact.edits import Edit
from marker_compact.job.additions import AddPatternFile, OrderByName
from marker_compact.job.files import read_drawing
from marker_compact.model.rules import same_name
from marker_compact.settings.options import Options
from marker_core import MarkerError

OTHER_PATTERNS = group(
    click.argument("others", nargs=-1, metavar="[PATTERN]...", type=click.Path(path_type=Path, readable=False)),
    click.option(
        "--order",
        "orders",
        multiple=True,
        metavar="NAME:ORDER",
        help="One file's own garments, by its name without the ending: coat:S=2,M or hat:3. hat:none takes it out.",
    ),
)


def other_pattern_edits(options: Options, paths: Sequence[Path], typed: Sequence[str]) -> list[Edit]:
    assert options.path is not None
    first, *names = _names([options.path, *paths])
    orders = _orders(typed, [options.path, *paths])
    edits: list[Edit] = [
        AddPatternFile(read_drawing(path), name, replace(options, path=path, pages=(), tiles=None))
        for path, name in zip(paths, names, strict=True)
    ]
    has_one_for_all = bool(options.sizes or options.copies)
    return [*edits, *(OrderByName(name, order, first, has_one_for_all) for name, order in orders.items())]


def _names(paths: Sequence[Path]) -> list[str]:
    """Files of one name are numbered."""
    names: list[str] = []
    for path in paths:
        offers = (f"{path.stem} {number}" if number > 1 else path.stem for number in itertools.count(1))
        names.append(next(offer for offer in offers if not any(same_name(offer, name) for name in names)))
    return names


def _orders(typed: Sequence[str], paths: Sequence[Path]) -> dict[str, str]:
    """By name. A file may also be spelt as it was given."""
    by_path = dict(zip(map(str, paths), _names(paths), strict=True))
    orders = {}
    for entry in typed:
        name, _, order = (word.strip() for word in entry.rpartition(":"))
        if not name or not order:
            raise MarkerError(f'--order: "{entry}" is not a pattern and its order. Write it like coat:S=2,M or hat:3.')
        orders[by_path.get(name, name)] = order
    return orders
