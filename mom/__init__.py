"""A method-of-moments antenna simulator: `mom.solve(mom.load("case.toml"))`.

SI units, exp(+jωt), peak phasors, z up, the ground at z = 0. The names here are the public
interface; each is imported on first use, which keeps the command quick to start.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from geometry.errors import InputError as InputError
    from geometry.errors import SetupError as SetupError
    from geometry.shapes import Box as Box
    from geometry.shapes import Cone as Cone
    from geometry.shapes import Cylinder as Cylinder
    from geometry.shapes import Disc as Disc
    from geometry.shapes import Hemisphere as Hemisphere
    from geometry.shapes import Imported as Imported
    from geometry.shapes import Plate as Plate
    from geometry.shapes import Sphere as Sphere
    from geometry.wire import Helix as Helix
    from geometry.wire import Insulation as Insulation
    from geometry.wire import Wire as Wire
    from mom.case.circuit import Line as Line
    from mom.case.circuit import Load as Load
    from mom.case.circuit import Network as Network
    from mom.case.circuit import Port as Port
    from mom.case.circuit import Terminal as Terminal
    from mom.case.dump import dumps as dumps
    from mom.case.ground import Ground as Ground
    from mom.case.load import load as load
    from mom.case.model import Case as Case
    from mom.case.model import Solver as Solver
    from mom.case.model import Study as Study
    from mom.case.model import Sweep as Sweep
    from mom.case.waves import NearField as NearField
    from mom.case.waves import PlaneWave as PlaneWave
    from mom.design.circuit import fit_circuit as fit_circuit
    from mom.design.comparison import compare as compare
    from mom.design.fixture import Fixture as Fixture
    from mom.design.matching import match as match
    from mom.design.measured.file import read_measurement as read_measurement
    from mom.design.quality import bandwidths as bandwidths
    from mom.design.quality import quality_factor as quality_factor
    from mom.design.quality import resonances as resonances
    from mom.nec.write import to_nec as to_nec
    from mom.results.result import Result as Result
    from mom.results.run import Run as Run
    from mom.solvers.solve import check as check
    from mom.solvers.solve import solve as solve
    from mom.store.folder import open_result as open_result
    from mom.store.folder import save_result as save_result
    from mom.views.viewer import view as view

# OpenBLAS's idle threads spin for 2²⁸ cycles, on the cores that the next fill needs. It reads this
# power of two as it loads.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "19")

_MODULES = {
    "geometry.errors": ["InputError", "SetupError"],
    "geometry.shapes": [
        "Box",
        "Cone",
        "Cylinder",
        "Disc",
        "Hemisphere",
        "Imported",
        "Plate",
        "Sphere",
    ],
    "geometry.wire": ["Helix", "Insulation", "Wire"],
    "mom.case.circuit": ["Line", "Load", "Network", "Port", "Terminal"],
    "mom.case.dump": ["dumps"],
    "mom.case.ground": ["Ground"],
    "mom.case.load": ["load"],
    "mom.case.model": ["Case", "Solver", "Study", "Sweep"],
    "mom.case.waves": ["NearField", "PlaneWave"],
    "mom.store.folder": ["open_result", "save_result"],
    "mom.views.viewer": ["view"],
    "mom.nec.write": ["to_nec"],
    "mom.design.quality": ["resonances", "bandwidths", "quality_factor"],
    "mom.design.circuit": ["fit_circuit"],
    "mom.design.fixture": ["Fixture"],
    "mom.design.measured.file": ["read_measurement"],
    "mom.design.matching": ["match"],
    "mom.design.comparison": ["compare"],
    "mom.results.result": ["Result"],
    "mom.results.run": ["Run"],
    "mom.solvers.solve": ["check", "solve"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'mom' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
