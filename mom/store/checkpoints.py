"""The finished runs of an unfinished study, each in a file named by its fingerprint.

They are NumPy archives, which are far quicker to write than NetCDF, and carry checksums.
"""

from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from mom.results.run import Run
from mom.store.atomic import replacing
from mom.store.record import VARIABLES, Record, from_record, to_record

PATTERN = "finished-{}.npz"


def keep(folder: Path, fingerprint: str, run: Run) -> None:
    """Save a run."""
    arrays, texts = to_record(run)
    arrays |= {name: np.frombuffer(text.encode(), np.uint8) for name, text in texts.items()}
    with replacing(folder / PATTERN.format(fingerprint)) as draft, draft.open("wb") as file:
        np.savez(file, **arrays)  # type: ignore[arg-type]


def recall(folder: Path, fingerprint: str) -> Run | None:
    """A saved run, unless it is absent or damaged."""
    try:
        with (folder / PATTERN.format(fingerprint)).open("rb") as file, np.load(file) as saved:
            arrays = {name: saved[name] for name in saved if name in VARIABLES}
            texts = {name: saved[name].tobytes().decode() for name in saved if name not in arrays}
        return from_record(Record(arrays, texts))
    except (OSError, ValueError, KeyError, EOFError, RuntimeError, BadZipFile):
        return None


def files(folder: Path) -> list[Path]:
    """Every checkpoint."""
    return list(folder.glob(PATTERN.format("[0-9a-f]" * 32)))


def discard(folder: Path) -> None:
    """Delete them all."""
    for file in files(folder):
        with suppress(OSError):
            file.unlink()
