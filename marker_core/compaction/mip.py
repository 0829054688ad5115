"""Solving a PuLP model with HiGHS, within a budget that can be cut short at any moment.

PuLP 4 needs Python 3.12, so PuLP 3 is served too. All that differs between them is in this file.
"""

import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import pulp

from marker_core.budget import Budget

POLL_SECONDS = 0.02
"""Between two looks at whether the budget is spent."""
STOP_SECONDS = 0.4
"""Seconds to wait for a solver that has been told to stop. It does not listen in all of its phases."""
BRANCH_ONLY = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}
"""Where a good solution is known already, HiGHS's heuristics cost more than they find."""


@dataclass(frozen=True)
class Outcome:
    solved: bool
    """Whether the model's variables now hold a solution."""
    bound: float
    """No solution has a smaller objective. Infinite if there is none at all."""
    finished: bool


def weighted_sum(terms: Iterable[tuple[pulp.LpVariable, float]]) -> pulp.LpAffineExpression:
    """The sum of variables times their factors, made in one step: `lpSum` makes an expression of each term first."""
    return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(list(terms))


def _loaded(model: pulp.LpProblem, options: dict[str, Any]) -> highspy.Highs:
    """A solver that holds the model, with a column for each of `model.variables()`."""
    solver = pulp.HiGHS(msg=False, **options)
    if hasattr(solver, "createAndConfigureSolver"):
        solver.createAndConfigureSolver(model)
    solver.buildSolverModel(model)
    return model.solverModel


def minimise(model: pulp.LpProblem, budget: Budget, heuristics: bool = False, **options: Any) -> Outcome:
    """`options` are HiGHS's own."""
    highs = _loaded(model, options if heuristics else BRANCH_ONLY | options)
    if budget.spent:
        return Outcome(False, -math.inf, False)
    highs.setOptionValue("time_limit", budget.left)
    highs.HandleUserInterrupt = True
    # In a thread of its own, HiGHS takes its own count of threads, and leaves this one free to hear of a stop.
    worker = threading.Thread(target=highs.run, name="highs")
    worker.start()
    try:
        while worker.is_alive() and not budget.spent:
            worker.join(POLL_SECONDS)
    finally:
        # Some phases heed the one, and some only the other.
        highs.cancelSolve()
        highs.setOptionValue("time_limit", 0.0)
    worker.join(STOP_SECONDS)
    if worker.is_alive():
        return Outcome(False, -math.inf, False)
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Outcome(False, math.inf, True)
    finished = status == highspy.HighsModelStatus.kOptimal
    solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if solved:
        for variable, value in zip(model.variables(), highs.getSolution().col_value, strict=True):
            variable.varValue = value
    if not model.isMIP():
        return Outcome(solved, info.objective_function_value if finished else -math.inf, finished)
    cut_short = status in (highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt)
    return Outcome(solved, info.mip_dual_bound if finished or cut_short else -math.inf, finished)
