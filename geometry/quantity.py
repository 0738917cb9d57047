"""Field types for the typed objects: finite numbers in SI."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field


class Value(BaseModel):
    """A frozen, validated value that refuses unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True
    )


Number = float
Coordinate = float
Length = Annotated[float, Field(gt=0)]
Degrees = float
Frequency = Annotated[float, Field(gt=0)]
Conductivity = Annotated[float, Field(ge=0)]
Resistance = float
Inductance = Annotated[float, Field(ge=0)]
Capacitance = Annotated[float, Field(gt=0)]
Admittance = float
Voltage = float
Current = float
Point = tuple[Coordinate, Coordinate, Coordinate]
Direction = tuple[Number, Number, Number]
Angles = tuple[Degrees, Degrees, Degrees]
