"""A port's impedance between the solved frequencies.

Each interval has a rational function with real coefficients through the samples around it. That
follows a resonance much narrower than the step, where a spline cannot, and keeps a small antenna's
resistance apart from its far larger reactance. Being local, it does not spread one sample's noise
over the band as a global fit does.
"""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geometry.arrays import Complex, Index, Mask, Real
from geometry.errors import InputError

WINDOW = 6  # samples under each rational function
FEWEST = 3  # with fewer, nothing can check the interpolation
TRUSTED = 0.01  # the estimated impedance error beyond which a sweep is too coarse
MORE_POINTS = "Solve the case with more frequencies there."


def impedance_error(impedance: ArrayLike, reference: ArrayLike) -> Real:
    """|Z − Z_ref| / max(|Z_ref|, 50 Ω)."""
    return np.asarray(np.abs(np.subtract(impedance, reference)) / np.maximum(np.abs(reference), 50))


class Curve:
    """Impedance in ohms as a function of frequency in hertz, from samples in any order."""

    def __init__(self, hertz: Real, impedance: Complex) -> None:
        self.hertz, first = np.unique(hertz, return_index=True)
        self.impedance = impedance[first]

    def __call__(self, hertz: ArrayLike) -> Complex:
        """The impedance at frequencies within the band; at a solved one, the solver's own."""
        return self._evaluate(hertz, rough=False)

    def doubt(self, hertz: ArrayLike) -> Real:
        """An estimate of the interpolation's error in ohms: its change with one sample fewer."""
        return np.asarray(np.abs(self(hertz) - self._evaluate(hertz, rough=True)))

    def covers(self, hertz: Real) -> Mask:
        """Which frequencies lie within the band."""
        return (hertz >= self.hertz[0] * (1 - 1e-9)) & (hertz <= self.hertz[-1] * (1 + 1e-9))

    @property
    def band(self) -> str:
        """The solved band, for messages."""
        low, high = self.hertz[[0, -1]] / 1e6
        return f"{low:.7g} to {high:.7g} MHz" if high > low else f"only {low:.7g} MHz"

    def slope(self, hertz: ArrayLike) -> Complex:
        """dZ/df in ohms per hertz."""
        at = np.asarray(hertz, dtype=float)
        interval = self._interval(at)
        step = 1e-4 * np.diff(self.hertz)[interval]
        return (self._fine(at + step, interval) - self._fine(at - step, interval)) / (2 * step)

    @cached_property
    def grid(self) -> Real:
        """The solved frequencies, and enough between them to trace every resonance."""
        if len(self.hertz) < FEWEST:
            return self.hertz
        cuts = int(np.clip(2000 // len(self.hertz), 1, 16))
        steps = np.diff(self.hertz)[:, None] * np.arange(cuts) / cuts
        hertz = np.r_[(self.hertz[:-1, None] + steps).ravel(), self.hertz[-1]]
        for _ in range(10):
            z = self(hertz)
            coarse = np.abs(np.diff(z)) > 0.05 * np.minimum(np.abs(z[1:]), np.abs(z[:-1]))
            if not coarse.any():
                break
            hertz = np.union1d(hertz, (hertz[1:] + hertz[:-1])[coarse] / 2)
        return hertz

    def warnings(self, hertz: Real | None = None) -> tuple[str, ...]:
        """A warning if the sweep is too coarse at these frequencies, or anywhere."""
        at = self.grid if hertz is None else hertz
        error = self.doubt(at) / np.maximum(np.abs(self(at)), 50)
        if not len(at) or error.max() <= TRUSTED:
            return ()
        return (
            f"The sweep is too coarse near {at[error.argmax()] / 1e6:.5g} MHz: between solved "
            f"frequencies the impedance is uncertain by {error.max():.0%}. {MORE_POINTS}",
        )

    @cached_property
    def _fine(self) -> "_Pieces":
        if len(self.hertz) < FEWEST:
            cause = f"it has {len(self.hertz)} of the {FEWEST} frequencies that interpolation needs"
            raise InputError("result", cause, "Solve the case over a sweep.")
        return _Pieces(self.hertz, self.impedance, min(WINDOW, len(self.hertz)))

    @cached_property
    def _rough(self) -> "_Pieces":
        return _Pieces(self.hertz, self.impedance, self._fine.size - 1)

    def _interval(self, hertz: Real) -> Index:
        last = max(len(self.hertz) - 2, 0)
        return np.asarray(np.clip(np.searchsorted(self.hertz, hertz) - 1, 0, last))

    def _evaluate(self, hertz: ArrayLike, rough: bool) -> Complex:
        at = np.asarray(hertz, dtype=float).ravel()
        if not (inside := self.covers(at)).all():
            cause = f"{at[~inside][0] / 1e6:.7g} MHz is outside what was solved, {self.band}"
            raise InputError("frequency", cause, "Check its unit, or solve a band that holds it.")
        nearest = np.minimum(np.searchsorted(self.hertz, at * (1 - 2e-9)), len(self.hertz) - 1)
        values = self.impedance[nearest]
        between = np.abs(self.hertz[nearest] - at) > 2e-9 * at
        if between.any():
            pieces = self._rough if rough else self._fine
            values[between] = pieces(at[between], self._interval(at[between]))
        return np.asarray(values.reshape(np.shape(hertz)))


class _Pieces:
    """For each interval, N(jω)/D(jω) through `size` samples; N and D have real coefficients."""

    def __init__(self, hertz: Real, impedance: Complex, size: int) -> None:
        self.size = size
        first = np.clip(np.arange(len(hertz) - 1) - (size - 2) // 2, 0, len(hertz) - size)
        windows = first[:, None] + np.arange(size)
        self.low, self.high = hertz[first], hertz[first + size - 1]
        self.scale = np.median(np.abs(impedance[windows]), axis=1)
        z = (impedance[windows] / self.scale[:, None])[..., None]
        terms = self._terms(hertz[windows], np.arange(len(first))[:, None])
        rows = np.concatenate([terms, -z * terms[..., :-1]], axis=2) / np.hypot(1, np.abs(z))
        self.weights = np.linalg.svd(np.concatenate([rows.real, rows.imag], axis=1))[2][:, -1]

    def _terms(self, hertz: Real, interval: Index) -> Complex:
        """Polynomials in jω of rising degree, built on ω² about the window to stay independent."""
        low, high = self.low[interval], self.high[interval]
        square = (2 * hertz**2 - high**2 - low**2) / (high**2 - low**2)
        degree = np.arange(self.size + 1)
        odd = np.where(degree % 2, 1j * (hertz / high)[..., None], 1)
        return np.asarray(square[..., None] ** (degree // 2) * odd)

    def __call__(self, hertz: Real, interval: Index) -> Complex:
        terms, weights = self._terms(hertz, interval), self.weights[interval]
        numerator = (terms * weights[..., : self.size + 1]).sum(axis=-1)
        denominator = (terms[..., :-1] * weights[..., self.size + 1 :]).sum(axis=-1)
        return np.asarray(self.scale[interval] * numerator / denominator)
