"""What lies under z = 0."""

from typing import Annotated, Literal

from pydantic import Field

from geometry.quantity import Conductivity, Number, Value

# Relative permittivity and conductivity in S/m, after the ARRL Antenna Book.
SOILS = {
    "fresh water": (80.0, 0.001),
    "salt water": (81.0, 5.0),
    "very good": (20.0, 0.0303),
    "good": (14.0, 0.01),
    "marshy": (12.0, 0.0075),
    "medium": (13.0, 0.006),
    "average": (13.0, 0.005),
    "poor": (13.0, 0.002),
    "sandy": (10.0, 0.002),
    "very poor": (5.0, 0.001),
    "extremely poor": (3.0, 0.001),
}
_EPSILON_0 = 8.8541878188e-12
_TWO_PI = 6.283185307179586


class Ground(Value):
    """Free space, a perfect conductor, or soil: named, or by `permittivity` and `conductivity`.

    "mininec" is perfect for the currents and soil for the pattern.
    """

    kind: Literal["none", "perfect", "soil", "mininec"] = "none"
    soil: str | None = None
    permittivity: Annotated[Number, Field(ge=1)] | None = None
    conductivity: Conductivity | None = None

    @property
    def present(self) -> bool:
        """Whether there is a ground at all."""
        return self.kind != "none"

    def complex_permittivity(self, frequency: float) -> complex:
        """The soil's ε_r − jσ/(ωε₀) at a frequency in hertz."""
        named = SOILS[self.soil] if self.soil else None
        permittivity, conductivity = named or (self.permittivity or 1.0, self.conductivity or 0.0)
        return complex(permittivity, -conductivity / (_TWO_PI * frequency * _EPSILON_0))
