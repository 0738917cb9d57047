"""Whole commands, from start to exit."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import mom
from benchmarks.harness import CASES, Row, best


def _run(folder: Path, *arguments: str | Path) -> float:
    """Run afresh, with no results to resume; the peak memory in bytes."""
    for results in folder.glob("*.results"):
        shutil.rmtree(results)
    command = [sys.executable, "-m", "mom", *map(str, arguments)]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_maxrss * 1024.0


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
            seconds, peak = best(partial(_run, Path(name), *arguments))
            yield Row(who, seconds, f"{peak / 1e6:.0f} MB")
