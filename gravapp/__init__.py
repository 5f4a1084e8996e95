"""The gravity field of the Earth and other bodies, from spherical-harmonic models.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from ._importing import without_collecting as _without_collecting
from ._version import __version__

with _without_collecting():
    from .api.admittance import admittance
    from .api.analyse import legendre, orbit, profile, spectrum
    from .api.benchmarks import at_benchmarks
    from .api.check import check
    from .api.compare import compare
    from .api.integrate import integrate
    from .api.load import load_model
    from .api.load_grid import load_grid
    from .api.load_points import load_points
    from .api.model import Model
    from .api.result import Result
    from .api.series import load_series
    from .api.synthesise import synthesize
    from .api.terrain import Terrain, load_terrain
    from .engine.errors import Cancelled, InputError
    from .engine.geodesy.ellipsoid import Ellipsoid
    from .engine.geodesy.places import Grid, Points

__all__ = [
    "Cancelled",
    "Ellipsoid",
    "Grid",
    "InputError",
    "Model",
    "Points",
    "Result",
    "Terrain",
    "__version__",
    "admittance",
    "at_benchmarks",
    "check",
    "compare",
    "integrate",
    "legendre",
    "load_grid",
    "load_model",
    "load_points",
    "load_series",
    "load_terrain",
    "orbit",
    "profile",
    "spectrum",
    "synthesize",
]
