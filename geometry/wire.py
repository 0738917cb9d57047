"""Wires: open tubes along a polyline."""

import math
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from geometry.arrays import Real
from geometry.materials import Conductor
from geometry.quantity import SHORTEST, Count, Length, Number, Point
from geometry.value import FieldError, Value


class Insulation(Value):
    """A dielectric sleeve: its wall `thickness` and relative `permittivity`."""

    thickness: Length
    permittivity: Annotated[Number, Field(ge=1)]


class Wire(Conductor):
    """A tube of `radius` along `points`.

    `wall` is the thickness of a hollow conductor, and sets loss only. `segments` cuts each leg
    evenly, as in NEC: `draft` accuracy keeps those segments, and the others refine them.
    """

    points: Annotated[tuple[Point, ...], Field(min_length=2)]
    radius: Length
    wall: Length | None = None
    insulation: Insulation | None = None
    segments: Count | None = None

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        for number, (first, second) in enumerate(pairwise(self.points), start=1):
            if math.dist(first, second) < SHORTEST * max(1.0, *map(abs, first)):
                cause = f"points {number} and {number + 1} are the same, so a leg has zero length"
                raise FieldError(["points"], cause, "Move or remove one of them.")
        if self.wall is not None and self.wall > self.radius:
            cause = f"the wall ({self.wall:g} m) is thicker than the radius ({self.radius:g} m)"
            raise FieldError(["wall"], cause, "Leave it out for a solid wire.")
        return self

    @property
    def equivalent_radius(self) -> float:
        """The radius of a bare tube with the same capacitance: that of the mesh."""
        if self.insulation is None:
            return self.radius
        ratio = 1 + self.insulation.thickness / self.radius
        return float(self.radius * ratio ** (1 - 1 / self.insulation.permittivity))

    @property
    def path(self) -> Real:
        """The polyline's points, (n, 3)."""
        return np.array(self.points, dtype=float)

    @property
    def stations(self) -> Real:
        """Distance along the wire to each point of `path`."""
        legs = np.linalg.norm(np.diff(self.path, axis=0), axis=1)
        return np.concatenate([[0.0], np.cumsum(legs)])

    @property
    def length(self) -> float:
        """The whole length, in metres."""
        return float(self.stations[-1])

    def position(self, distance: Real | float) -> Real:
        """The points at these distances along the wire, (..., 3)."""
        stations = self.stations
        return np.stack([np.interp(distance, stations, x) for x in self.path.T], axis=-1)
