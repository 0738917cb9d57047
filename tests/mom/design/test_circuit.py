import shutil
import subprocess
from math import pi

import numpy as np
import pytest
from pytest import approx

import mom
from models import error
from mom.design.chain import Chain

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")
HERTZ = np.linspace(3e6, 30e6, 109)
S = 2j * pi * HERTZ


def ngspice(netlist, folder):
    (folder / "antenna.cir").write_text(netlist, encoding="utf-8")
    bench = (
        "bench\n.include antenna.cir\nX1 in 0 antenna\nV1 in 0 DC 0 AC 1\n"
        ".option noopac\n.control\nset numdgt=12\nac lin 109 3e6 30e6\n"
        "let z = -v(in)/i(V1)\nwrdata z.txt z\nquit\n.endc\n.end\n"
    )
    (folder / "bench.cir").write_text(bench)
    subprocess.run(["ngspice", "-b", "bench.cir"], cwd=folder, check=True, capture_output=True)
    return np.loadtxt(folder / "z.txt")[:, 1:] @ [1, 1j]


@pytest.fixture(scope="module")
def fitted(cabled):
    return mom.fit_circuit(cabled)


def test_the_cabled_disc(cabled, fitted):
    z = cabled.solution.impedance[:, 0]
    assert fitted.max_error == approx(error(fitted.impedance(HERTZ), z))
    assert fitted.max_error < 0.02 and fitted.resistance_error < 0.1
    assert min(fitted.elements.values()) > 0 and not fitted.warnings
    assert fitted.section_frequencies[1] == approx(HERTZ[z.real.argmax()], abs=0.25e6)
    assert mom.fit_circuit(cabled).elements == fitted.elements


def test_a_peak_between_samples_is_fitted(cabled, having):
    z = cabled.solution.impedance[:, 0]
    assert error(mom.fit_circuit(having(HERTZ[::6], z[::6])).impedance(HERTZ), z) < 0.03


@needs_ngspice
def test_ngspice_gives_the_stated_curve_whatever_the_title(fitted, tmp_path):
    title = "Ω\nR9 feed ref 1\r.ends\u2028.end\x85# end \\"
    netlist = fitted.spice(comment=title)
    assert all(line.startswith("* ") for line in netlist.partition(".subckt")[0].splitlines())
    assert ngspice(netlist, tmp_path) == approx(fitted.impedance(HERTZ), rel=1e-7)


@needs_ngspice
def test_a_loop_needs_no_series_capacitor(having, tmp_path):
    z = 0.1 + 1 / (1 / (S * 4e-6) + 1 / (12 + 1 / (S * 10e-12)))
    circuit = mom.fit_circuit(having(HERTZ, z), tolerance=1e-3)
    assert circuit.elements == approx(
        {"R0": 0.1, "L1": 4e-6, "C1": 1e-11, "Rc1": 12}, rel=0.01, abs=0
    )
    assert ngspice(circuit.spice(), tmp_path) == approx(circuit.impedance(HERTZ), rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_the_reports_circuit_is_recovered(having, seed):
    typical = {"R0": 2, "L0": 1e-6, "C0": 25e-12, "R1": 1500, "L1": 6e-7, "C1": 3e-10}
    scatter = np.random.default_rng(seed).uniform(0.5, 2, 6)
    e = {
        name: value * factor for (name, value), factor in zip(typical.items(), scatter, strict=True)
    }
    z = e["R0"] + S * e["L0"] + 1 / (S * e["C0"])
    z += 1 / (1 / e["R1"] + 1 / (S * e["L1"]) + S * e["C1"])
    assert mom.fit_circuit(having(HERTZ, z)).elements == approx(e, rel=1e-3, abs=0)


def test_a_miss_is_stated(cabled):
    circuit = mom.fit_circuit(cabled, sections=1, plain=True)
    assert set(circuit.elements) <= {"R0", "L0", "C0", "R1", "L1", "C1"}
    assert circuit.max_error > 0.02
    assert f"{circuit.max_error:.1%}" in circuit.warnings[0]
    assert "No circuit was found" in circuit.spice()


def test_the_gradient_is_the_derivative():
    values, s = np.random.default_rng(1).uniform(0.5, 2, 13), 1j * np.array([0.4, 1.0, 2.2])
    chain = Chain(values, (True, False))
    steps = [chain.with_values({i: v + 1e-7}).impedance(s) for i, v in enumerate(values)]
    assert approx((steps - chain.impedance(s)) / 1e-7, abs=1e-5) == chain.gradient(s).T


def test_refusals(having):
    with pytest.raises(mom.InputError, match="sweep"):
        mom.fit_circuit(having([7e6], [50]))
    with pytest.raises(mom.InputError, match="passive"):
        mom.fit_circuit(having(HERTZ, -1 + S * 1e-6))
