"""Saving and opening results."""

from os import PathLike
from pathlib import Path

from mom.results.result import Result
from mom.store.atomic import write_atomic
from mom.store.netcdf import encode, read_result


def open_result(path: str | PathLike[str]) -> Result:
    """A saved result, from its folder or its result.nc. Nothing is solved."""
    return read_result(Path(path, "result.nc") if Path(path).is_dir() else Path(path))


def save_result(result: Result, folder: str | PathLike[str]) -> None:
    """Write a result folder."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    write_atomic(Path(folder, "result.nc"), encode(result))


def add_file(folder: str | PathLike[str], name: str, content: str | bytes) -> Path:
    """Write a file that was made from a folder's result, and goes when that is replaced."""
    write_atomic(Path(folder, name), content)
    return Path(folder, name)


def write_report(result: Result, folder: str | PathLike[str]) -> Path:
    """Draw report.html."""
    from mom.report.page import render

    return add_file(folder, "report.html", render(result))
