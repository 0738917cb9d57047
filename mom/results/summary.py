"""A result as the JSON of `mom run --json`."""

from typing import Any

import numpy as np

from geometry.arrays import Real
from mom.results.result import Result
from mom.results.run import Run


def summary(result: Result) -> dict[str, Any]:
    """Plain lists and numbers, in the order of each run's frequencies."""
    return {"runs": [_run(run) for run in result.runs]}


def numbers(values: Real) -> Any:
    """Nested lists, with null for what JSON cannot hold."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()


def _run(run: Run) -> dict[str, Any]:
    solution = run.solution
    entry = {
        "parameters": run.parameters,
        "method": run.method,
        "unknowns": run.unknowns,
        "frequency_hz": numbers(solution.hertz),
        "ports": [
            {"name": name, "impedance_ohm": numbers(np.c_[z.real, z.imag])}
            for name, z in zip(run.case.port_names, solution.impedance.T, strict=True)
        ],
        "efficiency": numbers(solution.efficiency),
        "peak_gain_dbi": numbers(solution.peak_gain),
        "power_w": {name: numbers(part) for name, part in solution.power._asdict().items()},
    }
    if solution.error_estimate is not None:
        entry["error_estimate"] = numbers(solution.error_estimate)
    return entry | {"timing_s": run.timing, "warnings": list(run.warnings)}
