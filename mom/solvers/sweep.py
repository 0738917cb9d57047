"""Sweeps: solve a few frequencies, and fill in the rest by rational interpolation.

All the coefficients share one denominator, as they share the structure's resonances. Its
barycentric weights minimise the leading term of the numerator: minimal rational interpolation
(Pradovera, SIAM J. Numer. Anal. 58 (2020) 2265). Each new sample tests the interpolant before it.
"""

from collections.abc import Callable

import numpy as np

from geometry.arrays import Complex, Real
from mom.solvers.response import Response

TOLERANCE = 1e-4  # on the currents, each port's admittance and, separately, its real part
CONFIRMATIONS = 2  # samples in a row that must have been foreseen
FEWEST = 7  # a shorter sweep is solved outright
MOST_SAMPLES = 24  # beyond this the weights lose precision, so the band is split


class Sweeper:
    """Responses at sorted frequencies. `report` is told the fraction that is done."""

    def __init__(
        self, solve: Callable[[float], Response], hertz: Real, report: Callable[[float], None]
    ) -> None:
        self._solve, self.hertz, self._report = solve, hertz, report
        self.solved: dict[int, Response] = {}
        self._guessed: dict[int, Response] = {}

    def direct(self) -> list[Response]:
        """Solve every frequency."""
        return [self._sample(i) for i in range(len(self.hertz))]

    def adaptive(self) -> list[Response]:
        """Solve as few as the tolerance allows."""
        self._band(0, len(self.hertz) - 1)
        return [self.solved.get(i) or self._guessed[i] for i in range(len(self.hertz))]

    def _sample(self, index: int) -> Response:
        if index not in self.solved:
            self.solved[index] = self._solve(float(self.hertz[index]))
            self._report(len(self.solved.keys() | self._guessed.keys()) / len(self.hertz))
        return self.solved[index]

    def _band(self, first: int, last: int) -> None:
        band = np.arange(first, last + 1)
        for index in band if len(band) < FEWEST else (first, last, (first + last) // 2):
            self._sample(int(index))
        foreseen = 0
        while True:
            known = [i for i in self.solved if first <= i <= last]
            rest = np.setdiff1d(band, known)
            if not len(rest):
                return
            model = _Interpolant(self.hertz[known], [self.solved[i] for i in known])
            if foreseen == CONFIRMATIONS:
                self._guessed.update(zip(rest.tolist(), model(self.hertz[rest]), strict=True))
                return
            if len(known) >= MOST_SAMPLES:
                middle = sorted(known)[len(known) // 2]
                self._band(first, middle)
                self._band(middle, last)
                return
            worst = int(rest[np.argmax(model.doubt(self.hertz[rest]))])
            error = _difference(model(self.hertz[[worst]])[0], self._sample(worst))
            foreseen = foreseen + 1 if error < TOLERANCE else 0


class _Interpolant:
    def __init__(self, hertz: Real, samples: list[Response]) -> None:
        self.samples = samples
        self.unit = hertz.max()
        # Real fields give x(−ω) = x(ω)*: the mirror samples come free, and keep the tiny real
        # part of a small antenna's admittance apart from its large imaginary part.
        self.support = np.r_[hertz, -hertz] / self.unit
        rows = np.array(
            [np.r_[s.coefficients, s.admittance.ravel(), s.gap_voltages] for s in samples]
        )
        self.rows = np.r_[rows, rows.conj()]
        count = len(samples[0].coefficients) + samples[0].admittance.size
        self.sizes = np.linalg.norm(self.rows[:, :count], axis=1)
        snapshots = (self.rows[:, :count] / self.sizes[:, None]).T
        # The last right singular vector; a short matrix is padded so that it has one.
        snapshots = np.pad(snapshots, ((0, max(len(self.rows) - count, 0)), (0, 0)))
        singular = np.linalg.svd(np.linalg.qr(snapshots, mode="r"))[2]
        self.weights = singular[-1].conj() / self.sizes

    def _terms(self, hertz: Real) -> Complex:
        return np.asarray(self.weights / (hertz[:, None] / self.unit - self.support))

    def doubt(self, hertz: Real) -> Real:
        """In proportion to the error in a port's conductance: the residual is as 1/denominator."""
        terms = self._terms(hertz)
        first = len(self.samples[0].coefficients)
        ports = len(self.samples[0].admittance)
        diagonal = terms @ self.rows[:, first + (ports + 1) * np.arange(ports)]
        denominator = terms.sum(axis=1)
        conductance = np.abs((diagonal / denominator[:, None]).real).min(axis=1, initial=1.0)
        return np.asarray(1 / (np.abs(denominator) * np.sqrt(conductance) + 1e-300))

    def __call__(self, hertz: Real) -> list[Response]:
        terms = self._terms(hertz)
        rows = terms / terms.sum(axis=1, keepdims=True) @ self.rows
        like = self.samples[0]
        ends = np.cumsum([len(like.coefficients), like.admittance.size])
        parts = zip(*np.split(rows, ends, axis=1), strict=True)
        return [Response(x, y.reshape(like.admittance.shape), v, 0.0) for x, y, v in parts]


def _difference(guess: Response, truth: Response) -> float:
    """The largest relative error of the currents, the admittances and the conductances."""
    currents = np.linalg.norm(guess.coefficients - truth.coefficients)
    error, own = guess.admittance - truth.admittance, truth.admittance.diagonal()
    sizes = np.sqrt(np.abs(np.outer(own, own)))
    return max(
        float(currents / np.linalg.norm(truth.coefficients)),
        float(np.max(np.abs(error) / sizes, initial=0)),
        float(np.max(np.abs(error.diagonal().real) / (np.abs(own.real) + 1e-300), initial=0)) / 10,
    )
