"""Constants of free space, in SI."""

from math import pi

from scipy.constants import c, epsilon_0, mu_0

LIGHT_SPEED: float = c
MU_0: float = mu_0
EPSILON_0: float = epsilon_0
ETA_0: float = mu_0 * c


def wavenumber(frequency: float) -> float:
    """k in rad/m at a frequency in hertz."""
    return 2 * pi * frequency / LIGHT_SPEED
