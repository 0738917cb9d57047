"""The monopole, the skin effect and the loop probe."""

from math import pi

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.constants import c, mu_0
from scipy.integrate import quad
from scipy.special import bei, beip, ber, berp

from validation.theory import monopole, probe, skin

ETA = mu_0 * c


@pytest.mark.parametrize("kh", [0.3, 1.0, pi / 2, 2.5, 4.0])
def test_impedance_is_the_induced_emf(kh):
    radius = kh / 1e5

    def wave(z):
        distance = np.hypot(radius, z)
        return np.exp(-1j * distance) / distance

    def emf(z):
        field = -1j * ETA / (4 * pi) * (wave(z - kh) + wave(z + kh) - 2 * np.cos(kh) * wave(z))
        return -field * np.sin(kh - z)

    near = radius * 10.0 ** np.arange(4)
    expected = quad(emf, 0, kh, points=[*near, *(kh - near)], complex_func=True, limit=200)[0]
    computed = monopole.impedance(kh, 1e5, reference="maximum")
    assert_allclose(computed.real, expected.real, rtol=1e-7)
    assert_allclose(computed.imag, expected.imag, rtol=2e-4)


def test_quarter_wave_monopole():
    assert_allclose(monopole.impedance(pi / 2, 800), 36.54 + 21.26j, atol=0.005)


@pytest.mark.parametrize("kh", [1e-6, 1e-3])
def test_short_limit(kh):
    full, short = monopole.impedance(kh, 800), monopole.short_impedance(kh, 800)
    assert_allclose([full.real, full.imag], [short.real, short.imag], rtol=1e-6)


def test_aluminium_figures_of_the_report():
    assert_allclose(skin.depth(1.0, skin.ALUMINIUM), 0.0826, rtol=2e-3)
    assert_allclose(skin.surface_resistance(30e6, skin.ALUMINIUM), 1.79e-3, rtol=4e-3)
    assert_allclose(skin.disc_resistance([30e6, 5e6], skin.ALUMINIUM), [5.7e-4, 2.32e-4], rtol=4e-3)


def test_rod_loss_is_not_the_printed_one():
    loss = skin.rod_resistance([30e6, 5e6], skin.COPPER, 3.17e-3, 2.5)
    assert_allclose(loss, [0.179, 0.073], atol=5e-4)


def test_wire_impedance_is_the_kelvin_form():
    frequency, radius = np.geomspace(10, 1e5, 9), 1e-3
    q = np.sqrt(2) * radius / skin.depth(frequency, skin.COPPER)
    scale = 1j * skin.surface_resistance(frequency, skin.COPPER) / (np.sqrt(2) * pi * radius)
    expected = scale * (ber(q) + 1j * bei(q)) / (berp(q) + 1j * beip(q))
    assert_allclose(skin.wire_impedance(frequency, skin.COPPER, radius), expected, rtol=1e-9)


def test_wire_and_tube_at_low_and_high_frequency():
    sigma, radius, wall = skin.COPPER, 3e-3, 1e-4
    wire = skin.wire_impedance([0.01, 1e11], sigma, radius)
    tube = skin.tube_impedance([0.01, 1e11], sigma, radius, wall)
    assert_allclose(wire[0].real, 1 / (sigma * pi * radius**2))
    assert_allclose(wire[0].imag, 2 * pi * 0.01 * mu_0 / (8 * pi), rtol=1e-6)
    assert_allclose(tube[0].real, 1 / (sigma * 2 * pi * radius * wall))
    thick = (1 + 1j) * skin.rod_resistance(1e11, sigma, radius, 1.0)
    assert_allclose([wire[1], tube[1]], thick, rtol=1e-4)


def test_spreading_resistance_sums_its_rings():
    squares = quad(lambda r: 1 / (2 * pi * r), 0.003, 2.5)[0]
    expected = squares * skin.surface_resistance(30e6, skin.ALUMINIUM)
    assert_allclose(skin.spreading_resistance(30e6, skin.ALUMINIUM, 0.003, 2.5), expected)


@pytest.mark.parametrize("diameter", [0.005, 0.03, 0.06])
def test_probe_agrees_with_the_fourier_series_of_a_loop(diameter):
    """Modes 0 and 1 of the loop's integral equation, at a wavelength of 1 m."""
    b, radius, kb = diameter / 2, diameter / 200, pi * diameter

    def kernel(n):
        def integrand(phi):
            distance = np.hypot(2 * b * np.sin(phi / 2), radius)
            return b / pi * np.cos(n * phi) * np.exp(-2j * pi * distance) / distance

        return quad(integrand, 0, pi, points=[0.01, 0.1], complex_func=True)[0]

    a0 = kb * kernel(1)
    a1 = kb * (kernel(0) + kernel(2)) / 2 - kernel(1) / kb
    magnetic = -2j * pi * (pi * b**2) / (1j * pi * ETA * a0)
    electric = diameter / (1j * ETA * a1)
    assert_allclose(probe.magnetic_sensitivity(diameter, radius, 1.0), magnetic, rtol=2e-3)
    assert_allclose(probe.electric_sensitivity(diameter, radius, 1.0), electric, rtol=1e-2)
    scanned = probe.magnetic_sensitivity(diameter, radius, 1.0, as_printed=True)
    assert abs(scanned / magnetic) > 1.1
