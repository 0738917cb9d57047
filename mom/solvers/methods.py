"""Choosing the method."""

from collections.abc import Callable
from functools import partial

from geometry.errors import InputError
from geometry.layout import Layout
from mom.case.model import Case
from mom.solvers.system import Refinement, System

LEVELS = {"draft": 0, "normal": 1, "fine": 2}
Discretise = Callable[[Refinement], System]


def choose(case: Case, layout: Layout) -> tuple[str, Discretise]:
    """The method's name, and the function that discretises the case by it."""
    if case.solver.method == "revolution":
        raise InputError("solver", 'method = "revolution" is not supported yet', 'Use "rwg".')
    from mom.solvers.rwg import RwgSystem

    return "rwg", partial(RwgSystem, case, layout)


def first_refinement(case: Case) -> Refinement:
    """The refinement that the case's accuracy asks for."""
    level = LEVELS[case.solver.accuracy]
    return Refinement(level, level)
