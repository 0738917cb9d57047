"""Solving and checking cases and studies."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np

from geometry.arrays import Real
from geometry.errors import InputError
from geometry.layout import Layout
from geometry.mesh import Mesh
from mom.case.model import Case, Study
from mom.results.result import Result
from mom.results.run import Run
from mom.solvers.circuit import Circuit
from mom.solvers.memory import memory_needed
from mom.solvers.methods import choose, first_refinement
from mom.solvers.refine import Attempt, refine, thin_wire_floor
from mom.solvers.solution import complete, doubts, port_values, sweep
from mom.solvers.survey import survey_case
from mom.solvers.system import Refinement
from mom.solvers.timing import Stopwatch

Progress = Callable[[float], None]  # is told the fraction that is done


def _silent(fraction: float) -> None:
    pass


@dataclass(frozen=True, eq=False)
class Check:
    """What solving a case would take."""

    case: Case
    method: str
    mesh: Mesh
    unknowns: int
    memory: float  # bytes
    warnings: tuple[str, ...]


def check(model: Case | Study) -> tuple[Check, ...]:
    """Mesh and check each case without solving it."""
    checks = []
    for case, layout in zip(model.cases, survey_all(model), strict=True):
        with named(case, model):
            method, discretise = choose(case, layout)
            system = discretise(first_refinement(case))
        memory = memory_needed(system.unknowns, len(case.frequency.hertz))
        warnings = layout.warnings + system.warnings
        checks.append(Check(case, method, system.basis.mesh, system.unknowns, memory, warnings))
    return tuple(checks)


def solve(model: Case | Study, *, progress: Progress = _silent) -> Result:
    """Solve a case, or every case of a study. `progress` is told the fraction that is done."""
    runs = []

    def report(done: int, fraction: float) -> None:
        progress((done + fraction) / len(model.cases))

    for done, (case, layout) in enumerate(zip(model.cases, survey_all(model), strict=True)):
        with named(case, model):
            runs.append(solve_case(case, layout, partial(report, done)))
    return Result(model.title, tuple(runs))


def survey_all(model: Case | Study) -> list[Layout]:
    """Every case's layout, so that a mistake in the last shows before the first is solved."""
    layouts = []
    for case in model.cases:
        with named(case, model):
            layouts.append(survey_case(case))
    return layouts


def solve_case(case: Case, layout: Layout, progress: Progress = _silent) -> Run:
    """Solve one surveyed case."""
    watch, circuit = Stopwatch(), Circuit(case)
    method, discretise = choose(case, layout)

    def attempt(refinement: Refinement) -> Attempt:
        with watch("mesh"):
            system = discretise(refinement)
        responses = sweep(system, circuit, watch, progress)
        voltage, current = port_values(circuit, responses)
        with np.errstate(divide="ignore", invalid="ignore"):
            return Attempt(system, responses, voltage / current)

    def floor(solved: Attempt) -> Real:
        if method != "rwg":  # on an axis of symmetry the tube is exact
            return np.zeros(len(solved.responses))
        return thin_wire_floor(case, solved, port_values(circuit, solved.responses)[1])

    estimate, unmet = None, tuple[str, ...]()
    if case.solver.tolerance is None:
        system, responses, _ = attempt(first_refinement(case))
    else:
        (system, responses, _), estimate, unmet = refine(
            case, first_refinement(case), attempt, floor
        )
    with watch("fields"):
        solution = complete(system, circuit, responses, estimate)
    progress(1.0)
    numerical = doubts(solution, responses, exact_ground=case.ground.kind != "mininec")
    warnings = (*layout.warnings, *system.warnings, *numerical, *unmet)
    return Run(case, method, solution, watch.seconds, warnings)


def run_labels(cases: Sequence[Case]) -> list[str]:
    """What tells each case of a study from the others: the parameters that vary, or its number."""
    names = {name for case in cases for name in case.parameters}
    varying = {name for name in names if len({case.parameters.get(name) for case in cases}) > 1}
    return [
        ", ".join(
            f"{name} = {value:g}" for name, value in case.parameters.items() if name in varying
        )
        or f"run {number}"
        for number, case in enumerate(cases, 1)
    ]


@contextmanager
def named(case: Case, model: Case | Study) -> Iterator[None]:
    """Make an error in a study say which run it is in."""
    try:
        yield
    except InputError as error:
        if len(model.cases) == 1:
            raise
        raise error.within(run_labels(model.cases)[model.cases.index(case)]) from None
