"""All that the page can ask for. Each makes edits or calls `job`, and none has a rule of its own."""

from collections.abc import Callable
from typing import Any

from marker_compact.workbench.actions import (
    adding,
    altering,
    cloths,
    cutting,
    fitting,
    marker,
    matching,
    mending,
    opening,
    patterns,
    planning,
    updating,
)
from marker_compact.workbench.actions.marker import drag
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.history import File
from marker_compact.workbench.values import Values

__all__ = ["ACTIONS", "DOWNLOADS", "LOOKS", "UPLOADS", "drag"]

ACTIONS: dict[str, Callable[[Bench, Values], None]] = {
    "greet": opening.greet,
    "open_with": opening.open_with,
    "resume": opening.resume,
    "start_over": opening.start_over,
    "undo": opening.undo,
    "redo": opening.redo,
    "remove_pattern": patterns.remove_pattern,
    "set_order": patterns.set_order,
    "set_reading": patterns.set_reading,
    "set_rectangle": patterns.set_rectangle,
    "answer": patterns.answer,
    "accept": opening.accept,
    "rename": patterns.rename,
    "set_cuts": patterns.set_cuts,
    "set_grain": patterns.set_grain,
    "draw_grain": patterns.draw_grain,
    "set_fold": patterns.set_fold,
    "set_buffer": patterns.set_buffer,
    "set_block": patterns.set_block,
    "leave_out": patterns.leave_out,
    "bring_back": patterns.bring_back,
    "lengthen": altering.lengthen,
    "blend": altering.blend,
    "move_line": altering.move_line,
    "remove_grain": mending.remove_grain,
    "mend": mending.mend,
    "make_piece": mending.make_piece,
    "leave_out_many": mending.leave_out_many,
    "set_material": mending.set_material,
    "move_page": mending.move_page,
    "set_recognition": mending.set_recognition,
    "take_back": mending.take_back,
    "add_rectangle": adding.add_rectangle,
    "set_unit": cloths.set_unit,
    "set_rule": cloths.set_rule,
    "share_rule": cloths.share_rule,
    "add_photographed": cloths.add_photographed,
    "remove_remnant": cloths.remove_remnant,
    "remove_flaw": cloths.remove_flaw,
    "set_search": marker.set_search,
    "search": marker.search,
    "move": marker.move,
    "pin": marker.pin,
    "add_flaw": marker.add_flaw,
    "match_points": matching.match_points,
    "remove_match": matching.remove_match,
    "set_match_way": matching.set_match_way,
    "swap_size": updating.swap_size,
    "find_ways": fitting.find_ways,
    "take_way": fitting.take_way,
    "yardage": planning.yardage,
    "plan": planning.plan,
    "forget_order": planning.forget_order,
    "forget_rolls": planning.forget_rolls,
    "done": cutting.done,
    "cancel": cutting.cancel,
}
LOOKS: dict[str, Callable[[Bench, Values], dict[str, Any]]] = {"prepare": mending.prepare, "draft": mending.draft}
"""These change nothing."""
UPLOADS: dict[str, Callable[[Bench, File, str], None]] = {
    "open": opening.open_file,
    "grade_rules": opening.take_grade_rules,
    "pattern": patterns.add_pattern,
    "corrected": updating.update_pattern,
    "remnants": cloths.add_remnants,
    "order": planning.take_order,
    "rolls": planning.take_rolls,
}
"""Each is also told what the file is for: a cloth's material, or a pattern's id."""
DOWNLOADS: dict[str, Callable[[Bench, Values], File]] = {
    "export": cutting.export,
    "drawing": cutting.drawing,
    "pattern": cutting.pattern,
    "yardage": planning.yardage_file,
    "plan": planning.plan_file,
}
