"""The public functions. They check arguments and call the engine; nothing is computed here."""

import os
import warnings
from collections.abc import Callable, Iterable
from datetime import date
from threading import Event

from .engine.ellipsoid import Ellipsoid
from .engine.errors import InputError
from .engine.geometry import Grid, Points
from .engine.jobs import Run
from .engine.model import Model, extras
from .engine.settings import Settings
from .engine.synthesis import Request, Result
from .io import bundled, models


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, UserWarning, stacklevel=3)


def load_model(
    source: str | os.PathLike[str],
    *,
    epoch: str | date | float | None = None,
    gm: float | None = None,
    radius: float | None = None,
) -> Model:
    """Open a bundled model by name ("EGM96", "EGM2008-720", "EGM2008") or a model file by path.

    `epoch` is a date, an ISO string or a decimal year, for models that vary in time. `gm` (m³/s²) and
    `radius` (m) supply constants that the file lacks, or replace its own without rescaling.
    Anything doubtful in the file raises a UserWarning, and anything wrong an InputError.
    """
    model = models.load(source, Run(), epoch, gm, radius)
    _warn(f"{source}: {message}" for message in extras(model).warnings)
    return model


def synthesize(
    model: Model,
    functionals: str | Iterable[str],
    where: Grid | Points,
    *,
    nmin: int = 0,
    nmax: int | None = None,
    ellipsoid: Ellipsoid | str | None = None,
    zero_degree: bool = False,
    frame: str = "nwu",
    method: str = "auto",
    recursion: str = "column",
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
    cancel: Event | Callable[[], bool] | None = None,
) -> Result:
    """Evaluate functionals such as "geoid" or "Txyz" from degrees `nmin` to `nmax`, in SI units.

    `ellipsoid` is "GRS80", "WGS84" or an Ellipsoid; by default the model's own, else the body's.
    `zero_degree` keeps degree 0 in T. `frame` is "nwu", "enu", "neu" or "ecef", with z radial in the
    first three. `progress` is called on this thread with the fraction done. Once `cancel` is set or
    returns True, Cancelled is raised.

    `method` is "auto" or a classical one: "legendre", "clenshaw", "pines", "cunningham", "nonsingular".
    The first two give NaN at the poles. "cunningham" also takes names such as "Vxxyzz", to order 32.
    `recursion` ("column", "belikov", "cross") serves "legendre" and "nonsingular".
    """
    if not isinstance(model, Model):
        raise InputError(f"model must be a gravapp.Model, not {model!r:.60}; open one with load_model")
    if not isinstance(where, Grid | Points):
        raise InputError(f"where must be a gravapp.Grid or gravapp.Points, not {where!r:.60}")
    names = tuple(functionals) if isinstance(functionals, Iterable) else ()
    names = (functionals,) if isinstance(functionals, str) else names
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('functionals must name at least one quantity, such as ["geoid"]')
    request = Request(model, names, where, Settings(nmin, nmax, ellipsoid, zero_degree, frame, method, recursion))
    result = bundled.evaluate(request, Run.from_arguments(threads, progress, cancel))
    _warn(result.warnings)
    return result
