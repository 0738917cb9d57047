"""The generating curve: the surfaces, and tubes joined to them wherever the layout has a contact.

The layout joins a wire at a point of its axis. Its tube meets the surface on a ring, which on a
sloping surface is higher or lower: the tube is cut back to that ring, or a collar leads on to it.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geometry import cad
from geometry.arrays import Real
from geometry.contacts.joints import Joint, label, spell
from geometry.layout import Layout
from mom.case.model import Case
from mom.revolution.arcs import Arc, crossings
from mom.revolution.sheets import Piece, Sheets
from mom.revolution.symmetry import NotRevolvedError, find_axis

SAME_RING = 1e-4  # radii
STRETCH = 0.05  # radii by which a tube is lengthened, rather than given a collar


@dataclass(frozen=True, eq=False)
class Profile:
    """A model as pieces of a meridian. A wire's tubes are consecutive, from its start."""

    axis: Real  # x and y
    pieces: list[Piece]
    ground: bool

    @property
    def rings(self) -> dict[complex, list[tuple[int, int]]]:
        """What meets at each end of a piece: the piece's index, and 0 for its start or 1."""
        rings = defaultdict(list)
        for index, piece in enumerate(self.pieces):
            rings[piece.arc.start].append((index, 0))
            rings[piece.arc.end].append((index, 1))
        return rings

    def grounded(self, ring: complex) -> bool:
        """Whether current can pass into the ground at a ring."""
        return self.ground and ring.imag == 0


class _End(NamedTuple):
    ring: complex
    height: float  # as it is drawn


def trace(case: Case, layout: Layout) -> Profile:
    """The case's profile. Raises `NotRevolvedError` if it has none."""
    axis = find_axis(case)
    sheets = Sheets(layout)
    surfaces = list(sheets.pieces)
    tubes, reaches = [], []
    bare: dict[Joint, list[tuple[float, int, complex]]] = defaultdict(list)
    for index, along in enumerate(layout.joints.along):
        for span in pairwise(sorted(along)):
            joints = along[span[0]], along[span[1]]
            rise = joints[1].position[2] - joints[0].position[2]
            first, last = (
                _tube_end(layout, sheets, surfaces, index, joint, float(way * np.sign(rise)))
                for joint, way in zip(joints, (1, -1), strict=True)
            )
            if not (last.ring - first.ring).imag * rise > 0.5 * rise**2:
                cause = f"most of it lies within what it touches near {spell(joints[0].position)}"
                raise NotRevolvedError(label(layout.wires[index]), cause)
            arc = Arc(first.ring, last.ring)
            tubes.append(Piece(arc, None, index, span, (first.height, last.height)))
            reaches.append((*sorted(joint.position[2] for joint in joints), index))
            for joint, end in zip(joints, (first, last), strict=True):
                if joint.surface is None:
                    bare[joint].append((end.ring.real, index, end.ring))
    for (_, top, below), (bottom, _, above) in pairwise(sorted(reaches)):
        if bottom < top:
            cause = f"it overlaps {label(layout.wires[below])}"
            raise NotRevolvedError(label(layout.wires[above]), cause)
    steps = [
        Piece(Arc(thick[2], thin[2]), wire=thick[1])
        for ends in bare.values()
        for thin, thick in pairwise(sorted(ends, key=lambda end: end[0]))
        if thin[2] != thick[2]
    ]
    pieces = sheets.cut()
    _refuse_stray_contacts(layout, tubes + steps, pieces)
    return Profile(axis, tubes + steps + pieces, layout.ground)


def _tube_end(
    layout: Layout, sheets: Sheets, surfaces: list[Piece], wire: int, joint: Joint, way: float
) -> _End:
    """Where a tube starts that leaves a joint upward (`way` = 1) or downward (−1)."""
    radius, height = layout.wires[wire].equivalent_radius, float(joint.position[2])
    slack = SAME_RING * radius
    if joint.surface is None:
        return _End(sheets.ring(complex(radius, height), slack), height)
    near = layout.joints.reach[wire] + sheets.slack
    rings = []
    for arc in (piece.arc for piece in surfaces):
        pole, far = sorted((arc.start, arc.end), key=lambda point: point.real)
        if pole.real == 0 and abs(pole.imag - joint.position[2]) <= near:
            beyond = 1j * arc.length
            wall = Arc(pole + radius - beyond, pole + radius + beyond)
            rings += crossings(wall, arc, min(slack, sheets.slack))[:1] if far.real else []
            height = pole.imag
    if not rings:
        name = cad.label(layout.surfaces[joint.surface])
        cause = f"it is thicker than {name} where they meet, at {spell(joint.position)}"
        raise NotRevolvedError(label(layout.wires[wire]), cause)
    levels = [ring.imag for ring in rings] + [0.0] * joint.grounded
    if max(way * (level - height) for level in levels) < -STRETCH * radius:
        levels.append(height)
    levels.sort(key=lambda level: -way * level)
    stops = list(dict.fromkeys(sheets.ring(complex(radius, level), slack) for level in levels))
    sheets.pieces += [Piece(Arc(*ends), joint.surface, wire) for ends in pairwise(stops)]
    return _End(stops[0], height if abs(levels[0] - height) <= STRETCH * radius else levels[0])


def _refuse_stray_contacts(layout: Layout, tubes: list[Piece], sheets: list[Piece]) -> None:
    """A wire's wall may touch what its axis misses, and the layout knows only of the axis."""
    for tube in tubes:
        assert tube.wire is not None
        radius = tube.arc.start.real
        for sheet in sheets:
            ends = sheet.arc.start, sheet.arc.end
            if sheet.surface is None or min(end.real for end in ends) > 2 * radius:
                continue
            shared = {tube.arc.start, tube.arc.end} & set(ends)
            joined = any(j.surface is not None for j in layout.joints.along[tube.wire].values())
            for point in crossings(tube.arc, sheet.arc, 1e-3 * SAME_RING * radius):
                if not joined or all(abs(point - ring) > STRETCH * radius for ring in shared):
                    name = cad.label(layout.surfaces[sheet.surface])
                    cause = f"its wall touches {name} at z = {point.imag:.6g} m, but not its axis"
                    raise NotRevolvedError(label(layout.wires[tube.wire]), cause)
