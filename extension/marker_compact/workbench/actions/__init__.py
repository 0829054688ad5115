"""All that the page can ask for. Each is a call into `job`, and none has a rule of its own."""

from collections.abc import Callable

from marker_compact.workbench.actions import additions, cutting, marker, opening, pieces, planning, settings
from marker_compact.workbench.actions.marker import drag
from marker_compact.workbench.bench import Bench
from marker_compact.workbench.history import File
from marker_compact.workbench.values import Values

__all__ = ["ACTIONS", "DOWNLOADS", "UPLOADS", "drag"]

ACTIONS: dict[str, Callable[[Bench, Values], None]] = {
    "greet": opening.greet,
    "open_with": opening.open_with,
    "resume": opening.resume,
    "start_over": opening.start_over,
    "undo": opening.undo,
    "redo": opening.redo,
    "set": settings.set_settings,
    "set_unit": settings.set_unit,
    "set_order": settings.set_order,
    "answer": settings.answer,
    "accept": settings.accept,
    "rename": pieces.rename,
    "set_cuts": pieces.set_cuts,
    "set_grain": pieces.set_grain,
    "draw_grain": pieces.draw_grain,
    "set_fold": pieces.set_fold,
    "set_buffer": pieces.set_buffer,
    "leave_out": pieces.leave_out,
    "make_piece": pieces.make_piece,
    "drop_remnants": additions.drop_remnants,
    "set_added_order": additions.set_added_order,
    "search": marker.search,
    "move": marker.move,
    "pin": marker.pin,
    "add_flaw": marker.add_flaw,
    "remove_flaw": marker.remove_flaw,
    "yardage": planning.yardage,
    "plan": planning.plan,
    "forget_order": planning.forget_order,
    "done": cutting.done,
    "cancel": cutting.cancel,
}
UPLOADS: dict[str, Callable[[Bench, File], None]] = {
    "open": opening.open_file,
    "grade_rules": opening.take_grade_rules,
    "order": planning.take_order,
    "remnants": additions.add_remnants,
    "pattern": additions.add_pattern,
}
DOWNLOADS: dict[str, Callable[[Bench, Values], File]] = {
    "export": cutting.export,
    "drawing": cutting.drawing,
    "yardage": planning.yardage_file,
    "plan": planning.plan_file,
}
