import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mom
import nec2c
from models import build, solved, whip, wire
from mom.constants import ETA_0, wavenumber
from mom.fields.far import current_moments

SOILS = ["average", "very poor", "fresh water", "salt water"]


def soil(name):
    return mom.Ground(kind="soil", soil=name)


def miss(found, true):
    return np.max(np.linalg.norm(found - true, axis=-1) / np.linalg.norm(true, axis=-1))


def panels(edges):
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def by_plane_waves(run, point):
    """E and H of the currents as Hertzian dipoles, each plane wave of whose spectrum is reflected
    by Fresnel's law. It uses no charge, potential, table or Bessel function."""
    frequency = run.solution.hertz[0]
    k, epsilon = wavenumber(frequency), run.case.ground.complex_permittivity(frequency)
    places, moments = current_moments(run.solution.basis, run.solution.coefficients[0])
    distance = np.linalg.norm(point - places, axis=1, keepdims=True)
    u, x = (point - places) / distance, 1 / (1j * k * distance)
    green = 1j * k * np.exp(-1j * k * distance) / (4 * np.pi * distance)
    radial = u * (u * moments).sum(axis=1, keepdims=True)
    electric = ETA_0 * green * (radial * (1 + 3 * x + 3 * x**2) - moments * (1 + x + x**2))
    fields = np.array([electric, green * (1 + x) * np.cross(moments, u)]).sum(axis=1)

    top, reach = 16 / (k * point[2]), k * distance.max()
    grazing = np.r_[0, np.geomspace(1e-4, 0.1, 8)]
    real, on_real = panels(np.r_[grazing, np.linspace(0.1, 1, 4 + int(reach / 3))[1:]])
    edges = np.r_[grazing, np.linspace(0.1, top, 24), np.sqrt(epsilon - 1).real + grazing]
    decay, on_decay = panels(np.unique(edges[edges <= top]))
    for cos, weight in zip(np.r_[real, -1j * decay], np.r_[on_real, 1j * on_decay], strict=True):
        sin, root = np.sqrt(1 - cos**2).real, np.sqrt(epsilon - 1 + cos**2)
        phi = np.linspace(0, 2 * np.pi, int(1.1 * sin * reach) + 24, endpoint=False)[:, None]
        out = np.c_[np.cos(phi), np.sin(phi), 0 * phi]
        z = np.array([0, 0, 1])
        up, down, across = sin * out + cos * z, sin * out - cos * z, np.cross(z, out)
        sent = np.exp(1j * k * down @ places.T) @ moments
        te = (cos - root) / (cos + root) * (across * sent).sum(axis=1, keepdims=True)
        tm = (np.cross(across, down) * sent).sum(axis=1, keepdims=True)
        tm *= (epsilon * cos - root) / (epsilon * cos + root)
        waves = (te * across + tm * np.cross(across, up)) * np.exp(-1j * k * up @ point)[:, None]
        both = np.array([ETA_0 * waves, np.cross(up, waves)]).mean(axis=1)
        fields -= k**2 / (4 * np.pi) * weight * both
    return fields


@settings(derandomize=True, deadline=None, max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(SOILS), st.sampled_from([0.0, 0.1, 2.0]))
def test_the_field_over_soil_is_that_of_its_reflected_plane_waves(seed, name, base):
    rng = np.random.default_rng(seed)
    tip = (*rng.uniform(-1.5, 1.5, 2), base + 2.5)
    bent = wire("w", (0, 0, base), (0, 0, base + 1.5), tip)
    ports, megahertz = [mom.Port(wire="w", at=0.3)], [rng.uniform(2, 30)]
    run = solved(build([bent], ground=soil(name), ports=ports, megahertz=megahertz))
    points = np.array([[rng.uniform(3, 9), rng.uniform(-3, 3), rng.uniform(0.7, 4)], [0, 0, 12]])
    near = run.near_field(points)
    true = np.array([by_plane_waves(run, point) for point in points])
    assert miss(near.E.values[0], true[:, 0]) < 2e-3
    assert miss(near.H.values[0], true[:, 1]) < 2e-3


