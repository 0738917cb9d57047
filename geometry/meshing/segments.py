"""Wires cut into segments, graded toward ends, gaps, junctions and bends."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geometry.arrays import Index, Real
from geometry.contacts.joints import Joint
from geometry.gap import Gap
from geometry.layout import Layout
from geometry.meshing.density import Grading, WireDensity

STRAIGHT = np.cos(np.radians(35))  # a gentler bend gathers too little charge to matter
CONTACT_RADII = 16.0


class Cuts(NamedTuple):
    """One wire's nodes: their distances along it, their positions, and the joints among them."""

    stations: Real
    points: Real
    joints: dict[int, Joint]
    degree: int


def cut_wires(
    layout: Layout, gaps: Sequence[Gap], wavelength: float, density: WireDensity
) -> list[Cuts]:
    """The nodes of every wire."""
    longest = longest_segments(layout, wavelength, density)
    grading = _grading(layout, gaps, longest, density)
    edges: list[list[float]] = [[] for _ in layout.wires]
    for gap in gaps:
        edges[gap.wire] += [gap.start, gap.stop]
    cuts = []
    for index, wire in enumerate(layout.wires):
        joints = dict(sorted(layout.joints.along[index].items()))
        known, places = np.array(list(joints)), np.array([j.position for j in joints.values()])

        def position(s: Real, known: Real = known, places: Real = places) -> Real:
            return np.stack([np.interp(s, known, x) for x in places.T], axis=-1)

        def size(s: Real, cap: float = longest[index]) -> Real:
            return np.minimum(grading(position(s)), cap)

        as_given = wire.segments is not None and density.level == 0
        if wire.segments is not None and as_given:
            even = [np.linspace(a, b, wire.segments + 1) for a, b in pairwise(wire.stations)]
            stations = _include(known, np.concatenate(even), 0.01 * np.diff(even).min())
        else:
            slack = 0.01 * np.diff(edges[index])[::2].min(initial=np.inf)
            stations = _subdivide(_include(known, np.array(edges[index]), slack), size)
        slots = np.searchsorted(stations, known).tolist()
        at_joints = dict(zip(slots, joints.values(), strict=True))
        cuts.append(Cuts(stations, position(stations), at_joints, 1 if as_given else 2))
    return cuts


def longest_segments(layout: Layout, wavelength: float, density: WireDensity) -> Real:
    """The longest segment allowed on each wire, in metres."""
    longest = np.full(len(layout.wires), wavelength / density.per_wavelength)
    for index, wire in enumerate(layout.wires):
        if wire.segments is not None:
            # A quadratic segment does the work of two of the given ones, and more.
            given = float(np.diff(wire.stations).max()) / wire.segments
            refined = min(longest[index], 3 * given / 1.5**density.level)
            longest[index] = refined if density.level else given
    return longest


def _grading(layout: Layout, gaps: Sequence[Gap], longest: Real, density: WireDensity) -> Grading:
    points, sizes = [], []
    for gap in gaps:
        points += list(layout.wires[gap.wire].position(np.array([gap.start, gap.stop])))
        sizes += 2 * [(gap.stop - gap.start) / density.per_gap]
    for joint in layout.joints.all():
        size = _size_at(joint, layout, longest, density)
        if size is not None:
            points.append(joint.position)
            sizes.append(size)
    return Grading(points, sizes, density.growth)


def _size_at(joint: Joint, layout: Layout, longest: Real, density: WireDensity) -> float | None:
    """The segment length wanted at a joint, or None where the wire just carries on."""
    radii = [layout.wires[wire].equivalent_radius for wire, _ in joint.members]
    if layout.joints.is_free(joint):
        # On a hair-thin wire the last radius holds too little of the charge to resolve.
        return density.tip * max(radii[0], 2e-3 * longest[joint.members[0][0]])
    if joint.grounded or joint.surface is not None or max(radii) > 1.05 * min(radii):
        return CONTACT_RADII * max(radii) / density.per_gap
    arms = []
    for wire, station in joint.members:
        along = layout.joints.along[wire]
        before = max((s for s in along if s < station), default=None)
        after = min((s for s in along if s > station), default=None)
        arms += [along[s].position - joint.position for s in (before, after) if s is not None]
    lengths = np.linalg.norm(arms, axis=1)
    if len(arms) == 2 and -arms[0] @ arms[1] > STRAIGHT * lengths.prod():
        return None
    coarse = min(float(longest[joint.members[0][0]]), 2 * float(lengths.max()))
    return max(density.joint * coarse, 2 * max(radii))


def _include(stations: Real, extra: Real, slack: float) -> Real:
    """Sorted stations with the extra ones added, save those within `slack` of another."""
    extra = np.sort(extra)
    extra = extra[np.diff(extra, prepend=-np.inf) > slack]
    after: Index = np.searchsorted(stations, extra).clip(1, len(stations) - 1)
    clear = np.minimum(extra - stations[after - 1], stations[after] - extra) > slack
    return np.sort(np.concatenate([stations, extra[clear]]))


def _subdivide(fixed: Real, size: Callable[[Real], Real]) -> Real:
    """Add stations between the fixed ones, spaced evenly in ∫ ds / size."""
    s = np.interp(np.arange(8 * len(fixed) - 7) / 8, np.arange(len(fixed)), fixed)
    h = size(s)
    while (coarse := np.diff(s) > 0.4 * np.minimum(h[:-1], h[1:])).any():
        where = np.flatnonzero(coarse)
        fresh = (s[where, None] + np.diff(s)[where, None] * np.arange(1, 8) / 8).ravel()
        slots = np.repeat(where + 1, 7)
        s, h = np.insert(s, slots, fresh), np.insert(h, slots, size(fresh))
    measure = np.concatenate([[0.0], np.cumsum(2 * np.diff(s) / (h[:-1] + h[1:]))])
    marks = np.interp(fixed, s, measure)
    counts = np.maximum(np.ceil(np.diff(marks) - 0.13), 1).astype(int)
    inner = [
        np.linspace(a, b, n + 1)[1:-1] for (a, b), n in zip(pairwise(marks), counts, strict=True)
    ]
    return np.sort(np.concatenate([fixed, np.interp(np.concatenate(inner), measure, s)]))
