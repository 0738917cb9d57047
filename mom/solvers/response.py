"""One frequency: fill, load, factorise, connect."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, diags_array

from geometry.arrays import Complex
from geometry.errors import InputError
from mom.solvers.circuit import Circuit
from mom.solvers.linear import solve_symmetric
from mom.solvers.system import System
from mom.solvers.timing import Stopwatch


class Response(NamedTuple):
    """What one frequency gives. Each array is analytic in frequency, so it can be interpolated."""

    coefficients: Complex  # (unknowns,), every source on
    admittance: Complex  # (ports, ports)
    gap_voltages: Complex  # (driven gaps,), every source on
    condition: float


def respond(system: System, circuit: Circuit, frequency: float, watch: Stopwatch) -> Response:
    """Solve at one frequency in hertz: all ports from one factorisation."""
    gaps = system.gap_currents
    with watch("fill"):
        matrix = system.matrix(frequency)
        loads = (
            gaps.T @ diags_array(circuit.loads(frequency)) @ gaps if circuit.case.loads else None
        )
        for extra in (system.conductor_impedance(frequency), loads):
            if extra is not None:
                entries = coo_array(extra)
                np.add.at(matrix, (entries.row, entries.col), entries.data)
    with watch("solve"):
        feeds = gaps[: circuit.driven].toarray()
        try:
            currents, condition = solve_symmetric(matrix, feeds.T.astype(np.complex128))
            voltages, admittance = circuit.connect(feeds @ currents, frequency)
            gap_voltages = voltages @ circuit.drive(admittance)[0]
        except np.linalg.LinAlgError as error:
            raise InputError(
                "model",
                f"its equations are singular at {frequency / 1e6:.6g} MHz",
                "Look for coinciding parts, or for a source that a line or network shorts.",
            ) from error
    return Response(currents @ gap_voltages, admittance, gap_voltages, condition)
