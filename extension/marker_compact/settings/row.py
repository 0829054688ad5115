"""One row of the table of options."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from marker_compact.settings.kinds import SECRET, Kind, Units

Group = Literal["cloth", "turns", "reading", "order", "search", "slide", "export", "verdict", "files"]
"""Commands take their flags by the group."""
Tab = Literal["marker", "cloth", "order", "pieces", "more"]

KEEP = "keep"
"""In a form, the choice that says nothing, like an empty field."""


@dataclass(frozen=True)
class Row:
    kind: Kind
    group: Group | None
    """None if it has no flag."""
    label: str
    """Of its field in a form. Empty if it has none."""
    help: str
    tab: Tab | None = None
    """Its place in the main dialog."""
    formats: tuple[str, ...] = ()
    """The formats of Save a Copy whose dialog has it."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The words for each value that a form offers."""
    preset: str = ""
    """What an untouched field of the dialog holds."""
    bounds: tuple[float, float] | None = None
    """Of a number field. Where they start at 0 and the option has no default, 0 says nothing."""
    bare: Literal["mm", "width"] | None = None
    """In a form, the unit of a length that is typed with none. On the command line it is always mm."""
    stored: bool = False
    """It is a rule of one material's marker: a field of `Rules`, which the bolt remembers under this name."""
    per_material: bool = False
    """It also takes `MATERIAL=VALUE`."""
    name: str = ""
    """Its flag, without the dashes. By default, the name of its field in `Options`."""
    parameter: str = ""
    """Its parameter in a dialog. By default, `name`."""
    key: str = ""
    """Its field in `Options`."""
    default: Any = None

    def choice_text(self, value: str) -> str:
        """The words that a form has for a value, as its flag takes that."""
        ids = (id for id in self.choices if id != KEEP and self.kind.spell(self.kind.parse(id, Units())) == value)
        return self.choices.get(next(ids, value), value)

    @property
    def is_typed_in(self) -> bool:
        """Whether its field in a dialog is plain text."""
        return not self.choices and self.kind.widget != "tick" and self.bounds is None


def option(default: Any, kind: Kind, group: Group | None, label: str, help: str, **more: Any) -> Any:
    """A field of `Options` that is a row of the table."""
    metadata = {"row": Row(kind, group, label, help, default=default, **more)}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata, repr=kind is not SECRET)
