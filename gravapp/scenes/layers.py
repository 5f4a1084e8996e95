"""A quantity's pixels: at first the values at their centres, and after a survey their means and the true extremes."""

from dataclasses import dataclass, replace

import numpy as np

from gravapp.api.model import Model
from gravapp.api.result import Result
from gravapp.drawing.maps.picture import Extremes, Picture
from gravapp.drawing.maps.sampling import Sampling, Statistics
from gravapp.drawing.maps.viewport import Viewport
from gravapp.engine.areas.density import density_for
from gravapp.engine.areas.detail import detail_of
from gravapp.engine.areas.peaks import Area
from gravapp.engine.areas.pixel_means import Pixels
from gravapp.engine.areas.survey import Summary, survey
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS

from . import fields
from .caches import Recent
from .fields import Names
from .state import FieldState

_NEARLY_POLE_TO_POLE = 170  # degrees; the outer rows of a map of the world lie well short of the poles
_POINTS_ALONG_SIDE = 721
_FIRST_GROWTH = 0.01  # of a box, as a share of its size

# Apart from the fields' cache, which every frame of a drag passes through.
surveys = Recent(most=8)


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    pixels: np.ndarray  # in the quantity's display unit
    outer_rows: np.ndarray  # of the viewport's grid, where a method may leave a pole undefined
    is_averaged: bool = False
    is_final: bool = False  # whether a survey could add nothing
    summary: Summary | None = None

    def told_to(self, picture: Picture) -> Picture:
        """The picture of these pixels, with what is known of the field behind them."""
        picture = replace(picture, is_averaged=self.is_averaged)
        if self.summary is None:
            return picture
        lowest, highest, mean, rms, is_exact = self.summary
        unit = FUNCTIONALS[self.name].unit.in_si
        return replace(
            picture,
            statistics=Statistics(lowest.value / unit, highest.value / unit, mean / unit, rms / unit),
            extremes=Extremes((lowest.lat, lowest.lon), (highest.lat, highest.lon)),
            is_exact=is_exact,
        )


@dataclass(frozen=True, eq=False)
class _Surveyed:
    """Of one viewport."""

    layers: list[Layer]
    remarks: Result  # without values


@dataclass(frozen=True, eq=False)
class _WorldMeans:
    """Over the cells of a grid that serves every turn of a map, so that it shows no speckle while it turns."""

    values: Result


def layer_at_centres(at_nodes: Result, name: str, sampling: Sampling) -> Layer:
    return Layer(name, fields.pixels_of(at_nodes, name, sampling), outer_rows=at_nodes[name][[0, -1]])


def layers_of(
    model: Model, field: FieldState, names: Names, sampling: Sampling, run: Run, *, is_thorough: bool
) -> tuple[list[Layer], Result]:
    """With the result that has their notes and warnings. Unless `is_thorough`, only a kept survey is used."""
    key = fields.key_of(model, field, names)
    surveyed = surveys.find((key, sampling.viewport), _Surveyed)
    if surveyed is not None:
        return surveyed.layers, surveyed.remarks
    sampling_share, survey_share = run.split([1, 10 if is_thorough else 0])
    result = fields.synthesise(model, field, names, sampling, sampling_share)
    if not is_thorough:
        world = surveys.find((key, sampling.key), _WorldMeans)
        values = result if world is None else world.values
        layers = [layer_at_centres(values, name, sampling) for name in names]
        return [replace(layer, is_averaged=world is not None) for layer in layers], result
    layers = _surveyed_layers(model, field, names, sampling, result, survey_share)
    remarks = Result({}, result.metadata, result.notes, result.warnings)
    surveys.keep((key, sampling.viewport), _Surveyed(layers, remarks), sum(layer.pixels.nbytes for layer in layers))
    return layers, result


def is_surveyed(model: Model, field: FieldState, names: Names, viewport: Viewport) -> bool:
    return (fields.key_of(model, field, names), viewport) in surveys


