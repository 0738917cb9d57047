"""Where the power goes."""

from typing import NamedTuple

from geometry.arrays import Real


class PowerBudget(NamedTuple):
    """Watts at each frequency, for peak phasors.

    Over soil, `soil` is what is left of `accepted`; elsewhere it is zero, and any remainder is
    numerical error.
    """

    accepted: Real  # from the sources
    radiated: Real  # to infinity, in the air
    conductors: Real
    loads: Real  # with lines and networks
    soil: Real
