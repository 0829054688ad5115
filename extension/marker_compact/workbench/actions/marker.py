"""Making the marker, and working on it by hand."""

from dataclasses import replace
from typing import Any, cast

from marker_compact import job
from marker_compact.job.marking import Marking
from marker_compact.job.moving import Move
from marker_compact.model.message import Refusal, Setting
from marker_compact.settings.options import Mode, Options
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.typed import key_of, name_of, parsed, usual_width
from marker_compact.workbench.values import BadRequest, Values
from marker_compact.workbench.views.markers import length_text, poses_json
from marker_core import MarkerError

SEARCHES = {"nest": "Search", "compact": "Tighten", "separate": "Move apart"}
COMPILING = "Preparing the engine for this computer. This takes a minute or two, once"


def job_options(bench: Bench) -> Options:
    """The settings as the page shows them. Refused while one cannot be read."""
    now, unit = bench.now, bench.wording.unit
    for key, problem in parsed(now.settings, unit)[1].items():
        raise Refusal(Setting(name_of(key)), ": ", problem)
    materials = bench.shown.pattern.materials
    widths = {key_of("width", name): usual_width(unit) for name in materials if name not in bench.shown.rules}
    settings = {key: text for key, text in now.settings.items() if key.partition(":")[2] in ("", *materials)}
    return bench.options(replace(now, settings={**widths, **settings}))


def load_engine(bench: Bench) -> None:
    from marker_core import kernels

    if not kernels.compiled():
        bench.activity.begin(COMPILING)
        kernels.compile_all()


def search(bench: Bench, values: Values) -> None:
    if (mode := values.text("mode")) not in SEARCHES:
        raise BadRequest("There is no such search.")
    now, activity, options = bench.now, bench.activity, replace(job_options(bench), mode=cast(Mode, mode))
    if "seed" not in now.settings and bench.history:
        options = replace(options, seed=bench.history.at)  # To search further is to try other layouts.
    if options.keeps_arrangement:
        options = replace(options, sizes={}, copies=None)  # A new order waits for a search, and the page says so.
    if values.has("material"):
        options = _for_one_material(options, values.text("material"))
    load_engine(bench)
    activity.begin("Looking for the shortest marker", True, options.time if options.iterations is None else None)
    outcome = job.run(bench.drawing(), options, on_progress=activity.improve, stop=activity.stop)
    assert outcome.svg is not None
    made = replace(bench.with_drawing(outcome.svg), new_rules=False, new_pieces=now.new_pieces and mode != "nest")
    bench.change(SEARCHES[mode], made)


def _for_one_material(options: Options, material: str) -> Options:
    own = {name: rules for name, rules in options.by_material.items() if name == material}
    return replace(options, material=material, by_material=own)


def _move(bench: Bench, values: Values) -> tuple[int, Move]:
    lay = values.index("lay", bench.shown.laid)
    piece = values.index("piece", bench.shown.laid[lay].placements)
    return lay, Move(piece, values.point("to"), values.whole("turns"), values.whole("flips"), values.switch("push"))


def drag(bench: Bench, values: Values) -> dict[str, Any]:
    """Where the pieces would lie if the piece were let go here."""
    lay, move = _move(bench, values)
    load_engine(bench)
    hand_moves, before = bench.shown.hand_moves(lay), bench.shown.laid[lay]
    way = None
    try:
        way = poses_json([hand_moves.wanted(move)])[0]
        after = hand_moves.dropped(move) if values.switch("exact") else hand_moves.preview(move)
    except MarkerError as error:
        return {"way": way, "refusal": bench.refusal(error)["error"]}
    unit, gain = bench.wording.unit, after.length - before.length
    change = f"{length_text(abs(gain), unit)} {'longer' if gain > 0 else 'shorter'}" if abs(gain) >= 1 else "as before"
    poses = poses_json(placement.pose for placement in after.placements)
    return {"way": way, "poses": poses, "length": after.length, "words": f"{length_text(after.length, unit)}, {change}"}


def move(bench: Bench, values: Values) -> None:
    lay, move = _move(bench, values)
    load_engine(bench)
    marker = bench.shown.hand_moves(lay).dropped(move)
    poses = {**bench.now.poses, lay: tuple(placement.pose for placement in marker.placements)}
    what = "Turn" if move.turns else "Flip" if move.flips else "Move"
    bench.change(f"{what} {marker.pieces[move.piece].name}", replace(bench.now, poses=poses))


def pin(bench: Bench, values: Values) -> None:
    lay, pinned = values.index("lay", bench.shown.laid), values.switch("pinned")
    placements = bench.shown.laid[lay].placements
    drawing = _marking(bench, lay).pin(placements[values.index("piece", placements)], pinned)
    bench.change("Pin" if pinned else "Unpin", bench.with_drawing(drawing))


def add_flaw(bench: Bench, values: Values) -> None:
    lay = values.index("lay", bench.shown.laid)
    load_engine(bench)
    bench.change("Flaw", bench.with_drawing(_marking(bench, lay).add_flaw(values.line("corners"))))


def remove_flaw(bench: Bench, values: Values) -> None:
    lay = values.index("lay", bench.shown.laid)
    flaw = values.index("flaw", bench.shown.laid[lay].bolt.flaws)
    bench.change("Remove flaw", bench.with_drawing(_marking(bench, lay).remove_flaw(flaw)))


def _marking(bench: Bench, lay: int) -> Marking:
    bench.activity.begin("Writing the marker")
    return Marking(bench.drawing(), Options(unit=bench.wording.unit), lay)