def _surveyed_layers(
    model: Model, field: FieldState, names: Names, sampling: Sampling, at_nodes: Result, run: Run
) -> list[Layer]:
    request = fields.request_for(model, field, names)
    area = area_of(sampling)
    is_averaged = density_for(detail_of(request), area.box).gives_better_means(sampling.viewport.ground_scale)
    world_key = (fields.key_of(model, field, names), sampling.key)
    wants_world = is_averaged and _serves_every_turn(sampling) and world_key not in surveys
    pixel_sets = [_pixels_of(sampling)] if is_averaged else []
    if wants_world:
        pixel_sets.append(Pixels.around_nodes(sampling.lats, sampling.lons))
    findings = survey(request, area, pixel_sets, run)

    if wants_world:
        means = {name: _with_gaps_of(at_nodes[name], findings[name].means[1]) for name in names}
        surveys.keep(world_key, _WorldMeans(Result(means, {})), sum(values.nbytes for values in means.values()))
    layers = []
    for name in names:
        summary, means_by_set = findings[name]
        layer = replace(layer_at_centres(at_nodes, name, sampling), is_final=True, summary=summary)
        if is_averaged:
            pixels = _with_gaps_of(layer.pixels, means_by_set[0] / FUNCTIONALS[name].unit.in_si)
            layer = replace(layer, pixels=pixels, is_averaged=True)
        layers.append(layer)
    return layers


def _with_gaps_of(at_centres: np.ndarray, means: np.ndarray) -> np.ndarray:
    """What is undefined stays so, and a pixel that only touches the area keeps the value at its centre."""
    return np.where(np.isfinite(at_centres) & np.isfinite(means), means, at_centres)


def _pixels_of(sampling: Sampling) -> Pixels:
    viewport = sampling.viewport
    corners = viewport.to_plane(np.arange(viewport.width + 1.0)[None, :], np.arange(viewport.height + 1.0)[:, None])
    centres = viewport.to_sphere(*viewport.pixel_centres())
    return Pixels.of(centres, viewport.projection.inverse(*corners, viewport.centre))


def _serves_every_turn(sampling: Sampling) -> bool:
    is_global = np.ptp(sampling.lons) >= 360 and np.ptp(sampling.lats) > _NEARLY_POLE_TO_POLE
    return bool(is_global) and not sampling.viewport.is_cut


def area_of(sampling: Sampling) -> Area:
    """The region asked for, whatever the pixels; or in a free view, all that lies in the frame."""
    viewport = sampling.viewport
    if viewport.region is not None:
        return Area(viewport.region)
    frame = replace(viewport, width=viewport.width - 2, height=viewport.height - 2)  # `shows` allows a pixel more
    if _serves_every_turn(sampling):
        return Area(WORLD, frame.shows)
    return Area(_box_around(frame, sampling.bounds), frame.shows)


def _box_around(frame: Viewport, box: Region) -> Region:
    """Grows the box until none of its sides is in view. A pixel near a globe's limb reaches far beyond its centre."""
    growth = _FIRST_GROWTH
    while True:
        lats = np.linspace(box.south, box.north, _POINTS_ALONG_SIDE)
        lons = np.linspace(box.west, box.east, _POINTS_ALONG_SIDE)
        shows_south, shows_north = (frame.shows(np.full_like(lons, lat), lons).any() for lat in lats[[0, -1]])
        shows_west, shows_east = (frame.shows(lats, np.full_like(lats, lon)).any() for lon in lons[[0, -1]])
        more_height = growth * (box.north - box.south)
        south = max(box.south - more_height, -90) if shows_south else box.south
        north = min(box.north + more_height, 90) if shows_north else box.north
        west = box.west - growth * box.width if shows_west else box.west
        east = box.east + growth * box.width if shows_east else box.east
        grown = Region(-180, 180, south, north) if east - west >= 360 else Region(west, east, south, north)
        if grown == box:
            return box
        box = grown
        growth *= 2
