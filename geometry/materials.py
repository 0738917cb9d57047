"""What conductors are made of."""

from typing import Annotated

from pydantic import Field

from geometry.quantity import Conductivity, Number, Value

# Conductivity in S/m at 20 °C.
METALS = {
    "silver": 6.30e7,
    "copper": 5.80e7,
    "gold": 4.10e7,
    "aluminium": 3.54e7,
    "aluminum": 3.54e7,
    "aluminium 6061": 2.49e7,
    "zinc": 1.69e7,
    "brass": 1.56e7,
    "phosphor bronze": 9.09e6,
    "tin": 8.77e6,
    "steel": 6.99e6,
    "stainless steel": 1.39e6,
}


class Conductor(Value):
    """A named piece of metal: a `material` from `METALS`, or a `conductivity`, or perfect."""

    name: str = ""
    material: str = "perfect"
    conductivity: Annotated[Conductivity, Field(gt=0)] | None = None
    permeability: Annotated[Number, Field(gt=0)] = 1.0

    @property
    def sigma(self) -> float | None:
        """Conductivity in S/m, or None for a perfect conductor."""
        return self.conductivity or METALS.get(self.material)
