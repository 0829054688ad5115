"""Every change of a project is an edit: a small value with a function from a project to a project."""

from marker_compact.edits.adding import AddRectangle
from marker_compact.edits.altering import BlendSizes, Lengthen, LengthenByName, MoveLine
from marker_compact.edits.applying import Edit, apply, apply_as_it_lies
from marker_compact.edits.cloths import (
    AddFlaw,
    AddRemnants,
    RemoveFlaw,
    RemoveRemnants,
    SetRules,
    SetUnit,
    SetWaiting,
)
from marker_compact.edits.drawn import AsDrawn, Remark, TakeIn
from marker_compact.edits.markers import LayOut, Pin
from marker_compact.edits.matching import ChangeMatchPoints, MatchPoints, RemoveMatch, SetMatchWay
from marker_compact.edits.naming import LeaveOutByName
from marker_compact.edits.patterns import (
    AddPattern,
    Answer,
    ReadAgain,
    RemovePattern,
    SetGarments,
    SetMends,
    SetOrder,
    SetReading,
)
from marker_compact.edits.pieces import (
    Correct,
    LeaveOut,
    RemoveGrain,
    Rename,
    SetBlock,
    SetBuffer,
    SetCuts,
    SetFold,
    SetGrain,
    SetMaterial,
)
from marker_compact.edits.reshaping import TakeShapes, TryShapes
from marker_compact.edits.swapping import SwapSizes
from marker_compact.edits.updating import ReplacePattern

__all__ = [
    "AddFlaw",
    "AddPattern",
    "AddRectangle",
    "AddRemnants",
    "Answer",
    "AsDrawn",
    "BlendSizes",
    "ChangeMatchPoints",
    "Correct",
    "Edit",
    "LayOut",
    "LeaveOut",
    "LeaveOutByName",
    "Lengthen",
    "LengthenByName",
    "MatchPoints",
    "MoveLine",
    "Pin",
    "ReadAgain",
    "Remark",
    "RemoveFlaw",
    "RemoveGrain",
    "RemoveMatch",
    "RemovePattern",
    "RemoveRemnants",
    "Rename",
    "ReplacePattern",
    "SetBlock",
    "SetBuffer",
    "SetCuts",
    "SetFold",
    "SetGarments",
    "SetGrain",
    "SetMatchWay",
    "SetMaterial",
    "SetMends",
    "SetOrder",
    "SetReading",
    "SetRules",
    "SetUnit",
    "SetWaiting",
    "SwapSizes",
    "TakeIn",
    "TakeShapes",
    "TryShapes",
    "apply",
    "apply_as_it_lies",
]
