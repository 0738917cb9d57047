"""Whole commands, from start to exit."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import mom
from benchmarks.harness import CASES, Row, best, isolated, peak_memory


def _run(folder: Path, *arguments: str | Path) -> None:
    """Run afresh, with no results to resume."""
    for results in folder.glob("*.results"):
        shutil.rmtree(results)
    command = [sys.executable, "-m", "mom", *map(str, arguments)]
    subprocess.run(command, cwd=folder, capture_output=True, check=True)


def _memory(case: Path, folder: Path) -> str:
    unknowns = mom.solve(mom.load(case), folder=folder).runs[0].unknowns
    return f"{peak_memory() / 1e6:.0f} MB, with a matrix of {16e-6 * unknowns**2:.0f} MB"


def whole() -> Iterator[Row]:
    """Whole commands once compiled, each writing its result folder."""
    main, discs = CASES / "monopole_disc.toml", CASES / "report_discs.toml"
    with tempfile.TemporaryDirectory() as name:
        single = Path(name, "single.toml")
        case = mom.load(main).cases[0].model_copy(update={"frequency": mom.Sweep(values=(30e6,))})
        single.write_text(mom.dumps(case), encoding="utf-8")
        commands: dict[str, tuple[str | Path, ...]] = {"`mom --help`": ("--help",)}
        for who, path in {"one frequency": single, "main case": main, "16 discs": discs}.items():
            commands[who] = ("run", path)
            commands[f"{who}, `--no-report`"] = ("run", path, "--no-report")
        for who, arguments in commands.items():
            seconds, _ = best(partial(_run, Path(name), *arguments))
            memory = partial(_memory, main, Path(name, "memory"))
            yield Row(who, seconds, isolated(memory) if who == "main case" else "")
