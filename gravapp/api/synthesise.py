"""Quantities of a model at places."""

from collections.abc import Iterable
from dataclasses import replace

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.frames import Frame, Up
from gravapp.engine.geodesy.places import Grid, Points, Where, locating_once, with_terrain
from gravapp.engine.models.cuts import Cut
from gravapp.engine.models.model import GravityModel
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities import synthesis
from gravapp.engine.quantities.ringing import ringing_warnings
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.synthesis import Request
from gravapp.engine.summation.legendre.recursions import RecursionName
from gravapp.engine.summation.methods import MethodName
from gravapp.io.datasets import places_of
from gravapp.io.library import EARTH_DATA
from gravapp.io.terrain.bundled import bundled_world

from .arguments import Cancel, Progress, checked_model, quantity_names, warn
from .model import Model
from .result import Result, as_result
from .terrain import Terrain


def synthesis_request(model: GravityModel, names: Iterable[str], where: Where, settings: Settings) -> Request:
    return Request(model, tuple(names), where, settings, EARTH_DATA, bundled_world)


def run_synthesis(model: GravityModel, names: Iterable[str], where: Where, settings: Settings, run: Run) -> Result:
    request = synthesis_request(model, names, where, settings)
    with locating_once():
        result = as_result(synthesis.evaluate(request, run))
        result.warnings += ringing_warnings(replace(request, where=places_of(result)), run)
    return result


def synthesize(
    model: Model,
    functionals: str | Iterable[str],
    where: Grid | Points,
    *,
    nmin: int = 0,
    nmax: int | None = None,
    ellipsoid: Ellipsoid | str | None = None,
    zero_degree: bool = False,
    frame: Frame = "nwu",
    method: MethodName = "auto",
    recursion: RecursionName = "column",
    direct: bool = False,
    smoothing: float = 0.0,
    taper: int | None = None,
    cut: Cut = "hard",
    max_order: int | None = None,
    up: Up = "radial",
    terrain: Terrain | None = None,
    density: float | None = None,
    water_density: float | None = None,
    mantle_density: float | None = None,
    crust_thickness: float | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Evaluate quantities of a model at some places.

    Any reason to doubt the values raises a UserWarning, and stays in the result.

    Parameters
    ----------
    model : Model
    functionals : str or list of str
        Names such as "geoid", "gravity_anomaly" or "Txyz"; docs/quantities.md lists them all.
    where : Grid or Points
    nmin, nmax : int
        The lowest and the highest degree; by default all.
    ellipsoid : Ellipsoid, "GRS80" or "WGS84", optional
        It gives the normal field and places geodetic coordinates. By default the model's own, else the body's.
    zero_degree : bool
        Keep degree 0, the difference in GM between model and ellipsoid, in T.
    frame : {"nwu", "enu", "neu", "ecef"}
        The axes of derivatives: north, west, up and its like, or Earth-fixed.
    method : {"auto", "legendre", "clenshaw", "pines", "cunningham", "nonsingular"}
        The tuned engine or a classical method. "legendre" and "clenshaw" give NaN at the poles.
        "cunningham" also takes names such as "Vxxyzz", to order 32.
    recursion : {"column", "belikov", "cross"}
        How "legendre" and "nonsingular" form the Legendre functions.
    direct : bool
        Sum the series at every point. Otherwise "auto" interpolates many points from a fine grid, where that is
        quicker and keeps its accuracy: 1e-12 of the RMS to degree 360, and 1e-10 to degree 2190.
    smoothing : float
        The half width of a Gaussian filter, in m.
    taper : int, optional
        The degree from which the series fades out towards `nmax`.
    cut : {"hard", "ellipsoidal"}
        Whether the band counts spherical or ellipsoidal degrees. On or near the ellipsoid, a hard cut of a
        detailed Earth model rings towards the poles.
    max_order : int, optional
        The highest order.
    up : {"radial", "ellipsoid", "normal_gravity"}
        Where z of a local frame points: along the radius, along the ellipsoid's normal, or against normal gravity.
    terrain : Terrain, optional
        For elevations, Bouguer anomalies and their like. By default that of the places, or else the bundled one.
    density, water_density, mantle_density : float, optional
        Of the relief, the sea and the mantle, in kg/m³. On the Earth by default 2670, 1025 and 3270.
    crust_thickness : float, optional
        Where the relief is 0, in m, for the isostatic anomaly. On the Earth by default 30 km.
    threads : int, optional
        By default one per core.
    progress : function, optional
        Called on this thread with the fraction done.
    cancel : threading.Event or function, optional
        Once it is set or returns True, Cancelled is raised.

    Returns
    -------
    Result
        An array in SI units for each name, in the shape of `where`.

    References
    ----------
    Jekeli (1988), The exact transformation between ellipsoidal and spherical harmonic expansions, for the cut.
    docs/methods.md has the sources of the methods.

    Examples
    --------
    >>> import gravapp
    >>> model = gravapp.load_model("EGM96")
    >>> result = gravapp.synthesize(model, ["geoid", "gravity"], gravapp.Points.geodetic(90, 0))
    >>> print(f"{result['geoid']:.2f} m, {result['gravity']:.3f} m/s²")
    13.61 m, 9.832 m/s²
    """
    checked_model(model)
    if not isinstance(where, Grid | Points):
        raise InputError(f"where must be a gravapp.Grid or gravapp.Points, not {where!r:.60}")
    settings = Settings(
        nmin=nmin,
        nmax=nmax,
        ellipsoid=ellipsoid,
        zero_degree=zero_degree,
        frame=frame,
        method=method,
        recursion=recursion,
        direct=direct,
        smoothing=smoothing,
        taper=taper,
        cut=cut,
        max_order=max_order,
        up=up,
        density=density,
        water_density=water_density,
        mantle_density=mantle_density,
        crust_thickness=crust_thickness,
    )
    run = Run.from_arguments(threads, progress, cancel)
    result = run_synthesis(model, quantity_names(functionals), with_terrain(where, terrain), settings, run)
    warn(result.warnings)
    return result
