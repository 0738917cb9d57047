"""A result as tables for the terminal."""

import numpy as np

from geometry.arrays import Real
from mom.cli.terminal import plain
from mom.results.result import Result
from mom.results.run import Run
from mom.solvers.solve import run_labels

MOST_PORTS_ACROSS = 2  # more get a table each


def print_result(result: Result) -> None:
    """One table for each run."""
    if result.title:
        print(plain(result.title))
    labels = run_labels([run.case for run in result.runs])
    for run, label in zip(result.runs, labels, strict=True):
        heading = f"{label}: " if len(labels) > 1 else ""
        seconds = sum(run.timing.values())
        print(plain(f"\n{heading}{run.unknowns:,} unknowns by {run.method}, {seconds:.2f} s"))
        ports = [_port_columns(run, port) for port in range(len(run.case.ports))]
        if len(ports) <= MOST_PORTS_ACROSS:
            ports = [{name: cells for columns in ports for name, cells in columns.items()}]
        megahertz = {"f (MHz)": _cells(run.solution.hertz / 1e6, ".7g")}
        for columns in [ports[0] | _power_columns(run), *ports[1:]]:
            print_columns(megahertz | columns)


def print_columns(columns: dict[str, list[str]]) -> None:
    """Right-aligned columns under their names. Numbers are never cut to fit the terminal."""
    widths = [max(map(len, [name, *cells])) for name, cells in columns.items()]
    rows = [list(columns), ["-" * width for width in widths], *zip(*columns.values(), strict=True)]
    for row in rows:
        print(plain("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))))


def _cells(values: Real, style: str) -> list[str]:
    return [format(value, style) for value in values]


def _port_columns(run: Run, port: int) -> dict[str, list[str]]:
    impedance = run.solution.impedance[:, port]
    name = f"{run.case.port_names[port]} " if len(run.case.ports) > 1 else ""
    with np.errstate(divide="ignore", invalid="ignore"):
        swr = (np.abs(impedance + 50) + np.abs(impedance - 50)) ** 2 / (200 * impedance.real)
    return {
        f"{name}R (Ω)": _cells(impedance.real, "#.5g"),
        f"{name}X (Ω)": _cells(impedance.imag, ".2f"),
        f"{name}SWR 50": [(f"{s:.2f}" if s < 100 else f"{s:.0f}") if s > 0 else "-" for s in swr],
    }


def _power_columns(run: Run) -> dict[str, list[str]]:
    solution = run.solution
    columns = {
        "gain (dBi)": _cells(solution.peak_gain, ".2f"),
        "efficiency": _cells(solution.efficiency, ".2%"),
    }
    for name in ("soil", "conductors", "loads"):
        lost = getattr(solution.power, name) / solution.power.accepted
        if np.abs(lost).max() > 1e-9:
            columns[name] = _cells(lost, ".2%")
    if solution.error_estimate is not None:
        columns["error"] = _cells(solution.error_estimate, ".2%")
    return columns
