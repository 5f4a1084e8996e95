"""The public terrain, and opening one by name or path."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

from gravapp.engine.errors import InputError, whole_number
from gravapp.engine.geodesy.relief import Relief
from gravapp.engine.models.model import GravityModel
from gravapp.engine.numerics.threads import Run
from gravapp.engine.terrain.building import Zero
from gravapp.engine.terrain.crust import Crust, crust_of
from gravapp.engine.terrain.masses import terrain_series
from gravapp.io.library import store
from gravapp.io.library.catalogue import Entry
from gravapp.io.library.names import entry_for
from gravapp.io.terrain.bundled import TERRAINS, bundled_body, bundled_world
from gravapp.io.terrain.reading import TerrainOptions, read_terrain

from .arguments import warn
from .load import MissingFile
from .model import Model

_USUAL_DEGREE = 720


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Terrain(Relief):
    """A body's relief, from `load_terrain`: a surface to evaluate on, and masses that attract.

    Attributes
    ----------
    name, body : str
    ellipsoid : Ellipsoid
        The one that its heights are tied to.
    max_degree : int
        The highest degree of its masses, to which gravity is held in a Bouguer anomaly.
    notes, warnings : tuple of str
        What to know about it, and the reasons to doubt it.

    The remaining fields are internal.

    Examples
    --------
    >>> import gravapp
    >>> gravapp.load_terrain("mars")
    <gravapp.Terrain 'MOLA', degree 719, mars>
    """

    def potential(
        self,
        nmax: int | None = None,
        *,
        compensated: bool = False,
        density: float | None = None,
        water_density: float | None = None,
        mantle_density: float | None = None,
        crust_thickness: float | None = None,
    ) -> Model:
        """The potential of the relief's masses, as an anomaly to use like any other model.

        Its degree 0 is their mass, which `synthesize` keeps in T only with `zero_degree=True`.

        Parameters
        ----------
        nmax : int, optional
            By default 720, or `max_degree` if that is lower.
        compensated : bool
            Add the Airy roots.
        density, water_density, mantle_density, crust_thickness : float, optional
            As in `synthesize`, in kg/m³ and m.

        Returns
        -------
        Model

        Examples
        --------
        >>> import gravapp
        >>> bouguer = gravapp.load_model("GMM-3") - gravapp.load_terrain("mars").potential(120, density=2900)
        >>> bouguer.max_degree, bouguer.kind
        (120, 'whole')
        """
        return terrain_model(
            self,
            nmax,
            Run(),
            compensated=compensated,
            crust=crust_of(
                self.body, self.ellipsoid.semimajor_axis, density, water_density, mantle_density, crust_thickness
            ),
        )


def terrain_model(relief: Relief, nmax: int | None, run: Run, *, compensated: bool, crust: Crust) -> Model:
    degree = min(relief.max_degree, _USUAL_DEGREE) if nmax is None else whole_number("nmax", nmax)
    if degree > relief.max_degree:
        raise InputError(f"nmax is {degree}, but {relief.name} ends at degree {relief.max_degree}")
    series = terrain_series(relief, crust, degree, run, with_roots=compensated)
    note = f"The potential of {relief.name}, with a density of {crust.density:g} kg/m³"
    if compensated:
        note += f", floating by a crust of {crust.thickness / 1000:g} km on a mantle of {crust.mantle_density:g} kg/m³"
    return Model(
        series.c.T,
        series.s.T,
        gm=series.gm,
        radius=series.radius,
        name=f"{relief.name} {'compensated' if compensated else 'masses'}",
        body=relief.body,
        kind="anomaly",
        ellipsoid=relief.ellipsoid,
        notes=(f"{note}.",),
        is_cut=True,
    )


def load_terrain(
    source: str | os.PathLike[str],
    *,
    body: str | Model | None = None,
    unit: str | None = None,
    zero: Zero | None = None,
    variable: str | None = None,
    latitude_first: bool = False,
) -> Terrain:
    """Open a bundled relief, an elevation grid or a shape model.

    A grid may be regional, and may have gaps: results there are NaN. Anything doubtful raises a UserWarning.

    Parameters
    ----------
    source : str or path
        "earth", "moon" or "mars"; the name of a shape downloaded from the model library; a grid in one of the formats
        of docs/formats.md; or a table of n, m, C and S.
    body : {"earth", "moon", "mars"} or Model, optional
        By default what the file or its radii say, or else the Earth. For any other body, give a model of it.
    unit : {"m", "km", "ft", "ftUS"}, optional
        Of the file's values, in place of what it says.
    zero : {"geoid", "ellipsoid", "sphere", "centre"}, optional
        What the values count from. Radii are recognised. Heights count by default from the geoid on the Earth and
        Mars, and from a sphere elsewhere: 1737.4 km on the Moon, and else the model's.
    variable : str, optional
        Which of the file's variables holds the heights.
    latitude_first : bool
        Text without a header gives the latitude before the longitude.

    Returns
    -------
    Terrain

    Examples
    --------
    >>> import gravapp
    >>> tibet = gravapp.Points.on_terrain(33, 88, terrain=gravapp.load_terrain("earth"))
    >>> result = gravapp.synthesize(gravapp.load_model("EGM96"), ["elevation", "bouguer_anomaly_simple"], tibet)
    >>> print(f"{result['elevation'] / 1000:.0f} km, {result['bouguer_anomaly_simple'] * 1e5:.0f} mGal")
    5 km, -5... mGal
    """
    terrain = run_load_terrain(
        source, Run(), body=body, unit=unit, zero=zero, variable=variable, latitude_first=bool(latitude_first)
    )
    warn(f"{source}: {message}" for message in terrain.warnings)
    return terrain


def run_load_terrain(
    source: str | os.PathLike[str],
    run: Run,
    *,
    body: str | GravityModel | None = None,
    unit: str | None = None,
    zero: Zero | None = None,
    variable: str | None = None,
    latitude_first: bool = False,
) -> Terrain:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"the terrain must be a bundled name or a path, not {source!r:.60}")
    bundled = bundled_body(source) if isinstance(source, str) else None
    if bundled is not None:
        world = bundled_world(bundled)
        assert world is not None
        return Terrain(**vars(world.relief()))
    options = TerrainOptions(body=body, unit=unit, zero=zero, variable=variable, latitude_first=latitude_first)
    if entry := entry_for(source):
        return Terrain(**vars(_read_downloaded(entry, options, run)))
    path = Path(os.path.expanduser(source))
    if not os.path.exists(path):
        raise MissingFile(f"{source}: no such file. The bundled terrains are {', '.join(TERRAINS)}")
    return Terrain(**vars(read_terrain(path, options, run)))


def _read_downloaded(entry: Entry, options: TerrainOptions, run: Run) -> Relief:
    """The catalogue knows its body and its unit, and that it holds radii."""
    if entry.content != "shape":
        raise InputError(f"{entry.name} is a gravity model, not a shape; open it as a model")
    body = options.body or entry.body
    if isinstance(body, GravityModel):
        is_its_body = body.body == entry.body or (body.body == "unknown" and entry.fits_gm(body.gm))
    else:
        is_its_body = str(body).lower() == entry.body and entry.body in TERRAINS
    if not is_its_body:
        raise InputError(f"{entry.name} is a shape of {entry.body.capitalize()}, and needs a model of that body")
    path = store.verified_path(entry, run.quiet())
    options = replace(options, body=body, unit=options.unit or entry.unit, zero=options.zero or "centre")
    return replace(read_terrain(path, options, run), name=entry.name)
