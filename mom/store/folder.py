"""Saving and opening results."""

import json
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Literal, cast, get_args

from geometry.errors import InputError
from mom.case.model import Case
from mom.results.result import Result
from mom.results.run import Run
from mom.store import checkpoints, contents
from mom.store.atomic import WriteError, replacing, write_atomic
from mom.store.fingerprint import fingerprint
from mom.store.netcdf import encode, read_result, read_runs
from mom.store.tables import tables
from mom.store.touchstone import touchstone

RESULT = "result.nc"
Extent = Literal["some", "all", "none"]
Notice = Callable[[str], None]


def open_result(path: str | PathLike[str]) -> Result:
    """A saved result, from its folder or its result.nc. Nothing is solved or meshed."""
    given = Path(path)
    file = given / RESULT if given.is_dir() else given
    if file.is_file() and file.suffix.lower() in (".toml", ".nec"):
        remedy = 'Solve it with "mom run", and name the folder that it writes.'
        raise InputError(str(given), "this is a case, not a result", remedy)
    if file.is_file():
        return read_result(file)
    if given.is_dir() and checkpoints.files(given):
        cause = "its study was not finished"
        raise InputError(str(given), cause, "Run the same command again to resume it.")
    cause = f"this folder has no {RESULT}" if given.is_dir() else "there is no such result"
    raise InputError(str(given), cause, 'Name a folder that "mom run" wrote.')


def save_result(
    result: Result, folder: str | PathLike[str], *, report: bool = True, vtk: Extent = "some"
) -> None:
    """Write a result folder, which must be new, empty or an earlier result's.

    With `vtk` = "some", a large result has VTK files for only some of its frequencies.
    """
    check_extent(vtk)
    with writing_to(folder) as target:
        target.publish(result)
        target.illustrate(result, report, vtk)


def write_report(result: Result, folder: str | PathLike[str]) -> Path:
    """Draw report.html."""
    from mom.report.page import render

    return add_file(folder, "report.html", render(result))


def add_file(folder: str | PathLike[str], name: str, content: str | bytes) -> Path:
    """Write a file that was made from a folder's result, and goes when that is replaced."""
    file = Path(folder, name)
    if contents.is_ours(Path(folder)):
        contents.enter(Path(folder), [name])
    elif file.exists():
        cause = "it exists, in a folder that mom did not make"
        raise InputError(str(file), cause, "Move it or delete it first.")
    write_atomic(file, content)
    return file


def check_extent(vtk: str) -> Extent:
    """The same word, if it is an `Extent`."""
    if vtk not in get_args(Extent):
        raise InputError("vtk", f'unknown choice "{vtk}"', "Give some, all or none.")
    return cast(Extent, vtk)


@contextmanager
def writing_to(folder: str | PathLike[str]) -> Iterator["ResultFolder"]:
    """A folder that no other run may write to meanwhile."""
    with contents.claim(Path(folder)):
        yield ResultFolder(Path(folder))


class ResultFolder:
    """A folder being written. An earlier result stays whole in it until `publish`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._fingerprints: list[str] = []

    def begin(
        self, cases: Sequence[Case], fingerprints: Sequence[str], fresh: bool
    ) -> dict[int, Run]:
        """The runs that need not be solved again, by their index among the cases."""
        self._fingerprints = list(fingerprints)
        if fresh:
            return {}
        published: dict[str, Run] = {}
        with suppress(InputError):  # absent or damaged
            published = read_runs(self.path / RESULT, set(self._fingerprints))
        return {
            index: replace(run, case=cases[index])  # its title may be new
            for index, mark in enumerate(self._fingerprints)
            if (run := checkpoints.recall(self.path, mark) or published.get(mark))
        }

    def keep(self, index: int, run: Run) -> None:
        """Save one finished run of the cases that were begun."""
        if fingerprint(run.case) != self._fingerprints[index]:
            cause = "a body's file changed while it was being solved"
            raise InputError("model", cause, "Run the same command again.")
        checkpoints.keep(self.path, self._fingerprints[index], run)

    def publish(self, result: Result) -> None:
        """Write result.nc in the place of any earlier result, then the CSV and Touchstone files."""
        image = encode(result, self._fingerprints)
        titles = [result.title, *(run.case.title for run in result.runs)]
        edition = "# " + sha256(json.dumps([titles, self._fingerprints]).encode()).hexdigest()
        same = self._fingerprints and edition in contents.entries(self.path)
        clear = None if same else partial(contents.clear, self.path)
        with replacing(self.path / RESULT, clear) as draft:
            draft.write_bytes(image)
        checkpoints.discard(self.path)
        contents.enter(self.path, [edition])
        for name, text in tables(result.runs):
            add_file(self.path, name, text)
        for run, name in zip(result.runs, _names(result, "network"), strict=True):
            if ports := len(run.case.ports):
                text = touchstone(run, run.case.title or result.title)
                add_file(self.path, f"{name}.s{ports}p", text)

    def illustrate(
        self, result: Result, report: bool, vtk: Extent, notice: Notice | None = None
    ) -> None:
        """Write the VTK files and the report. A report that cannot be drawn is only a warning."""
        if vtk != "none":
            from mom.store.series import write_series

            whole = write_series(self.path, result.runs, _names(result, "currents"), vtk == "all")
            if notice and not whole:
                notice('The VTK files hold a selection of the currents; "--vtk all" adds the rest.')
        try:
            if report:
                write_report(result, self.path)
        except WriteError:
            raise
        except Exception as error:
            why = f"{type(error).__name__}: {error}"
            message = f"The report could not be drawn ({why}). The numbers are saved."
            if notice:
                notice(f"warning: {message}")
            else:
                warnings.warn(message, RuntimeWarning, stacklevel=3)


def _names(result: Result, alone: str) -> list[str]:
    """Stems for each run's files. They never hold the user's text."""
    count = len(result.runs)
    return [alone] if count == 1 else [f"run-{i + 1:0{len(str(count))}}" for i in range(count)]
