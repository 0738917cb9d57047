"""One solved case."""

from __future__ import annotations

from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geometry.arrays import Array, Complex, Real
from geometry.errors import InputError
from mom.basis.basis import Basis
from mom.case.model import Case
from mom.fields import currents
from mom.results.power import PowerBudget

if TYPE_CHECKING:
    import pyvista
    import skrf
    import xarray

FLOOR_DB = -300.0  # for a null, so that decibels stay finite


def decibels(ratio: Real) -> Real:
    """10·log₁₀ of a power ratio."""
    return np.asarray(10 * np.log10(np.maximum(ratio, 10 ** (FLOOR_DB / 10))))


class Reception(NamedTuple):
    """The answer to each of the case's plane waves alone, with the sources turned off."""

    coefficients: Complex  # (f, waves, unknowns), amperes
    open_voltage: Complex  # (f, waves, ports), with every port open


@dataclass(frozen=True, eq=False)
class Solution:
    """A run's numbers as plain arrays, whose first axis is frequency. Every source is on."""

    hertz: Real
    basis: Basis
    coefficients: Complex  # (f, unknowns), amperes
    port_voltage: Complex  # (f, ports)
    port_current: Complex
    admittance: Complex  # (f, ports, ports), each port driven with the others shorted
    power: PowerBudget
    peak_intensity: Real  # W/sr
    error_estimate: Real | None = None  # of |Z − Z_true| / max(|Z_true|, 50 Ω), at the worst port
    reception: Reception | None = None

    @property
    def impedance(self) -> Complex:
        """V/I in ohms, (f, ports)."""
        with np.errstate(divide="ignore", invalid="ignore"):  # a source of 0 A is an open port
            return self.port_voltage / self.port_current

    @property
    def efficiency(self) -> Real:
        """Radiated over accepted power."""
        return self.power.radiated / self.power.accepted

    @property
    def peak_gain(self) -> Real:
        """In dBi, with losses and without mismatch."""
        return decibels(4 * pi * self.peak_intensity / self.power.accepted)