def test_a_sheet_that_stands_on_soil_leaves_its_charge_there():
    wall = mom.Plate(corners=[(0, 0, 0), (1, 0, 0), (1, 0, 1), (0, 0, 1)])
    case = build(
        [whip((0.5, 0, 1), 1.0)], [wall], ground=soil("very poor"), solver={"accuracy": "draft"}
    )
    run, point = solved(case), np.array([1.5, 1.2, 1.8])
    near, true = run.near_field(point), by_plane_waves(run, point)
    assert miss(near.E.values[0], true[0]) < 2e-3
    assert miss(near.H.values[0], true[1]) < 2e-3


@pytest.mark.parametrize("name", SOILS)
def test_the_ground_wave_tilts_and_fades_as_norton_found(name):
    from scipy.special import wofz

    run = solved(build([whip(length=5.0)], ground=soil(name), megahertz=[1]))
    k, epsilon = wavenumber(1e6), run.case.ground.complex_permittivity(1e6)
    distance = np.array([4e3, 9e3, 3e4, 2e5])
    near = run.near_field(distance[:, None] * [1, 0, 0])
    electric, magnetic = near.E.values[0], near.H.values[0]
    tilt = np.sqrt(epsilon - 1) / epsilon
    assert electric[:, 0] / electric[:, 2] == pytest.approx(tilt, rel=0.02)
    assert -electric[:, 0] / magnetic[:, 1] == pytest.approx(ETA_0 * tilt, rel=0.005)
    root = np.sqrt(-0.5j * k * distance) * tilt
    fading = 1 - 1j * np.sqrt(np.pi) * root * wofz(-root)
    places, moments = current_moments(run.solution.basis, run.solution.coefficients[0])
    moment = moments[:, 2] @ (1 + 1j * k * tilt * places[:, 2])
    true = k * ETA_0 * moment * fading / (2 * np.pi * distance)
    assert np.abs(electric[:, 2]) == pytest.approx(np.abs(true), rel=0.03)


@nec2c.needed
@pytest.mark.parametrize("ends", [(-5, 0, 5, 5, 0, 5), (-5, 0, 1, 5, 0, 1), (0, 0, 1, 0, 0, 11)])
def test_a_dipole_over_soil_agrees_with_nec2c(ends, tmp_path):
    """nec2c's own H over soil is not the curl of its E, so the curl is taken here."""
    centres, step = np.array([(1, 2, 2.5), (7, 1, 3), (3, 4, 0.5), (0, 5, 8), (8, 8, 2)]), 0.15
    stencil = step * np.r_[np.zeros((1, 3)), np.eye(3), -np.eye(3)]
    points = (centres[:, None] + stencil).reshape(-1, 3)
    deck = f"CE\nGW 1 51 {' '.join(map(str, ends))} .001\nGE 1\nGN 2 0 0 0 13 .005\n"
    deck += "EX 0 1 26 0 1 0\nFR 0 1 0 0 14 0\n"
    cards = "".join(f"NE 0 1 1 1 {x:g} {y:g} {z:g} 0 0 0\n" for x, y, z in points)
    lines = nec2c.output(f"{deck}{cards}EN\n", tmp_path).splitlines()
    row = re.compile(r"(\s+-?[\d.]+){3}(\s+\S+E[-+]\d+\s+-?[\d.]+){3}\s*")
    rows = np.array([line.split() for line in lines if row.fullmatch(line)], dtype=float)
    current = nec2c.sources(f"{deck}XQ\nEN\n", tmp_path)[0, 0, 1]
    peer = (rows[:, 3::2] * np.exp(1j * np.radians(rows[:, 4::2])) / current).reshape(-1, 7, 3)
    slopes = (peer[:, 1:4] - peer[:, 4:]) / (2 * step)
    curl = np.cross(np.eye(3), slopes).sum(axis=1)

    dipole, port = (
        wire("d", ends[:3], ends[3:], radius=1e-3),
        mom.Port(wire="d", gap=0.2, current=1),
    )
    run = solved(build([dipole], ground=soil("average"), megahertz=[14], ports=[port]))
    near = run.near_field(centres)
    assert miss(near.E.values[0], peer[:, 0]) < 0.005
    assert miss(near.H.values[0], 1j * curl / (wavenumber(14e6) * ETA_0)) < 0.03
