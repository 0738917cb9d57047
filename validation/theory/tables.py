"""Rhee's Tables 5.1 and 5.2: each printed number beside its computed value."""

from dataclasses import dataclass
from decimal import Decimal
from math import pi

from scipy.special import spherical_jn

from validation.theory.printed import coefficient

__all__ = ["Entry", "table_5_1", "table_5_2"]

# The values are text, because the place of the last digit is part of the data.
_ARGUMENTS = (0.5, 1.0, 1.5)
_RATIOS = {
    (1, "approximate"): ("144", "35.0", "15.55"),
    (1, "exact"): ("138", "33.4", "14.0"),
    (3, "approximate"): ("396", "99.0", "44.0"),
    (3, "exact"): ("395", "97.2", "42.4"),
}
_DIVISORS_OF_PI = (2, 3, 6)
_COEFFICIENTS = {
    1: (("1.298", "-0.742"), ("0.808", "-0.078"), ("0.342", "-1.30e-3")),
    3: (("-0.247", "0.738"), ("-0.057", "0.078"), ("0.052", "1.30e-3")),
    5: (("-0.046", "4.28e-3"), ("0.0287", "9.66e-5"), ("0.031", "1.11e-7")),
}


@dataclass(frozen=True)
class Entry:
    """One real number of a table."""

    row: str
    column: str
    printed: str
    computed: float

    @property
    def digits_off(self) -> int:
        """The printed value less the rounded computed one, in units of the last printed digit."""
        unit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        return round((float(self.printed) - self.computed) / unit)

    @property
    def agrees(self) -> bool:
        """Whether the last digit is off by one at most, as work from printed tables allows."""
        return abs(self.digits_off) <= 1


def table_5_1() -> tuple[Entry, ...]:
    """Ratios j_n(x) / j_(n+2)(x), exact and from the small-argument form (Eq. 5.152)."""
    return tuple(
        Entry(f"j{n}/j{n + 2}, {kind}", f"x = {x}", text, _ratio(n, x, kind))
        for (n, kind), texts in _RATIOS.items()
        for x, text in zip(_ARGUMENTS, texts, strict=True)
    )


def table_5_2() -> tuple[Entry, ...]:
    """Real and imaginary parts of B_n″ (Eq. 5.110)."""
    entries = []
    for n, cells in _COEFFICIENTS.items():
        for divisor, (real, imaginary) in zip(_DIVISORS_OF_PI, cells, strict=True):
            value = complex(coefficient(n, pi / divisor, pi / divisor))
            column = f"ka = kh = π/{divisor}"
            entries.append(Entry(f"Re B{n}″", column, real, value.real))
            entries.append(Entry(f"Im B{n}″", column, imaginary, value.imag))
    return tuple(entries)


def _ratio(n: int, x: float, kind: str) -> float:
    if kind == "exact":
        return float(spherical_jn(n, x) / spherical_jn(n + 2, x))
    return (2 * n + 3) * (2 * n + 5) / x**2