@dataclass(frozen=True, eq=False)
class Run:
    """A case and its solution, as labelled arrays. Frequencies are in hertz, angles in degrees."""

    case: Case
    method: str
    solution: Solution
    timing: dict[str, float]  # seconds by stage
    warnings: tuple[str, ...]

    @property
    def parameters(self) -> dict[str, float]:
        """The values of the case's parameters, in SI."""
        return self.case.parameters

    @property
    def unknowns(self) -> int:
        """The order of the matrix."""
        return int(self.solution.coefficients.shape[1])

    @property
    def impedance(self) -> xarray.DataArray:
        """V/I at each port with every source on: (frequency, port)."""
        return self._label(self.solution.impedance, "impedance", "Ω", port=self._ports)

    @property
    def impedance_matrix(self) -> xarray.DataArray:
        """The open-circuit matrix: (frequency, port, driven)."""
        matrix = np.linalg.inv(self.solution.admittance)
        return self._label(matrix, "impedance_matrix", "Ω", port=self._ports, driven=self._ports)

    @property
    def port_current(self) -> xarray.DataArray:
        """The peak current at each port: (frequency, port)."""
        return self._label(self.solution.port_current, "port_current", "A", port=self._ports)

    @property
    def network(self) -> skrf.Network:
        """The ports as a scikit-rf network, referred to 50 Ω, in rising frequency."""
        import skrf

        hertz, order = np.unique(self.solution.hertz, return_index=True)
        scaled, one = 50 * self.solution.admittance[order], np.eye(len(self._ports))
        scattering = np.linalg.solve(one + scaled, one - scaled)
        frequency = skrf.Frequency.from_f(hertz, unit="Hz")
        network = skrf.Network(frequency=frequency, s=scattering, z0=50, name=self.case.title)
        network.port_names = self._ports
        return network

    @property
    def power(self) -> xarray.DataArray:
        """Accepted, radiated and lost power: (frequency, part)."""
        budget = self.solution.power
        return self._label(np.array(budget).T, "power", "W", part=list(budget._fields))

    @property
    def resistance_budget(self) -> xarray.DataArray:
        """`power` as resistances, 2P / Σ|I|² over the ports: (frequency, part)."""
        squares = (np.abs(self.solution.port_current) ** 2).sum(axis=1, keepdims=True)
        return (self.power * (2 / squares)).rename("resistance").assign_attrs(units="Ω")

    @property
    def radiation_resistance(self) -> xarray.DataArray:
        """The radiated part of `resistance_budget`."""
        return self.resistance_budget.sel(part="radiated", drop=True).rename("radiation_resistance")

    @property
    def efficiency(self) -> xarray.DataArray:
        """Power radiated to infinity in the air, over power accepted."""
        return self._label(self.solution.efficiency, "efficiency", "1")

    @property
    def peak_gain(self) -> xarray.DataArray:
        """The greatest gain in any direction."""
        return self._label(self.solution.peak_gain, "peak_gain", "dBi")

    def far_field(
        self,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: ArrayLike | None = None,
    ) -> xarray.DataArray:
        """r·E·e^(jkr): (frequency, theta, phi, polarisation). By default every 5°, all frequencies.

        θ is from the zenith and φ from the x axis; the phase is referred to the origin.
        """
        from mom.fields.far import far_field

        horizon = 90 if self.case.ground.present else 180
        thetas = _angles(np.arange(0, horizon + 1, 5) if theta is None else theta)
        phis = _angles(np.arange(0, 361, 5) if phi is None else phi)
        solution, rows = self.solution, self._rows(frequency)
        angles = np.radians(thetas)[:, None], np.radians(phis)[None]
        fields = [
            far_field(solution.basis, solution.coefficients[i], self.case.ground, f, *angles)
            for i, f in zip(rows, solution.hertz[rows], strict=True)
        ]
        axes = {"theta": thetas, "phi": phis, "polarisation": ["theta", "phi"]}
        return self._label(np.moveaxis(np.array(fields), 1, -1), "far_field", "V", rows, **axes)

    def gain(
        self,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: ArrayLike | None = None,
    ) -> xarray.DataArray:
        """Gain with losses and without mismatch, on the grid of `far_field`."""
        from mom.fields.far import intensity

        field, rows = self.far_field(theta, phi, frequency), self._rows(frequency)
        strength = intensity((field.values[..., 0], field.values[..., 1]))
        gain = decibels(4 * pi * strength / self.solution.power.accepted[rows, None, None])
        return self._label(
            gain, "gain", "dBi", rows, theta=field.theta.values, phi=field.phi.values
        )

    def wire_current(self, wire: str, distance: ArrayLike | None = None) -> xarray.DataArray:
        """The current toward a wire's end: (frequency, distance in metres from its start).

        By default at the ends and middles of its segments.
        """
        names = [item.name for item in self.case.wires]
        if wire not in names:
            raise InputError("wire", f'there is none named "{wire}"', f"Choose from {names}.")
        index, basis = names.index(wire), self.solution.basis
        spans = basis.mesh.segment_span[basis.mesh.segment_wire == index]
        nodes = np.unique(np.r_[spans.ravel(), spans.mean(axis=1)])
        places = nodes if distance is None else np.atleast_1d(np.asarray(distance, dtype=float))
        if not (np.abs(places / nodes[-1] - 0.5) <= 0.5 + 1e-9).all():
            raise InputError("distance", f"it must lie between 0 and {nodes[-1]:.6g} m")
        amplitudes = basis.amplitudes(self.solution.coefficients)
        values = currents.along_wire(basis.mesh, amplitudes, index, places)
        return self._label(values, "current", "A", distance=places)

    def surface_current(self, frequency: ArrayLike | None = None) -> xarray.DataArray:
        """The mean current density on each triangle: (frequency, triangle, component)."""
        basis, rows = self.solution.basis, self._rows(frequency)
        values = currents.surface_current(basis, basis.amplitudes(self.solution.coefficients[rows]))
        axes = {"triangle": np.arange(values.shape[1]), "component": ["x", "y", "z"]}
        array = self._label(values, "surface_current", "A/m", rows, **axes)
        x, y, z = basis.cells.triangles.mean(axis=1).T
        return array.assign_coords(x=("triangle", x), y=("triangle", y), z=("triangle", z))

    def to_pyvista(self, frequency: float | None = None) -> pyvista.MultiBlock:
        """Blocks "surfaces" and "wires": current and charge; the first frequency by default."""
        from mom.results.polydata import to_multiblock

        return to_multiblock(self.solution, int(self._rows(frequency)[0]))

    @property
    def _ports(self) -> list[str]:
        return list(self.case.port_names)

    def _rows(self, frequency: ArrayLike | None) -> Array:
        """The indices of solved frequencies."""
        hertz = self.solution.hertz
        if frequency is None:
            return np.arange(len(hertz))
        wanted = np.atleast_1d(np.asarray(frequency, dtype=float))
        rows = np.abs(hertz - wanted[:, None]).argmin(axis=1)
        for asked, nearest in zip(wanted, hertz[rows], strict=True):
            if not abs(asked - nearest) <= 1e-6 * nearest:
                cause = f"{asked:.7g} Hz is not one of this run's"
                raise InputError("frequency", cause, f"The nearest is {nearest:.7g} Hz.")
        return np.asarray(rows)

    def _label(
        self, values: Array, name: str, units: str, rows: Array | None = None, /, **axes: Any
    ) -> xarray.DataArray:
        import xarray

        known = {"frequency": "Hz", "theta": "degree", "phi": "degree", "distance": "m"}
        hertz = self.solution.hertz if rows is None else self.solution.hertz[rows]
        coords = [
            (axis, labels, {"units": known[axis]} if axis in known else {})
            for axis, labels in {"frequency": hertz, **axes}.items()
        ]
        return xarray.DataArray(values, coords=coords, name=name, attrs={"units": units})


def _angles(degrees: ArrayLike) -> Real:
    angles = np.asarray(degrees, dtype=float).ravel()
    if not np.isfinite(angles).all():
        raise InputError("angles", "they must be finite numbers of degrees")
    return angles
