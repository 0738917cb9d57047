"""nec2c, the independent program that wire models are checked against."""

import re
import shutil
import subprocess

import numpy as np
import pytest

needed = pytest.mark.skipif(shutil.which("nec2c") is None, reason="nec2c is not installed")


def output(deck, folder):
    (folder / "peer.nec").write_text(deck)
    subprocess.run(["nec2c", "-ipeer.nec", "-opeer.out"], cwd=folder, check=True, timeout=120)
    return (folder / "peer.out").read_text()


def sources(deck, folder):
    """Each source's voltage, current and impedance: (executions, sources, 3)."""
    tables = re.findall(r"ANTENNA INPUT PARAMETERS.*\n.*\n.*\n((?:.+\n)+)", output(deck, folder))
    rows = np.array([[line.split()[2:8] for line in t.splitlines()] for t in tables], dtype=float)
    return rows[..., ::2] + 1j * rows[..., 1::2]
