"""The table's options as flags, in the groups that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from marker_compact.settings.options import Mode, Options
from marker_compact.settings.row import Group, Row
from marker_compact.settings.table import TABLE, options_from_flags

Decorator = Callable[[Any], Any]


def group(*decorators: Decorator) -> Decorator:
    def decorate(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def unlisted(options: Decorator) -> Decorator:
    """Options that a command passes over, so that a script can give the same ones to every command."""

    def decorate(command: Any) -> Any:
        known = len(getattr(command, "__click_params__", ()))
        for option in options(command).__click_params__[known:]:
            option.hidden = True
        return command

    return decorate


def flag(row: Row, required: bool = False) -> Decorator:
    """Its value stays text, which the table parses."""
    if row.kind.widget == "switch":
        return click.option(f"--{row.name}/--no-{row.name}", row.key, default=None, help=row.help)
    if row.kind.widget == "tick":
        return click.option(f"--{row.name}", row.key, is_flag=True, help=row.help)
    has_default = row.default and not required
    return click.option(
        f"--{row.name}",
        row.key,
        required=required,
        multiple=row.per_material or row.kind.is_list,
        metavar=f"[MATERIAL=]{row.kind.metavar}" if row.per_material else row.kind.metavar,
        help=f"{row.help}  [default: {row.kind.spell(row.default)}]" if has_default else row.help,
    )


def flags_of(name: Group) -> Decorator:
    return group(*(flag(row) for row in TABLE.values() if row.group == name))


def search_flags(seconds: float) -> Decorator:
    return group(
        click.option("--time", type=float, default=seconds, show_default=True, help="Seconds for all the markers."),
        click.option("--iterations", type=int, help="Stop each marker's search by count, and not by time."),
        click.option("--seed", type=int, help="Another seed gives other markers."),
        click.option("--threads", type=int, help="The cores to use.  [default: all]"),
    )


DRAWING = click.argument("drawing", type=click.Path(path_type=Path, readable=False))
OVERWRITE = click.option("--overwrite", is_flag=True, help="Replace a file that Compact Marker did not write.")
OUTPUT = group(
    click.option(
        "-o", "--output", required=True, type=click.Path(path_type=Path, readable=False), help="The file to write."
    ),
    OVERWRITE,
)
CLOTH, TURNS, ORDER = flags_of("cloth"), flags_of("turns"), flags_of("order")
FILES = flags_of("files")
SEARCH, EXPORT, STRICT = flags_of("search"), flags_of("export"), flags_of("verdict")
READING = group(
    click.option("--select", "selection", multiple=True, metavar="ID", help="Only this element; may be repeated."),
    flags_of("reading"),
    click.option("--json", "as_json", is_flag=True, help="Print the report alone, as JSON."),
)


def options_from(mode: Mode, flags: dict[str, Any]) -> Options:
    typed = {}
    for row in TABLE.values():
        if (value := flags.get(row.key)) not in (None, ()):
            typed[row.name] = row.kind.separator.join(value) if isinstance(value, tuple) else str(value)
    return options_from_flags(typed, mode=mode, selection=flags.get("selection", ()), path=flags.get("drawing"))
