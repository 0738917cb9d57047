"""`mom run`."""

import json
from typing import Annotated

import typer

from mom.cli.options import (
    AccuracyOption,
    CaseFile,
    JsonOption,
    MethodOption,
    Settings,
    read_model,
)
from mom.cli.terminal import compile_notice, exits, progress_bar, warn


def run(
    case: CaseFile,
    as_json: JsonOption = False,
    settings: Settings = None,
    method: MethodOption = None,
    accuracy: AccuracyOption = None,
    tolerance: Annotated[
        float | None, typer.Option(help="Refine until the impedance error is under this: 0.005.")
    ] = None,
    sweep: Annotated[
        str | None, typer.Option(metavar="S", help="adaptive, or direct to solve every frequency.")
    ] = None,
) -> None:
    """Solve a case, print a table and write a result folder."""
    with exits(case):
        solver = {"method": method, "accuracy": accuracy, "tolerance": tolerance, "sweep": sweep}
        model = read_model(case, settings, **solver)
        from mom.results.summary import summary
        from mom.solvers.solve import solve

        with compile_notice(), progress_bar("Solving") as progress:
            result = solve(model, progress=progress)
        if as_json:
            print(json.dumps(summary(result), allow_nan=False), flush=True)
        else:
            from mom.cli.table import print_result

            print_result(result)
        warn(result.warnings)
