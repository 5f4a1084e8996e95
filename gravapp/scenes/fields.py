"""The field's values at the nodes of a viewport's grid, kept for a while."""

from collections.abc import Hashable
from weakref import ref

import numpy as np

from gravapp.api.model import Model
from gravapp.api.result import Result
from gravapp.api.synthesise import run_synthesis, synthesis_request
from gravapp.drawing.maps.sampling import Sampling, sample
from gravapp.drawing.maps.viewport import Viewport
from gravapp.engine.areas.detail import detail_of
from gravapp.engine.areas.mosaic import Extension, Mosaic, extension_for
from gravapp.engine.geodesy.places import Grid, with_tolerance
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.request import Request
from gravapp.engine.quantities.table import FUNCTIONALS

from .caches import Recent
from .state import FieldState
from .terrains import SCREEN_TOLERANCE

Names = tuple[str, ...]

_BYTES_PER_VALUE = 8
# Below it, a mosaic's longer rows would cost a new view more than they save a pan.
_LOWEST_MOSAIC_DEGREE = 1000
_WIDEST_MOSAIC = 330  # degrees; a wider grid goes all around, and so serves every longitude as it is

recent = Recent(most=12)
mosaics = Recent(most=3)


def key_of(model: Model, field: FieldState, names: Names) -> Hashable:
    return ref(model), field.without_quantity(), names


def request_for(model: Model, field: FieldState, names: Names) -> Request:
    """For work that puts its own nodes on the field's surface."""
    grid = _grid(model, field, names, lats=np.zeros(1), lons=np.zeros(1))
    return synthesis_request(model, names, grid, field.settings(model, names).checked(model))


def _grid(model: Model, field: FieldState, names: Names, lats: np.ndarray, lons: np.ndarray) -> Grid:
    return with_tolerance(field.grid(model, lats, lons, names), SCREEN_TOLERANCE)


def rows_to_sum(model: Model, field: FieldState, viewport: Viewport) -> int:
    """For the field's own quantity."""
    names = (field.quantity,)
    key = key_of(model, field, names)
    sampling = sample(viewport)
    if (key, sampling.key) in recent:
        return 0
    if has_mosaic(model, field) and _suits_mosaic(sampling):
        return _extension(model, field, names, sampling).new_row_count
    return viewport.height


def has_mosaic(model: Model, field: FieldState) -> bool:
    """Of the field's own quantity."""
    return key_of(model, field, (field.quantity,)) in mosaics


def _takes_mosaic(model: Model, field: FieldState, names: Names) -> bool:
    """Not where a method is on trial, or a warning holds only for the places in view."""
    is_plain = field.method == "auto" and field.cut_choice == "auto" and field.own_terrain_for(model, names) is None
    return is_plain and names != ("elevation",) and field.highest_degree(model) >= _LOWEST_MOSAIC_DEGREE


def _suits_mosaic(sampling: Sampling) -> bool:
    return bool(np.ptp(sampling.lons) < _WIDEST_MOSAIC and np.ptp(sampling.lats) > 0)


def _extension(model: Model, field: FieldState, names: Names, sampling: Sampling) -> Extension:
    old = mosaics.find(key_of(model, field, names), Mosaic)
    return extension_for(old, detail_of(request_for(model, field, names)), sampling.lats, sampling.lons)


def synthesise(model: Model, field: FieldState, names: Names, sampling: Sampling, run: Run) -> Result:
    key = key_of(model, field, names)
    size = _BYTES_PER_VALUE * (len(names) + field.is_on_terrain(model, names)) * len(sampling.lats) * len(sampling.lons)

    def on_grid(lats: np.ndarray, lons: np.ndarray) -> Result:
        return run_synthesis(model, names, _grid(model, field, names, lats, lons), field.settings(model, names), run)

    def compute() -> Result:
        if not (_takes_mosaic(model, field, names) and _suits_mosaic(sampling)):
            return on_grid(sampling.lats, sampling.lons)
        mosaic = _extension(model, field, names, sampling).carry_out(on_grid)
        mosaics.keep(key, mosaic, size=sum(values.nbytes for values in mosaic.patch.values.values()))
        remarks = mosaic.remarks
        return Result(mosaic.on_grid(sampling.lats, sampling.lons), remarks.metadata, remarks.notes, remarks.warnings)

    return recent.get((key, sampling.key), size, compute)


def pixels_of(result: Result, name: str, sampling: Sampling) -> np.ndarray:
    """In the quantity's display unit."""
    pixels = sampling.to_pixels(result[name])
    pixels /= FUNCTIONALS[name].unit.in_si
    return pixels
