"""What soil reflects beyond its quasi-static image: one Sommerfeld integral of low rank.

With γ = √(λ² − k²), each function has three transforms along the profile,

    h = ∫ I t_ρ J₁(λρ) e^(−γz) ds,   v = ∫ I t_z J₀(λρ) e^(−γz) ds,   q = ∫ J₀(λρ) e^(−γz) dI,

and the reflected reaction is (jωμ/4π) ∫ [W p p′ − Γ_TE (v v′ − h h′ + q q′/k²)] dγ, where
p = kv + γq/k and W = (Γ_TM + Γ_TE)/λ². The bracket that Γ_TE multiplies is the perfect ground's
image. Off the ground q = λh + γv, and the whole is Γ_TM (γh + λv)(γh′ + λv′)/k². At a contact q
holds no point charge, which makes it an ideal earth.

The path runs from γ = jk to 0 and on along the real axis. In γ the air has no branch point and λ
stays real; panels shrink toward the surface wave's pole and the soil's branch point.
"""

from collections.abc import Iterator
from math import pi
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import j0, j1

from geometry.arrays import Array, Complex, Real
from mom.constants import ETA_0
from mom.revolution.elements import Elements, gauss

DECAY = 10.0  # γz beyond which an element no longer reaches the soil
RIPPLES = 100.0  # γρ beyond which its transforms have died away
FARTHEST = 1e5  # γ/k: the rest of a contact's tail is 30 Ω over this
BAND = 3.0  # ratio of the ends of a stretch of γ that shares one set of points on the profile
PHASE = 8.0  # radians across a panel
ORDER = 8
BLOCK = 1 << 19  # entries of a table of Bessel functions at a time


def image_weight(epsilon: complex) -> complex:
    """The quasi-static image, as a fraction of the perfect ground's."""
    return (epsilon - 1) / (epsilon + 1)


class _Band(NamedTuple):
    low: float
    high: float
    rings: Complex
    radial: csr_array  # (unknowns, points)
    axial: csr_array
    charge: csr_array


class Soil:
    """The spectral remainder for wavenumbers up to `highest`."""

    def __init__(self, elements: Elements, highest: float) -> None:
        arcs = elements.arcs
        lowest = np.minimum(arcs.start.imag, arcs.end.imag)
        widest = np.maximum(arcs.start.real, arcs.end.real)
        self.top = float(np.maximum(arcs.start.imag, arcs.end.imag).max())
        self.bands: list[_Band] = []
        low, high = 0.0, max(highest, 1 / max(self.top, widest.max()))
        while (alive := (low * lowest < DECAY) & ((low - 3 * highest) * widest < RIPPLES)).any():
            panels = np.ceil((high + highest) * arcs.length / PHASE).astype(np.int64) * alive
            rings, tangents, current, divergence = elements.sample(panels, ORDER)
            radial, axial = (csr_array(current.T * t) for t in (tangents.real, tangents.imag))
            self.bands.append(_Band(low, high, rings, radial, axial, csr_array(divergence.T)))
            low, high = high, BAND * high
            if low > FARTHEST * self.bands[0].high:
                break

    def add(self, matrix: Complex, k: float, epsilon: complex) -> None:
        """Add the remainder, in ohms, for a soil of this complex relative permittivity."""
        if epsilon == 1:
            return
        for band, gamma, weights in self._path(k, epsilon):
            across = np.outer(band.rings.real, np.sqrt((gamma**2).real + k**2))
            decay = np.exp(np.outer(band.rings.imag, -gamma))
            even = j0(across) * decay
            h, v, q = band.radial @ (j1(across) * decay), band.axial @ even, band.charge @ even / k
            below = np.sqrt((gamma**2).real - (epsilon - 1) * k**2 + 0j)
            below = below.real + 1j * np.abs(below.imag)  # outgoing, also where nothing is lost
            weights = weights * (1j * k * ETA_0 / (4 * pi))
            image = -weights * ((gamma - below) / (gamma + below) + image_weight(epsilon))
            rest = weights * 2 * (epsilon - 1) / ((gamma + below) * (epsilon * gamma + below))
            columns = np.hstack([h, v, q, k * v + gamma * q])
            matrix += _product(columns, np.concatenate([-image, image, image, rest]))

    def _path(self, k: float, epsilon: complex) -> Iterator[tuple[_Band, Array, Array]]:
        """Stretches of γ and their weights, each with the band that serves it."""
        branch = k * complex(np.sqrt(epsilon - 1))
        nearest = min(k / abs(epsilon + 1) ** 0.5, abs(branch), 1 / self.top)
        points = [(0.0, nearest / 2), (branch.real, max(abs(branch.imag), 1e-3 * abs(branch)))]
        for band in self.bands:
            width = float(band.rings.real.max())
            stretches: list[tuple[Array, Array]] = []
            if band.low == 0:
                u, weights = _panels(0.0, k, PHASE / (2 * (width + self.top)), points[:1])
                stretches.append((1j * u, -1j * weights))
            stretches.append(_panels(band.low, band.high, PHASE / (2 * width), points))
            step = max(BLOCK // len(band.rings), ORDER)
            for gamma, weights in stretches:
                for first in range(0, len(gamma), step):
                    yield band, gamma[first : first + step], weights[first : first + step]


def _product(columns: Array, weights: Complex) -> Complex:
    """columns·diag(weights)·columnsᵀ, in real arithmetic where the columns are real."""
    if np.iscomplexobj(columns):
        return np.asarray((columns * weights) @ columns.T)
    weighted = np.ascontiguousarray(weights[:, None] * columns.T)
    return np.asarray((columns @ weighted.view(np.float64)).view(np.complex128))


def _panels(
    low: float, high: float, widest: float, points: list[tuple[float, float]]
) -> tuple[Real, Real]:
    """A Gauss rule whose panels shrink toward each (place, distance from the path)."""
    edges = [low]
    while (x := edges[-1]) < high:
        steps = [max(2 * (x - at), 0.67 * (at - x), off) for at, off in points]
        edges.append(min(x + min(widest, *steps), high))
    nodes, weights = gauss(ORDER)
    widths = np.diff(edges)[:, None]
    return (np.array(edges)[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()
