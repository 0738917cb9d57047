"""The report's closed forms, each against quadrature of the integral that defines it."""

from math import factorial, pi

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.constants import c, mu_0
from scipy.integrate import quad
from scipy.special import eval_legendre, j0, j1

from validation import reference
from validation.theory import modal, printed, tables

ETA = mu_0 * c
SIZES = [(0.3, 0.26), (1.0, pi / 2), (2.0, 1.1), (7.0, 4.0)]
THETA = np.linspace(0, pi, 13)


def integral(f, low, high):
    return quad(f, low, high, complex_func=True, epsabs=1e-12, epsrel=1e-10, limit=200)[0]


def ohms(field):
    """Eq. 5.160."""
    mu, weights = np.polynomial.legendre.leggauss(80)
    return ETA / (2 * pi) * weights @ np.abs(field(np.arccos(mu))) ** 2


def radiated(upward_current, ka, theta):
    """F(θ) of rings of current on the sphere: Eq. 5.115, integrated over φ′."""
    nodes, weights = np.polynomial.legendre.leggauss(300)
    source = pi / 2 * (1 + nodes)
    across = ka * np.outer(np.sin(theta), np.sin(source))
    ring = np.outer(np.sin(theta), np.sin(source)) * j0(across)
    ring = ring + 1j * np.outer(np.cos(theta), np.cos(source)) * j1(across)
    phase = np.exp(1j * ka * np.outer(np.cos(theta), np.cos(source)))
    return ka * pi / 4 * (ring * phase) @ (weights * upward_current(source))


@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_rho_is_the_finite_series_of_appendix_d(n):
    x = np.array([0.2, 1.0, 9.0])
    terms = (
        factorial(n + k) / (factorial(k) * factorial(n - k) * (2j * x) ** k) for k in range(n + 1)
    )
    assert_allclose(printed.rho(n, x), 1j ** (n + 1) * np.exp(-1j * x) * sum(terms), rtol=1e-12)
    difference = (printed.rho(n, x + 1e-6) - printed.rho(n, x - 1e-6)) / 2e-6
    assert_allclose(printed.rho_prime(n, x), difference, rtol=1e-7)


@pytest.mark.parametrize(("ka", "kh"), SIZES)
@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_coefficient_is_the_integral_of_eq_5_92(n, ka, kh):
    def radial_field(m, x):
        return m * (m + 1) * printed.rho(m, x) / (x**2 * printed.rho_prime(m, ka)) if m > 0 else 0

    def reaction(x):
        return np.sin(ka + kh - x) * (radial_field(n - 1, x) - radial_field(n + 1, x))

    assert_allclose(printed.coefficient(n, ka, kh), integral(reaction, ka, ka + kh), rtol=1e-9)


@pytest.mark.parametrize(("ka", "kh"), [(0.0, pi / 2), *SIZES])
def test_rods_field_is_eq_5_71_and_the_radiation_integral(ka, kh):
    theta, kd = THETA[1:-1], ka + kh
    mu = np.cos(theta)
    closed = np.cos(kd * mu) - np.cos(kh) * np.cos(ka * mu) + mu * np.sin(kh) * np.sin(ka * mu)
    summed = [integral(lambda x, m=m: np.sin(kd - x) * np.cos(x * m), ka, kd) for m in mu]
    assert_allclose(printed.rods_field(ka, kh, theta), closed / np.sin(theta), atol=1e-13)
    assert_allclose(printed.rods_field(ka, kh, theta), np.sin(theta) * summed, atol=1e-10)
    assert printed.rods_field(ka, kh, 0.0) == 0


def test_r_r1_agrees_with_quadrature_at_any_size():
    rng = np.random.default_rng(1)
    ka, kh = 10 ** rng.uniform(-8, 1.3, 200), 10 ** rng.uniform(-5, 1, 200)
    ka[0] = 0
    expected = [ohms(lambda t, s=s: printed.rods_field(*s, t)) for s in zip(ka, kh, strict=True)]
    assert_allclose(printed.r_r1(ka, kh), expected, rtol=1e-8)


