"""The case files that ship with the package."""

import tomllib
from importlib.resources import files

from geometry.errors import InputError
from geometry.spelling import quoted, suggest


def names() -> list[str]:
    """The shipped cases, in alphabetical order, without their suffix."""
    found = (entry.name for entry in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml"))


def read(name: str) -> str:
    """The text of a shipped case, named with or without its suffix."""
    stem = name.removesuffix(".toml")
    if stem not in names():
        raise InputError("", f"there is no example {quoted(name)}", suggest(stem, names()))
    return files(__name__).joinpath(f"{stem}.toml").read_text(encoding="utf-8")


def title(name: str) -> str:
    """The title of a shipped case."""
    return str(tomllib.loads(read(name))["title"])
