from math import pi

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.constants import c, mu_0
from scipy.interpolate import CubicSpline
from scipy.special import j0, j1

from validation import reference
from validation.theory import modal, monopole

ETA = mu_0 * c
THETA = np.linspace(0, pi, 25)
GROUNDS = pytest.mark.parametrize("ground", [True, False])


def gauss(low, high, order):
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return low + (high - low) * (1 + nodes) / 2, (high - low) / 2 * weights


def sinusoid(ka, kh, ground=True, k=0.7):
    return modal.Expansion(k, ka / k, kh / k, lambda s: np.sin(kh - k * s), ground=ground)


def test_reference_table():
    for row in reference.modal_resistances():
        k = 2 * pi * row.frequency / c
        computed = modal.resistance(k * row.radius, k * reference.WHIP_LENGTH)
        assert_allclose(computed, row.exact, rtol=1e-4)


@GROUNDS
def test_closed_form_moments_agree_with_quadrature(ground):
    rng = np.random.default_rng(2)
    ka = np.r_[0, 1e-300, 1e-12, 20, 10 ** rng.uniform(-6, 1.3, 30)]
    kh = 10 ** rng.uniform(-2, 1, ka.size)
    resistances = modal.resistance(ka, kh, ground=ground)
    fields = modal.far_field(ka[:, None], kh[:, None], THETA, ground=ground)
    for i, field in enumerate(fields):
        general = sinusoid(ka[i], kh[i], ground)
        assert_allclose(general.resistance(), resistances[i], rtol=1e-8)
        assert_allclose(general.far_field(THETA), field, atol=1e-8 * np.abs(field).max())


@GROUNDS
@pytest.mark.parametrize(("ka", "kh"), [(0.0, 1.0), (1e-5, 0.3), (1.0, 1.5), (20.0, 1.0)])
def test_sphere_current_of_the_sinusoid(ka, kh, ground):
    current = modal.sphere_current(ka, kh, THETA, ground=ground)
    assert_allclose(sinusoid(ka, kh, ground).sphere_current(THETA), current, atol=1e-9)
    assert_allclose(current[0], np.sin(kh), atol=1e-6)
    assert abs(current[-1]) < 1e-6


def test_current_on_a_tiny_sphere_does_not_charge_it():
    assert_allclose(modal.sphere_current(1e-7, 1.0, THETA[:13]), np.sin(1.0), atol=1e-5)


@pytest.mark.parametrize(("ka", "kh"), [(0.05, 1.0), (1.0, 1.5), (6.0, 4.0), (20.0, 2.0)])
def test_all_currents_together_radiate_the_far_field(ka, kh):
    """The free-space radiation integral over whip and sphere, which has no series to cut."""

    def current(x):
        return (kh - x) * (1 + 0.4j * x) + 0.5 * np.abs(x - kh / 3) - kh / 3

    expansion = modal.Expansion(1.0, ka, kh, current, [kh / 3], ground=False)
    sin, cos = np.sin(THETA)[:, None], np.cos(THETA)[:, None]
    field = 0
    for low, high in (0, kh / 3), (kh / 3, kh):
        x, weights = gauss(low, high, 30)
        field += sin * np.exp(1j * (ka + x) * cos) @ (weights * current(x)) / 2
    source, weights = gauss(0, pi, 400)
    across = ka * sin * np.sin(source)
    ring = sin * np.sin(source) * j0(across) + 1j * cos * np.cos(source) * j1(across)
    ring = ring * np.exp(1j * ka * cos * np.cos(source))
    field += ka / 2 * ring @ (weights * expansion.sphere_current(source))
    assert_allclose(expansion.far_field(THETA), field, atol=1e-6 * np.abs(field).max())


@GROUNDS
@pytest.mark.parametrize(("ka", "kh"), [(0.1, 0.3), (1.0, 1.5), (20.0, 5.0)])
def test_power_is_the_integral_of_the_pattern(ka, kh, ground):
    theta, weights = gauss(0, pi / 2 if ground else pi, 150)
    weights = weights * np.sin(theta)
    ohms = ETA / (2 * pi) * weights @ np.abs(modal.far_field(ka, kh, theta, ground=ground)) ** 2
    assert_allclose(modal.resistance(ka, kh, reference="maximum", ground=ground), ohms, rtol=1e-10)
    assert_allclose(weights @ modal.directivity(ka, kh, theta, ground=ground), 2, rtol=1e-10)
    assert_allclose(weights @ sinusoid(ka, kh, ground).directivity(theta), 2, rtol=1e-10)


def test_ground_adds_the_image_and_hides_the_lower_half():
    free = modal.far_field(1.3, 1.1, THETA, ground=False)
    expected = np.where(np.arange(THETA.size) <= 12, free + free[::-1], 0)
    assert_allclose(modal.far_field(1.3, 1.1, THETA), expected, atol=1e-13)


@pytest.mark.parametrize("ka", [0.0, 1e-200, 1e-9])
def test_vanishing_sphere_leaves_the_plain_monopole(ka):
    kh = np.array([0.01, 1.0, pi / 2, 5.0])
    assert_allclose(modal.resistance(ka, kh), monopole.resistance(kh), rtol=1e-6)


def test_small_sphere_triples_the_moment_of_a_stub():
    """The static field at the pole of a conducting sphere is three times the applied one."""
    assert_allclose(modal.resistance(1e-3, 1e-7), 9 * monopole.short_resistance(1e-7), rtol=1e-3)


def test_large_sphere_is_a_ground_plane():
    assert_allclose(modal.resistance(300, pi / 2, ground=False), 36.54, rtol=0.01)


@pytest.mark.parametrize("frequency", [5e6, 30e6])
def test_reference_current_returns_the_reference_resistance(frequency):
    """Six samples of the current limit this to one per cent."""

    def pick(rows):
        return [
            r for r in rows if (r.shape, r.diameter, r.frequency) == ("hemisphere", 5, frequency)
        ]

    samples, (row,) = pick(reference.whip_currents()), pick(reference.impedances())
    s = row.whip_length * np.array([sample.fraction for sample in samples])
    current = CubicSpline(s, [sample.current for sample in samples])
    expansion = modal.Expansion(2 * pi * frequency / c, 2.5, row.whip_length, current, s)
    assert_allclose(expansion.resistance(port_current=1), row.impedance.real, rtol=0.01)


def test_breakpoints_make_a_step_exact():
    step = modal.Expansion(1.0, 1.0, 2.0, lambda s: 1.0 * (s < 0.77), [0.0, 0.77, 2.0])
    assert_allclose(step.power, modal.Expansion(1.0, 1.0, 0.77, lambda s: 1.0).power, rtol=1e-12)


def test_a_map_equals_its_points():
    ka, kh = np.array([0, 1e-8, 1, 20]), np.array([0.05, 1.5, 3])
    points = [[modal.resistance(a, h) for h in kh] for a in ka]
    assert_allclose(modal.resistance(ka[:, None], kh), points, rtol=1e-12)
