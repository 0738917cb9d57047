from math import pi
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.constants import c

from validation.theory import mie

AUSTIN = Path(__file__).parents[4] / "shared" / "reference" / "published" / "austin_rcs"


@pytest.mark.parametrize("ka", [1e-6, 0.01])
def test_small_sphere_is_two_dipoles(ka):
    angle = np.linspace(0, pi, 8)
    for plane, shape in ("E", 1 + 2 * np.cos(angle)), ("H", 2 + np.cos(angle)):
        assert_allclose(mie.bistatic_rcs(ka, angle, plane) / ka**4, shape**2, atol=1e-3)


def test_first_resonance_and_optical_limit():
    assert_allclose(mie.monostatic_rcs(1.028), 3.655, atol=1e-3)
    assert_allclose(mie.monostatic_rcs(300.0), 1, atol=1e-3)
    assert_allclose(mie.total_cross_section(300.0), 2, atol=5e-3)


@pytest.mark.parametrize("ka", [0.01, 1.0, 20.0])
def test_pattern_integrates_to_the_total(ka):
    mu, weights = np.polynomial.legendre.leggauss(60)
    both = mie.bistatic_rcs(ka, np.arccos(mu), "E") + mie.bistatic_rcs(ka, np.arccos(mu), "H")
    assert_allclose(weights @ both / 4, mie.total_cross_section(ka), rtol=1e-11)


def test_a_sweep_equals_its_points():
    ka = np.geomspace(1e-4, 200, 12)
    assert_allclose(mie.monostatic_rcs(ka), [mie.monostatic_rcs(x) for x in ka], rtol=1e-10)


@pytest.mark.skipif(not AUSTIN.is_dir(), reason="the Austin RCS benchmark is absent")
@pytest.mark.parametrize("band", ["f1", "f6"])
@pytest.mark.parametrize(("polarisation", "plane"), [("V", "H"), ("H", "E")])
def test_austin_benchmark(band, polarisation, plane):
    frequency, _, phi, dbsm = np.loadtxt(AUSTIN / f"ref_rcs.I.A.s2.{band}.{polarisation}.txt").T
    area = pi * 0.3**2 * mie.bistatic_rcs(2 * pi * frequency[0] / c * 0.3, np.radians(phi), plane)
    floor = dbsm.max() - 80
    error = np.abs(np.maximum(10 * np.log10(area), floor) - np.maximum(dbsm, floor)).mean()
    assert error < 1e-5
