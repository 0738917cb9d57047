"""A result of format version 1 must always open. Mend the reader, never the fixture."""

from pathlib import Path

import numpy as np
import pytest

import mom

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture(scope="module")
def result():
    return mom.open_result(FIXTURES / "format-1")


def test_the_cases_and_numbers_are_those_that_were_saved(result):
    assert result.title == "Format 1: Ω"
    assert tuple(run.case for run in result.runs) == mom.load(FIXTURES / "format-1.toml").cases
    solution = result.runs[1].solution
    assert solution.hertz.tolist() == [30e6, 20e6]
    assert solution.impedance[0] == pytest.approx([31.144487 - 281.28347j, 23.916058 - 69.726943j])
    assert solution.reception.open_voltage[0, 0, 0] == pytest.approx(1.5794835 - 0.0633300j)
    assert solution.error_estimate == pytest.approx([0.00958699, 0.00643191])


def test_the_currents_still_mean_the_same(result):
    """A new pattern from the saved mesh and currents carries the saved power."""
    cosines, weights = np.polynomial.legendre.leggauss(16)
    gain = result.gain(theta=np.degrees(np.arccos((cosines + 1) / 2)), phi=np.arange(0, 360, 15))
    radiated = (10 ** (gain.values / 10)).mean(axis=-1) @ weights / 4
    np.testing.assert_allclose(radiated, result.efficiency, rtol=1e-4)
    cut = result.runs[1].gain(theta=70, phi=30).values.ravel()
    assert cut == pytest.approx([4.13244, 3.91684], abs=1e-3)
