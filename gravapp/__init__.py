"""The gravity field of the Earth and other bodies, from spherical-harmonic models.

The names in `__all__` are the public interface. Every submodule is internal.
"""

from ._api import integrate, load_model, synthesize
from ._version import __version__
from .engine.ellipsoid import Ellipsoid
from .engine.errors import Cancelled, InputError
from .engine.geometry import Grid, Points
from .engine.model import Model
from .engine.synthesis import Result

__all__ = [
    "Cancelled",
    "Ellipsoid",
    "Grid",
    "InputError",
    "Model",
    "Points",
    "Result",
    "__version__",
    "integrate",
    "load_model",
    "synthesize",
]
