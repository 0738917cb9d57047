from dataclasses import replace

import numpy as np
import pytest

import mom
from models import build, on_body, solved, whip


@pytest.fixture(scope="session")
def monopole():
    return solved(build([whip()], ground="perfect", megahertz=np.linspace(3, 63, 61)))


@pytest.fixture(scope="session")
def cabled():
    """A peak at 11.3 MHz, 0.4 MHz wide, in steps of 0.25 MHz."""
    megahertz, solver = np.linspace(3, 30, 109), {"method": "auto", "accuracy": "draft"}
    return solved(on_body("disc", 2.5, 1.25, cable=True, megahertz=megahertz, solver=solver))


@pytest.fixture(scope="session")
def pair():
    """Two coupled whips, the second in quadrature."""
    wires = [whip(), whip((1.5, 0, 0)).model_copy(update={"name": "other"})]
    ports = [mom.Port(wire="whip", at="start"), mom.Port(wire="other", at="start", phase=90)]
    return solved(build(wires, ground="perfect", ports=ports, megahertz=np.linspace(24, 32, 9)))


@pytest.fixture(scope="session")
def having(monopole):
    """Makes a lossless one-port run with any impedance."""

    def make(hertz, impedance):
        one = np.ones((len(hertz), 1), dtype=complex)
        z, watts = np.asarray(impedance)[:, None] * one, one.real.ravel()
        solution = replace(
            monopole.solution,
            hertz=np.asarray(hertz, dtype=float),
            port_voltage=z,
            port_current=one,
            admittance=1 / z[..., None],
            power=monopole.solution.power._replace(accepted=watts, radiated=watts),
        )
        return replace(monopole, solution=solution)

    return make
