"""Wire models, against the wire solvers."""

from collections.abc import Iterator
from functools import partial

import mom
from benchmarks.harness import Row, absent, best, isolated, percent, solve, varied, worst_error
from benchmarks.peers import PEERS

SEGMENTS = 21


def yagi(elements: int, frequency: mom.Sweep, ground: mom.Ground, segments: int) -> mom.Case:
    """A 28 MHz Yagi 10 m up, with 2.2 m between elements. Its gap is one of 21 segments."""
    halves = [2.575, 2.425] + [2.25] * (elements - 2)
    wires = tuple(
        mom.Wire(
            name=f"element{n}",
            points=((2.2 * n, -half, 10), (2.2 * n, half, 10)),
            radius=0.005,
            segments=segments,
        )
        for n, half in enumerate(halves)
    )
    port = mom.Port(wire="element1", gap=2 * halves[1] / SEGMENTS)
    return mom.Case(frequency=frequency, ground=ground, wires=wires, ports=(port,))


def array() -> Iterator[Row]:
    """96 elements of 21 segments in free space, at one frequency; errors are against `fine`."""
    build = partial(yagi, 96, mom.Sweep(values=(28.5e6,)), mom.Ground())
    # NEC has an unknown on each segment, and we have one between each two.
    return _contest(build(SEGMENTS), build(SEGMENTS + 1))


def sweep_over_soil() -> Iterator[Row]:
    """10 elements over average soil, at 101 frequencies; errors are against `fine`."""
    soil = mom.Ground(kind="soil", permittivity=13, conductivity=0.005)
    build = partial(yagi, 10, mom.Sweep(start=26e6, stop=30e6, points=101), soil)
    return _contest(build(SEGMENTS), build(SEGMENTS + 1))


def _contest(case: mom.Case, equal: mom.Case) -> Iterator[Row]:
    reference, _ = solve(varied(case, accuracy="fine", sweep="direct"))
    ours = {"mom, `draft`": varied(equal, accuracy="draft"), "mom, `normal`": case}
    for who, model in ours.items():
        seconds, (impedance, unknowns) = isolated(partial(best, partial(solve, model)))
        error = percent(worst_error(impedance, reference))
        yield Row(who, seconds, f"{unknowns:,} unknowns, error {error}")
    for peer in PEERS:
        if not peer.installed:
            yield absent(peer.name)
            continue
        seconds, impedance = isolated(partial(best, partial(peer.solve, case)))
        error = percent(worst_error(impedance, reference))
        yield Row(peer.name, seconds, f"{SEGMENTS * len(case.wires):,} unknowns, error {error}")
