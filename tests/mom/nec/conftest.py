import shutil
import subprocess

import numpy as np
import pytest

import mom


@pytest.fixture
def read(tmp_path):
    def read(text, parameters=None, name="deck.nec"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return mom.load(tmp_path / name, parameters)

    return read


@pytest.fixture
def listing(tmp_path):
    """What nec2c prints for a deck."""
    if shutil.which("nec2c") is None:
        pytest.skip("nec2c is not installed")

    def listing(text):
        (tmp_path / "peer.nec").write_text(text, encoding="utf-8")
        command = ["nec2c", "-i", "peer.nec", "-o", "peer.out"]
        subprocess.run(command, cwd=tmp_path, check=True, timeout=60)
        return (tmp_path / "peer.out").read_text(errors="replace")

    return listing


@pytest.fixture
def nec2c(listing):
    """Its impedances: a row for each solution, a column for each source."""

    def nec2c(text):
        tables = listing(text).split("ANTENNA INPUT PARAMETERS")[1:]
        rows = [table.split("\n\n")[0].splitlines()[3:] for table in tables]
        return np.array([[complex(*map(float, row.split()[6:8])) for row in t] for t in rows])

    return nec2c
