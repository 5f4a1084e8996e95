"""The user's terrain, read once for all tabs, and the relief that pictures show beside a field."""

from dataclasses import dataclass

import numpy as np

from gravapp.api.model import Model
from gravapp.api.synthesise import run_synthesis, synthesis_request
from gravapp.api.terrain import Terrain, run_load_terrain
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.places import Grid, Points, counted_from, with_terrain
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.placing import footprint
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.terrain.building import Zero
from gravapp.io.terrain.bundled import TERRAINS
from gravapp.io.terrain.reading import UNIT_REMEDY

from .caches import Recent, file_stamp

# The largest error of a map on the terrain, as a share of the field's RMS. That is a step or two of colour.
SCREEN_TOLERANCE = 0.05

_kept = Recent(most=2)


@dataclass(frozen=True)
class TerrainSource:
    """An elevation grid or a shape model. The rest overrules what the file says."""

    path: str
    unit: str | None = None
    zero: Zero | None = None
    latitude_first: bool = False
    variable: str | None = None


def has_terrain(source: TerrainSource | None, model: Model) -> bool:
    return source is not None or model.body in TERRAINS


def read_terrain(source: TerrainSource, model: Model, run: Run) -> Terrain:
    def read() -> Terrain:
        return run_load_terrain(
            source.path,
            run,
            body=model,
            unit=source.unit,
            zero=source.zero,
            variable=source.variable,
            latitude_first=source.latitude_first,
        )

    # The ellipsoid and geoid of a body without a bundled field are the model's.
    body = model.body if model.body in TERRAINS else (model.name, model.reference_ellipsoid)
    return _kept.get((file_stamp(source.path), source, body), 0, read)


def terrain_of(source: TerrainSource | None, model: Model, run: Run | None = None) -> Terrain | None:
    """None stands for the bundled one. It may have to read the file, and its errors have the window's advice."""
    if source is None:
        return None
    try:
        return read_terrain(source, model, run or Run())
    except InputError as error:
        problem, remedy, _ = str(error).partition(UNIT_REMEDY)
        raise InputError(f"{problem}Choose its unit, under Terrain." if remedy else problem) from None


def prepare(source: TerrainSource | None, model: Model, run: Run) -> Terrain | None:
    """Reads all that a map on the terrain needs, ahead of the first."""
    terrain = terrain_of(source, model, run)
    grid = Grid.on_terrain([0, 30], [0, 90], terrain=terrain)
    run_synthesis(model, ("gravity",), grid, Settings(nmax=0), run.quiet())
    return terrain


def relief_along(
    model: Model, source: TerrainSource | None, points: Points, settings: Settings
) -> tuple[np.ndarray, np.ndarray]:
    """The elevation and the water's depth under these points, whatever their heights."""
    where = with_terrain(counted_from(points, "ellipsoid"), terrain_of(source, model))
    under = footprint(synthesis_request(model, (), where, settings))
    return under.elevation(), under.depth()
