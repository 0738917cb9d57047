"""From a file to a case or a study."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path

from geometry.errors import InputError
from mom.case.model import Case, Study
from mom.case.parameters import Choices, split_setting
from mom.case.text import read_text
from mom.case.toml import read_toml

# A reader takes the text, its path and the parameters set; its errors leave the file unnamed.
Reader = Callable[[str, Path, Choices], Study]
_READERS: dict[str, Reader] = {".toml": read_toml}


def load(path: str | PathLike[str], parameters: Mapping[str, object] | None = None) -> Case | Study:
    """Read a file: a `Case` if it has one run, else a `Study`. Unknown suffixes are read as TOML.

    `parameters` replaces those of the file by numbers in SI, expressions, or lists of either;
    text with commas, such as "1 m, 2 m", is a list.
    """
    text = read_text(path)
    reader = _READERS.get(Path(path).suffix.lower(), read_toml)
    try:
        study = reader(text, Path(path), _settings(parameters or {}))
    except InputError as error:
        raise error.within(str(path)) from None
    return study.cases[0] if len(study.cases) == 1 else study


def _settings(parameters: Mapping[str, object]) -> Choices:
    settings = {}
    for name, given in parameters.items():
        try:
            settings[name.strip()] = split_setting(given)
        except InputError as error:
            raise error.within(f"the value set for {name}") from None
    return settings
