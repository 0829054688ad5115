"""Imports point down, from the extension to the model."""

import ast
import subprocess
import sys

import pytest

from inkscape.studio import ROOT
from marker_compact.install.files import extension_files

# From the top down. A module may import its own layer and those below it.
LAYERS = [
    "marker_compact.cli",
    "marker_compact.install",
    "marker_compact.inkscape",
    "marker_compact.workbench",
    "marker_compact.job",
    "marker_compact.canvas",
    "marker_compact.export",
    "marker_compact.edits",
    "marker_compact.mend",
    "marker_compact.intake",
    "marker_compact.order",
    "marker_compact.read",
    "marker_compact.store",
    "marker_compact.svg",
    "marker_compact.settings",
    "marker_compact.model",
    "marker_compact.launcher",
    "marker_core.search",
    "marker_core.compaction",
    "marker_core.geometry",
    "marker_core.verify",
    "marker_core.sections",
    "marker_core.model",
    "marker_core.errors",
]
JUDGE = ("marker_core.verify", "marker_core.sections", "marker_core.model", "marker_core.errors")


def imports(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            yield from (".".join(filter(None, [*base, node.module, alias.name])) for alias in node.names)


def modules():
    for base, package in ((ROOT, "marker_core"), (ROOT / "extension", "marker_compact")):
        for path in (base / package).rglob("*.py"):
            parts = path.relative_to(base).with_suffix("").parts
            yield ".".join(parts), set(imports(path.read_text(encoding="utf-8"), parts[:-1]))


def within(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


MODULES = dict(modules())


@pytest.mark.parametrize("layer", LAYERS)
def test_no_layer_imports_one_above_it(layer):
    above = LAYERS[: LAYERS.index(layer)]
    own = {module: names for module, names in MODULES.items() if within(module, layer)}
    assert own
    assert [(module, name) for module, names in own.items() for name in names if within(name, *above)] == []


def test_every_folder_of_the_application_is_a_layer():
    folders = {".".join(module.split(".")[:2]) for module in MODULES if within(module, "marker_compact")}
    assert folders - set(LAYERS) == {"marker_compact.__init__", "marker_compact.__main__"}


@pytest.mark.parametrize("stage", ["model", "order", "edits", "job"])
def test_the_project_and_its_functions_never_see_xml(stage):
    """`pieces` and `convert` list what the reader found in a file, and leave its elements alone."""
    xml = ("lxml", "marker_compact.svg", "marker_compact.store.attributes")
    own = {module: names for module, names in MODULES.items() if within(module, f"marker_compact.{stage}")}
    found = ("marker_compact.svg.drawn",) if stage == "job" else ()
    seen = [(module, name) for module, names in own.items() for name in names if within(name, *xml)]
    assert [(module, name) for module, name in seen if not within(name, *found)] == []
    for path in (ROOT / "extension/marker_compact" / stage).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert not used & {"element", "cut_element", "document"}, path


def test_only_the_store_spells_our_attributes():
    sources = (path for package in ("extension", "marker_core") for path in (ROOT / package).rglob("*.*"))
    texts = {path: path.read_text(encoding="utf-8") for path in sources if path.suffix in (".py", ".js", ".html")}
    assert {path.parent.name for path, text in texts.items() if "data-marker-" in text} == {"store"}


def test_the_engine_knows_nothing_of_the_application_or_of_drawings():
    foreign = ("marker_compact", "lxml", "ezdxf", "reportlab", "click", "rich", "tkinter", "inkex")
    engine = {module: names for module, names in MODULES.items() if within(module, "marker_core")}
    assert [(module, name) for module, names in engine.items() for name in names if within(name, *foreign)] == []


def test_the_verifier_shares_nothing_with_the_fast_geometry():
    ours = {name for module in JUDGE for name in MODULES[module] if within(name, "marker_core")}
    assert ours
    assert [name for name in ours if not within(name, *JUDGE)] == []


def test_the_script_needs_only_python_3_8_and_inkex():
    needed = set()
    for path in (path for path in extension_files().values() if path.suffix == ".py"):
        source = path.read_text(encoding="utf-8")
        ast.parse(source, feature_version=(3, 8))
        needed |= {name for name in imports(source, ()) if not within(name, "marker_compact.launcher")}
    assert {name.split(".")[0] for name in needed} - sys.stdlib_module_names == {"inkex"}


def test_starting_loads_none_of_the_words_of_labels():
    script = "import sys, marker_compact.job; sys.exit('marker_compact.read.labels' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT / "extension").returncode == 0
