import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mom
import nec2c
from models import build, dipole, solved, whip, wire
from mom.cli.table import print_result
from mom.constants import ETA_0, LIGHT_SPEED, wavenumber
from mom.results import summary as summaries
from validation.theory import mie

SOIL = mom.Ground(kind="soil", soil="average")
GROUNDS = ["none", "perfect", SOIL, mom.Ground(kind="mininec", soil="average")]
PAIR = [wire("a", (0, 0, 0), (0, 0, 2), (1, 0.5, 2.5)), wire("b", (3, 1, 1), (3, -1, 3))]


def scatterer(hertz, waves, accuracy="draft", solver=None, **parts):
    sweep = mom.Sweep(values=list(hertz))
    solver = mom.Solver(accuracy=accuracy, **(solver or {}))
    return mom.Case(frequency=sweep, plane_waves=waves, solver=solver, **parts)


def test_a_sphere_follows_the_mie_series():
    ka, angles = np.array([1e-4, 0.01, 0.3, 1, 2, 3]), np.arange(1, 181, 3)
    waves = [mom.PlaneWave(theta=0, amplitude=3)]
    run = solved(scatterer(ka * LIGHT_SPEED / (2 * np.pi), waves, surfaces=[mom.Sphere(radius=1)]))
    assert run.method == "rwg"
    for phi, plane, polarisation in ((0, "E", "theta"), (90, "H", "phi")):
        found = run.bistatic_rcs(angles, phi).sel(polarisation=polarisation).squeeze().values
        true = 10 * np.log10(np.pi * mie.bistatic_rcs(ka[:, None], np.radians(angles), plane))
        assert np.abs(found - true).mean(axis=1).max() < 0.03
    true = 10 * np.log10(np.pi * mie.monostatic_rcs(ka))
    assert run.monostatic_rcs.sel(wave=0, polarisation="co").values == pytest.approx(true, abs=0.1)


def test_a_tiny_disc_scatters_as_its_static_dipoles():
    """Its polarisabilities are 16a³/3 along it, and −8a³/3 for a magnetic field through it."""
    waves = [mom.PlaneWave(theta=0), mom.PlaneWave(theta=90, polarisation="h")]
    run = solved(scatterer([1e7], waves, "normal", surfaces=[mom.Disc(radius=0.05)]))
    true = wavenumber(1e7) ** 4 / (4 * np.pi) * (np.array([16, 24]) / 3 * 0.05**3) ** 2
    assert run.monostatic_rcs.values[0, :, 0] == pytest.approx(10 * np.log10(true), abs=0.1)
    assert not run.warnings


@pytest.mark.parametrize("ground", ["none", "perfect"])
def test_a_loop_a_thousandth_of_a_wavelength_across(ground):
    sides, k, images = 24, 2 * np.pi / 1000, 1 + (ground == "perfect")
    angles = 2 * np.pi * (np.arange(sides + 1) % sides) / sides
    loop = wire("loop", *np.c_[np.cos(angles), 0 * angles, np.sin(angles) + 6] / 2, radius=2e-3)
    area = sides / 8 * np.sin(2 * np.pi / sides)
    more = {
        "ports": [mom.Port(wire="loop", at=0.5 / sides)],
        "plane_waves": [mom.PlaneWave(theta=90)],
    }
    run = solved(build([loop], megahertz=[LIGHT_SPEED / 1e9], ground=ground, **more))
    impedance = run.impedance.item()
    assert impedance.real == pytest.approx(images * ETA_0 * k**4 * area**2 / (6 * np.pi), rel=2e-3)
    assert impedance.imag == pytest.approx(k * ETA_0 / 2 * (np.log(4 / 2e-3) - 2), rel=0.01)
    assert abs(run.received_voltage.item()) == pytest.approx(images * k * area, rel=2e-3)
    assert not run.warnings


def test_a_short_dipole_receives_half_its_length_times_the_field():
    waves = [mom.PlaneWave(theta=0, amplitude=2)]
    run = solved(dipole(radius=1e-5, megahertz=[0.5], plane_waves=waves))
    assert run.received_voltage.item() == pytest.approx(-2 * 5.0 / 2, rel=0.05)


