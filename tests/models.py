"""Small models that many tests share."""

import numpy as np

import mom

RADIUS, GAP, WHIP = 3.175e-3, 25e-3, 2.5


def build(wires, surfaces=(), *, megahertz=(30,), ground="none", ports=None, solver=None, **more):
    """A case fed at the start of its first wire, solved by `rwg` unless told otherwise."""
    return mom.Case(
        frequency=mom.Sweep(values=[f * 1e6 for f in megahertz]),
        ground=mom.Ground(kind=ground) if isinstance(ground, str) else ground,
        wires=wires,
        surfaces=surfaces,
        ports=ports or [mom.Port(wire=wires[0].name, at="start", gap=GAP)],
        solver=mom.Solver(**{"method": "rwg", **(solver or {})}),
        **more,
    )


def wire(name, *points, radius=RADIUS, **more):
    return mom.Wire(name=name, points=[tuple(map(float, p)) for p in points], radius=radius, **more)


def whip(base=(0, 0, 0), length=WHIP):
    return wire("whip", base, np.add(base, (0, 0, length)))


def dipole(length=5.0, height=0.0, radius=RADIUS, **more):
    wires = [wire("dipole", (-length / 2, 0, height), (length / 2, 0, height), radius=radius)]
    return build(wires, ports=[mom.Port(wire="dipole", gap=0.05)], **more)


def on_body(shape, size, height, cable=False, **more):
    """The whip on one of the reference table's bodies."""
    surfaces = {
        "none": lambda: [],
        "disc": lambda: [mom.Disc(center=(0, 0, height), radius=size / 2)],
        "hemisphere": lambda: [mom.Hemisphere(radius=size / 2)],
        "sphere": lambda: [mom.Sphere(radius=size / 2)],
    }[shape]()
    wires = [whip((0, 0, height))] + ([wire("cable", (0, 0, height), (0, 0, 0))] if cable else [])
    return build(wires, surfaces, **{"ground": "perfect", **more})


def solved(case):
    return mom.solve(case).runs[0]


def impedance(case):
    """At the first port and frequency."""
    return solved(case).solution.impedance[0, 0]


def error(value, reference):
    """The impedance error."""
    return np.max(np.abs(value - reference) / np.maximum(np.abs(reference), 50))
