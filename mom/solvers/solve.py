"""Solving and checking cases and studies."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from geometry.arrays import Real
from geometry.errors import InputError
from geometry.layout import Layout
from geometry.mesh import Mesh
from mom.case.model import Case, Study
from mom.cluster.connect import check_request, joined, started
from mom.results.result import Result
from mom.results.run import Run
from mom.solvers.circuit import Circuit
from mom.solvers.memory import memory_needed
from mom.solvers.methods import choose, first_refinement
from mom.solvers.refine import Attempt, refine
from mom.solvers.response import Response
from mom.solvers.solution import complete, doubts, port_values, sweep
from mom.solvers.survey import survey_case
from mom.solvers.system import Refinement, System
from mom.solvers.thin_wire import thin_wire_floor
from mom.solvers.timing import Stopwatch
from mom.store.fingerprint import fingerprint

if TYPE_CHECKING:
    from mom.store.folder import Extent, ResultFolder

Progress = Callable[[float], None]  # is told the fraction that is done
Sweeping = Callable[[System, Circuit, Stopwatch, Progress], list[Response]]


def _silent(news: object) -> None:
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
        sources = 1 + sum(len(wave.table) for wave in case.plane_waves)
        memory = memory_needed(system.unknowns, len(case.frequency.hertz) * sources)
        warnings = layout.warnings + system.warnings
        checks.append(Check(case, method, system.basis.mesh, system.unknowns, memory, warnings))
    return tuple(checks)


def solve(
    model: Case | Study,
    *,
    folder: str | PathLike[str] | None = None,
    report: bool = True,
    vtk: Extent = "some",
    fresh: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = _silent,
) -> Result:
    """Solve a case, or every case of a study. `progress` is told the fraction that is done.

    With a `folder`, each run is saved there as it ends, and runs that it already holds are not
    solved again unless `fresh`; `report` and `vtk` are as for `save_result`.
    `workers` starts so many Dask processes here; `scheduler` is the address of a running cluster.
    """
    job = Job(model, workers, scheduler)
    if folder is None:
        return job.solve(progress, _silent)
    from mom.store.folder import check_extent, writing_to

    check_extent(vtk)
    with writing_to(folder) as target:
        result = job.solve(progress, _silent, target, fresh)
        target.publish(result)
        target.illustrate(result, report, vtk)
    return result


class Job:
    """A surveyed model, and where it is to be solved. Making one refuses bad input."""

    def __init__(self, model: Case | Study, workers: int | None, scheduler: str | None) -> None:
        check_request(workers, scheduler)
        self.model, self.workers, self.scheduler = model, workers, scheduler
        # First, so that a file that changes from here on is noticed.
        self.fingerprints = [fingerprint(case) for case in model.cases]
        self.layouts = survey_all(model)

    def solve(
        self,
        progress: Progress,
        notice: Callable[[str], None],
        folder: ResultFolder | None = None,
        fresh: bool = False,
    ) -> Result:
        """Solve the runs that the folder lacks, and keep each there as it ends."""
        cases = self.model.cases
        runs = folder.begin(cases, self.fingerprints, fresh) if folder else {}
        if folder and runs:
            held = f"{len(runs)} of {len(cases)} runs" if len(cases) > 1 else "the run"
            notice(f'Reusing {held} saved in {folder.path}; "--fresh" would solve again.')

        def report(fraction: float) -> None:
            progress((len(runs) + fraction) / len(cases))

        pending = {index: case for index, case in enumerate(cases) if index not in runs}
        with ExitStack() as stack:
            for index, finish in self._schedule(stack, pending, report, notice):
                with named(cases[index], self.model):
                    runs[index] = finish()
                try:
                    if folder:
                        folder.keep(index, runs[index])
                except OSError:
                    if len(runs) < len(cases):  # else the caller may yet show the numbers
                        raise
                report(0.0)
        progress(1.0)
        return Result(self.model.title, tuple(runs[index] for index in range(len(cases))))

    def _schedule(
        self,
        stack: ExitStack,
        pending: dict[int, Case],
        report: Progress,
        notice: Callable[[str], None],
    ) -> Iterable[tuple[int, Callable[[], Run]]]:
        """Each run's index, and a function that finishes it. A lone run shares out its sweep."""
        sweeping: Sweeping = sweep
        if pending and (self.workers or self.scheduler):
            from mom.cluster.spread import spread_runs, spread_sweep, widest

            if self.scheduler:
                client = stack.enter_context(joined(self.scheduler))
                if not client.nthreads():
                    notice(f"Waiting for a worker to join {self.scheduler}.")
            else:
                client = stack.enter_context(started(min(self.workers or 1, widest(pending))))
            if len(pending) > 1:
                return spread_runs(client, pending, self.fingerprints)
            sweeping = partial(spread_sweep, client, not self.scheduler)
        return [
            (index, partial(solve_case, case, self.layouts[index], report, sweeping))
            for index, case in pending.items()
        ]


def survey_all(model: Case | Study) -> list[Layout]:
    """Every case's layout, so that a mistake in the last shows before the first is solved."""
    layouts = []
    for case in model.cases:
        with named(case, model):
            layouts.append(survey_case(case))
    return layouts


def solve_case(
    case: Case, layout: Layout, progress: Progress = _silent, sweeping: Sweeping = sweep
) -> Run:
    """Solve one surveyed case."""
    watch, circuit = Stopwatch(), Circuit(case)
    method, discretise = choose(case, layout)

    def attempt(refinement: Refinement) -> Attempt:
        with watch("mesh"):
            system = discretise(refinement)
        responses = sweeping(system, circuit, watch, progress)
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
    numerical = doubts(solution, responses, case.ground)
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