@settings(derandomize=True, deadline=None, max_examples=16)
@given(
    st.sampled_from(GROUNDS),
    st.floats(-85, 85),
    st.floats(0, 360),
    st.floats(0, 180),
    st.booleans(),
)
def test_receiving_and_transmitting_are_reciprocal(ground, theta, phi, tilt, linked):
    first, second = mom.Terminal(wire="a", at=0.2), mom.Terminal(wire="b", at=0.3)
    run = solved(
        build(
            PAIR,
            ground=ground,
            ports=[mom.Port(wire="a", at=0.2), mom.Port(wire="b", current=0.02, phase=40)],
            loads=[mom.Load(wire="a", at=0.7, resistance=30, inductance=1e-6)],
            lines=[mom.Line(start=first, end=second, impedance=300)] * linked,
            plane_waves=[mom.PlaneWave(theta=theta, phi=phi, polarisation=tilt, amplitude=3)],
        )
    )
    sent = run.far_field(theta, phi).values.ravel()
    along = 3 * sent @ [np.cos(np.radians(tilt)), np.sin(np.radians(tilt))]
    reaction = run.received_voltage.values.ravel() @ run.port_current.values.ravel()
    assert reaction == pytest.approx(4 * np.pi * along / (1j * wavenumber(30e6) * ETA_0), rel=1e-5)


def test_a_port_is_the_thevenin_source_that_its_voltage_says():
    waves = [mom.PlaneWave(theta=(30, 70), phi=25, polarisation=20)]
    common = {"wires": [whip()], "ground": SOIL}
    port = mom.Port(wire="whip", at=0.2, gap=0.02)
    run = solved(scatterer([2e7], waves, "normal", ports=[port], **common))
    load = mom.Load(wire="whip", at=0.2, gap=0.02, resistance=70, inductance=1e-6)
    loaded = solved(scatterer([2e7], waves, "normal", loads=[load], **common))
    for n, voltage in enumerate(run.received_voltage.values.ravel()):
        for each, extra in ((run, 0), (loaded, 70 + 2j * np.pi * 20)):
            current = each.wire_current("whip", np.linspace(0.4901, 0.5099, 100), wave=n).mean()
            assert current.item() == pytest.approx(
                -voltage / (run.impedance.item() + extra), rel=1e-3
            )


def test_a_current_source_is_open_while_it_receives():
    def echo(**more):
        case = scatterer([3e7], [mom.PlaneWave(theta=80)], wires=[whip(length=5)], **more)
        return solved(case).monostatic_rcs.values[0, 0, 0]

    opened = echo(ports=[mom.Port(wire="whip", current=1)])
    assert opened == pytest.approx(echo(loads=[mom.Load(wire="whip", resistance=1e10)]), abs=1e-3)
    assert opened < echo(ports=[mom.Port(wire="whip")]) - 10


def test_a_wire_echoes_only_the_field_along_it():
    waves = [mom.PlaneWave(theta=90, polarisation=tilt) for tilt in (0, 30)]
    along, tilted = 10 ** (solved(scatterer([6e7], waves, wires=[whip()])).monostatic_rcs[0] / 10)
    assert tilted.values == pytest.approx(along.values[0] * np.array([9 / 16, 3 / 16, 3 / 4]))


@nec2c.needed
@pytest.mark.parametrize(
    ("card", "ground"), [("", "none"), ("GN 1\n", "perfect"), ("GN 2 0 0 0 13 .005\n", SOIL)]
)
def test_induced_currents_agree_with_nec2c(card, ground, tmp_path):
    deck = f"CE\nGW 1 61 0 -1 2 2 1 4 .001\nGE {int(bool(card))}\n{card}FR 0 1 0 0 30 0\n"
    text = nec2c.output(f"{deck}EX 1 1 1 0 50 20 35\nXQ\nEN\n", tmp_path)
    line = re.search(r"^ +31 +1 .*", text.split("CURRENTS AND LOCATION")[1], re.MULTILINE)
    waves, rod = (
        [mom.PlaneWave(theta=50, phi=20, polarisation=35)],
        wire("w", (0, -1, 2), (2, 1, 4), radius=1e-3),
    )
    ground = mom.Ground(kind=ground) if isinstance(ground, str) else ground
    run = solved(scatterer([3e7], waves, "normal", wires=[rod], ground=ground))
    peer = complex(*map(float, line[0].split()[6:8]))
    assert run.wire_current("w", rod.length / 2).item() == pytest.approx(peer, rel=0.01)


