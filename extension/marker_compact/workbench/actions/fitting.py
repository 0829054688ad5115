"""The ways to make a marker fit the cloth that its user has."""

from dataclasses import replace

from marker_compact.job.fitting.ways import SECONDS, ways_to_fit
from marker_compact.job.planning.nester import Listener
from marker_compact.workbench.actions.marker import load_engine
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.values import Values
from marker_core import MarkerError


def find_ways(bench: Bench, values: Values) -> None:
    report, activity = bench.shown.report(values.text("material")), bench.activity
    if report.order.cloth.made_for is not None or report.fits:
        raise MarkerError("There is no marker that is too long for its cloth.")
    load_engine(bench)
    activity.begin("Looking for ways to make it fit", True, SECONDS if bench.search.iterations is None else None)
    listener = Listener(lambda text: activity.step(bench.wording(text).rstrip(".")), stop=activity.stop)
    options = replace(bench.search, seed=bench.search.seed or bench.state["revision"])
    bench.plans.ways[report.material] = bench.project, ways_to_fit(bench.project, report.material, options, listener)


def take_way(bench: Bench, values: Values) -> None:
    found = bench.plans.current_ways(bench.project).get(values.text("material"))
    way = next((each for each in found.ways if each.id == values.text("way")), None) if found else None
    if way is None:
        raise MarkerError("Something has changed since that way was found. Look for the ways again.")
    bench.change("Make it fit", way.project, news=(f"To make it fit: {bench.wording(way.text)}",))
