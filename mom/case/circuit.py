"""What is connected across gaps in wires: sources, loads, lines and two-ports."""

from typing import Annotated, Literal

from pydantic import Field

from geometry.quantity import (
    Admittance,
    Capacitance,
    Current,
    Degrees,
    Inductance,
    Length,
    Number,
    Resistance,
    Value,
    Voltage,
)

Fraction = Annotated[Number, Field(ge=0, le=1)]
ComplexAdmittance = tuple[Admittance, Admittance]  # real, imaginary


class Terminal(Value):
    """A gap in a wire, centred `at` a place but kept inside the wire; eight radii wide by default.

    Current is positive from the wire's start to its end, and a positive voltage drives it so.
    Terminals with the same place and width are the same gap.
    """

    wire: str
    at: Literal["start", "center", "end"] | Fraction = "center"
    gap: Length | None = None


class Port(Terminal):
    """A source: 1 V unless a peak `voltage` or `current` is given, with `phase` in degrees."""

    name: str = ""
    voltage: Voltage | None = None
    current: Current | None = None
    phase: Degrees = 0.0


class Load(Terminal):
    """R, L, C and a fixed `reactance`, in series or in parallel; an absent element is left out.

    The load is in series with the wire, and so with any port or line at the same gap.
    """

    resistance: Resistance | None = None
    inductance: Inductance | None = None
    capacitance: Capacitance | None = None
    reactance: Resistance | None = None
    circuit: Literal["series", "parallel"] = "series"


class Line(Value):
    """A lossless transmission line that does not radiate, in parallel with any port at its ends.

    Its `length` defaults to the distance between the gaps; `crossed` reverses one end.
    """

    start: Terminal
    end: Terminal
    impedance: Annotated[Resistance, Field(gt=0)] = 50.0
    length: Length | None = None
    velocity_factor: Annotated[Number, Field(gt=0)] = 1.0
    crossed: bool = False
    start_shunt: ComplexAdmittance = (0.0, 0.0)
    end_shunt: ComplexAdmittance = (0.0, 0.0)


class Network(Value):
    """A reciprocal two-port between two gaps, by its admittance matrix in siemens."""

    start: Terminal
    end: Terminal
    y11: ComplexAdmittance = (0.0, 0.0)
    y12: ComplexAdmittance = (0.0, 0.0)
    y22: ComplexAdmittance = (0.0, 0.0)