def test_a_tolerance_refines_a_scatterer_that_has_no_port():
    def echo(**more):
        case = scatterer([5.6e7], [mom.PlaneWave(theta=70)], wires=[whip()], **more)
        return solved(case)

    run, best = echo(solver={"tolerance": 0.002}), echo(solver={"tolerance": 1e-4})
    found, true = (each.far_field(90, 0).values.ravel()[0] for each in (run, best))
    assert 0 < abs(found / true - 1) < run.solution.error_estimate[0] < 0.002


def test_a_study_keeps_each_run_s_own_angles():
    cases = [scatterer([3e7], [mom.PlaneWave(theta=t)], wires=[whip()]) for t in (30, (60, 90))]
    echo = mom.solve(mom.Study(cases=cases)).monostatic_rcs
    assert echo.dims == ("run", "frequency", "wave", "polarisation")
    np.testing.assert_equal(echo.wave_theta.values, [[30, np.nan], [60, 90]])


@pytest.mark.parametrize("ports", [[], [mom.Port(wire="whip", at="start")]])
def test_json_and_the_table_give_the_library_s_numbers(ports, capsys):
    fields = [mom.NearField(points=[(1, 0, 1), (0, 0, 1)])]
    more = {"wires": [whip()], "ground": SOIL, "ports": ports, "near_fields": fields}
    result = mom.solve(scatterer([3e7, 2e7], [mom.PlaneWave(theta=(40, 70))], **more))
    (entry,) = json.loads(json.dumps(summaries.summary(result), allow_nan=False))["runs"]
    wave, source = entry["plane_waves"][1], entry["near_field"]["sources"][-1]
    echo, near = result.monostatic_rcs.values[:, 1, 0], result.near_field(wave=1)
    assert (wave["theta_deg"], wave["monostatic_rcs_dbsm"]["co"]) == (70, echo.tolist())
    assert [s["wave"] for s in entry["near_field"]["sources"]] == [None] * len(ports) + [0, 1]
    assert complex(*source["h_a_per_m"][1][0][1]) == pytest.approx(near.H.values[1, 0, 1])
    assert source["e_v_per_m"][0][1] == [[None, None]] * 3
    print_result(result)
    text = capsys.readouterr().out
    assert f"{echo[1]:.2f}" in text and f"{np.linalg.norm(near.E[1, 0]):#.4g}" in text
    assert "nan" not in text and "No field is given at 1 of the points" in text
    if ports:
        voltage = result.received_voltage.values[0, 1, 0]
        assert complex(*wave["ports"][0]["received_voltage_v"][0]) == voltage
        assert f"{abs(voltage):#.4g}" in text


def test_a_large_grid_is_summed_up_and_a_vast_one_is_left_to_python(capsys):
    def solve(count):
        grid = mom.NearField(start=(0, 0.5, 0), stop=(2, 0.5, 4), counts=(count, 1, count))
        return mom.solve(build([whip()], ground="perfect", megahertz=[20, 30], near_fields=[grid]))

    print_result(result := solve(21))
    peak = np.linalg.norm(result.near_field(frequency=3e7).E, axis=-1).max()
    assert f"{peak:#.4g}" in capsys.readouterr().out
    (entry,) = summaries.summary(solve(1000))["runs"]
    assert (entry["near_field"], entry["warnings"]) == (None, [summaries.TOO_MANY])


def test_what_a_case_cannot_give_is_refused_by_name():
    lit, fed = solved(scatterer([3e7], [mom.PlaneWave(theta=90)], wires=[whip()])), solved(dipole())
    refusals = {
        "no port": [lit.gain, lambda: lit.network, lambda: lit.radiation_resistance],
        "no plane wave": [
            fed.bistatic_rcs,
            lambda: fed.received_voltage,
            lambda: fed.monostatic_rcs,
        ],
        "from 0 to 0": [lambda w=w: lit.bistatic_rcs(wave=w) for w in (1, -1, 0.5, "a", [])],
        "one number": [lambda: lit.far_field(wave=[0, 0])],
    }
    for message, calls in refusals.items():
        for call in calls:
            with pytest.raises(mom.InputError, match=message):
                call()
    with pytest.raises(mom.InputError, match="from under the ground"):
        scatterer([3e7], [mom.PlaneWave(theta=(10, 100))], wires=[whip()], ground=SOIL)