def test_quadrature_rejects_the_sine_integral_of_eq_5_168():
    assert printed.r_r1(1.0, pi / 2, form="5.168") / printed.r_r1(1.0, pi / 2) > 1.05
    assert_allclose(printed.r_r1(0.0, 1.0, form="5.168"), printed.r_r1(0.0, 1.0))


@pytest.mark.parametrize(("ka", "kh"), SIZES)
def test_eq_5_149_is_the_field_of_eq_5_111_flowing_downwards(ka, kh):
    expected = radiated(lambda t: -printed.sphere_current(ka, kh, t), ka, THETA)
    assert_allclose(printed.sphere_field(ka, kh, THETA, form="5.149"), expected, atol=1e-7)


def test_sphere_current_is_the_sum_over_odd_orders():
    theta = np.array([0.7, 1.2, 2.0])
    terms = (
        printed.coefficient(n, 1, 1) * eval_legendre(n, np.cos(theta)) for n in range(1, 300, 2)
    )
    assert_allclose(printed.sphere_current(1, 1, theta), sum(terms), atol=2e-6)


def test_quadrature_picks_eq_5_150_among_the_one_term_forms():
    ka, kh = 1.0, pi / 2
    expected = radiated(lambda t: -printed.coefficient(1, ka, kh) * np.cos(t), ka, THETA)
    errors = {
        form: np.abs(printed.sphere_field(ka, kh, THETA, form=form) - expected).max()
        for form in printed.SPHERE_FORMS[1:]
    }
    scale = np.abs(expected).max()
    # What remains is the j₅ term that Eq. 5.150 drops.
    assert errors.pop("5.150") < 1e-3 * scale
    assert min(errors.values()) > 0.5 * scale


@pytest.mark.parametrize("form", printed.SPHERE_FORMS)
@pytest.mark.parametrize(("ka", "kh"), SIZES)
def test_resistances_are_the_integrals_of_the_fields(ka, kh, form):
    sphere = ohms(lambda t: printed.sphere_field(ka, kh, t, form=form))
    total = ohms(lambda t: printed.far_field(ka, kh, t, form=form)) / 2
    assert_allclose(printed.r_r3(ka, kh, form=form), sphere, rtol=1e-10)
    assert abs(printed.r_r2(ka, kh, form=form)) < 1e-12 * total
    assert_allclose(printed.resistance(ka, kh, form=form, reference="maximum"), total, rtol=1e-10)
    assert_allclose(printed.resistance(ka, kh, form=form), total / np.sin(kh) ** 2, rtol=1e-10)


@pytest.mark.parametrize(("ka", "kh"), SIZES)
def test_even_orders_flowing_upwards_mend_the_report(ka, kh):
    even = [printed.coefficient(n, ka, kh) * (n % 2 == 0) for n in range(40)]
    theta = THETA[:7]
    sphere = radiated(lambda t: np.polynomial.legendre.legval(np.cos(t), even), ka, theta)
    total = printed.rods_field(ka, kh, theta) + sphere
    assert_allclose(total, modal.far_field(ka, kh, theta), atol=1e-11)


def test_reference_table():
    for row in reference.modal_resistances():
        k = 2 * pi * row.frequency / c
        ka, kh = k * row.radius, k * reference.WHIP_LENGTH
        assert_allclose(printed.r_r1(ka, kh, reference="base") / 2, row.rods_only, rtol=1e-4)
        assert_allclose(printed.resistance(ka, kh), row.printed, rtol=1e-4)


def test_table_5_1_has_one_misprint():
    entries = tables.table_5_1()
    wrong = [(e.row, e.column, e.printed, e.computed) for e in entries if not e.agrees]
    assert len(entries) == 12
    assert wrong == [("j1/j3, approximate", "x = 0.5", "144", 140)]


def test_table_5_2_is_reproduced():
    entries = tables.table_5_2()
    assert len(entries) == 18
    assert all(entry.agrees for entry in entries)
    assert tables.Entry("", "", "1.30e-3", 1.33e-3).digits_off == -3
