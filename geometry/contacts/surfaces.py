"""Where wires touch surfaces, and where surfaces only nearly touch."""

from itertools import combinations, pairwise

import numpy as np

from geometry import cad as shapes
from geometry.arrays import Real
from geometry.cad import FUSE, Cad
from geometry.contacts.joints import Joint, Joints, doubt, label, spell, spell_length
from geometry.errors import InputError
from geometry.extent import bounds, diameter

CLEAR = 20  # radii within which a wire must leave a surface that it touches
NEARLY = 2e-3  # of the smaller surface's size


def join_surfaces(joints: Joints, cad: Cad) -> tuple[dict[Joint, str], list[str]]:
    """Mark the joints on surfaces, adding those where a leg pierces one.

    Returns what each free end nearly touches, and other warnings.
    """
    boxes = np.array([bounds(shape) for shape in cad.surfaces])

    def faces_near(path: Real, margin: float) -> list[shapes.Entity]:
        low, high = path.min(axis=0) - margin, path.max(axis=0) + margin
        near = ((boxes[:, 0] <= high) & (boxes[:, 1] >= low)).all(axis=1)
        return [face for face in cad.faces if near[cad.owner[face[1]]]]

    misses, warnings = {}, []
    for joint in joints.all():
        wire = joint.members[0][0]
        point, margin = joint.position[None], doubt(joints.wires[wire])
        distance, _, _, face = cad.nearest(point, faces_near(point, margin))
        if distance <= joints.reach[wire]:
            _attach(joint, cad, face, joints.reach[wire])
        elif distance < margin and joints.is_free(joint):
            name = shapes.label(cad.surfaces[cad.owner[face]])
            misses[joint] = f"{spell_length(distance)} from {name}"
    for index, wire_ in enumerate(joints.wires):
        for start, stop in pairwise(sorted(joints.along[index])):
            faces = faces_near(wire_.position(np.array([start, stop])), wire_.radius)
            if faces:
                warnings += _pierce(joints, cad, faces, index, start, stop)
    return misses, warnings


def _attach(joint: Joint, cad: Cad, face: int, reach: float) -> None:
    """Move a joint onto the face: onto its corner or edge if one is within reach."""
    joint.surface = cad.owner[face]
    for entities in (cad.vertices, cad.curves, [(2, face)]):
        distance, _, point, _ = cad.nearest(joint.position[None], entities)
        if distance <= reach:
            joint.position = point * [1, 1, 0] if joint.grounded else point
            return


def _pierce(
    joints: Joints, cad: Cad, faces: list[shapes.Entity], index: int, start: float, stop: float
) -> list[str]:
    """Find the contacts strictly between two joints of a wire."""
    wire, reach = joints.wires[index], joints.reach[index]
    step = min(CLEAR * wire.radius, (stop - start) / 2)
    first, last = (joints.along[index][s] for s in (start, stop))
    low = start + (step if first.surface is not None else 0.0)
    high = stop - (step if last.surface is not None else 0.0)
    long = high - low > 10 * FUSE * cad.scale
    path = wire.position(np.array([low, high] if long else [(low + high) / 2]))
    distance, on_wire, _, face = cad.nearest(path, faces)
    if distance >= wire.radius:
        return []
    station = low + float(np.linalg.norm(on_wire - path[0]))
    name = shapes.label(cad.surfaces[cad.owner[face]])
    beside = [s for s in (station - step, station + step) if start <= s <= stop]
    limit = max(reach, wire.radius * step / (CLEAR * wire.radius))
    if any(cad.nearest(wire.position(np.array([s])), faces)[0] < limit for s in beside) and (
        distance < limit
    ):
        raise InputError(
            label(wire),
            f"it runs along {name} near {spell(on_wire)}, and a wire in a surface is not supported",
            "Lift it by more than its radius, or let it end where it meets the surface.",
        )
    if not low + 2 * reach < station < high - 2 * reach:
        return []
    if distance > reach:
        return [
            f"{label(wire)} grazes {name} at {spell(on_wire)} and is not joined to it. "
            "Move its axis onto the surface, or move it away."
        ]
    _attach(joints.at(index, station), cad, face, reach)
    return [
        *_pierce(joints, cad, faces, index, start, station),
        *_pierce(joints, cad, faces, index, station, stop),
    ]


def surface_misses(cad: Cad, ground: bool) -> list[str]:
    """Warnings for surfaces that come very close to each other or the ground without touching."""
    warnings = []
    sizes = [diameter(shape) for shape in cad.surfaces]
    faces = [[face for face in cad.faces if cad.owner[face[1]] == i] for i in range(len(sizes))]
    for i, shape in enumerate(cad.surfaces):
        height = bounds(shape)[0, 2]
        if not faces[i]:
            warnings.append(f"{shapes.label(shape)} lies within another surface and adds nothing.")
        elif ground and FUSE * cad.scale < height < NEARLY * sizes[i]:
            warnings.append(_miss(shapes.label(shape), height, "the ground"))
    for i, j in combinations(range(len(sizes)), 2):
        gaps = (cad.gap_between(a, b)[0] for a in faces[i] for b in faces[j])
        gap = min(gaps, default=np.inf)
        if FUSE * cad.scale / 10 < gap < NEARLY * min(sizes[i], sizes[j]):
            warnings.append(
                _miss(shapes.label(cad.surfaces[j]), gap, shapes.label(cad.surfaces[i]))
            )
    return warnings


def _miss(what: str, gap: float, other: str) -> str:
    return (
        f"{what} is {spell_length(gap)} from {other} and is not joined to it. "
        "If they should touch, close the gap."
    )
