"""The Series tab's map: one month, or the trend, amplitude or phase of them all."""

from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import ref

import numpy as np

from gravapp._version import __version__
from gravapp.api.series import evaluator_for
from gravapp.drawing.maps import overlays, picture
from gravapp.drawing.maps.colours import ColourChoice
from gravapp.drawing.maps.paths import Lines, project_path
from gravapp.drawing.maps.picture import Legend
from gravapp.drawing.maps.sampling import Sampling, sample
from gravapp.drawing.maps.viewport import Viewport
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.numerics.threads import Run
from gravapp.engine.series import fit as fitting
from gravapp.engine.series.basins import Ring, unwrapped
from gravapp.engine.series.months import Months
from gravapp.engine.series.values import describe_series
from gravapp.scenes.caches import Recent
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.series.loading import months_of, outline_of, solutions_of
from gravapp.scenes.series.words import QUANTITIES, month_title, nearest_month, steps_label
from gravapp.scenes.state import Limits, SeriesQuantity, SeriesState, SeriesView, ViewState

VIEWS: dict[SeriesView, str] = {
    "month": "Months",
    "trend": "Trend",
    "amplitude": "Annual amplitude",
    "phase": "Annual phase",
}
_CAPTIONS: dict[SeriesView, str] = {
    "month": "The change from the mean, with one colour scale for all months. Click the map to plot a place.",
    "trend": "The trend, fitted together with annual and semi-annual waves.",
    "amplitude": "Half the range of the annual wave, fitted together with a trend and a semi-annual wave.",
    "phase": "When the annual wave is highest, fitted together with a trend and a semi-annual wave.",
}
_WORLD_GRID = Grid.geodetic(np.degrees(np.arcsin(np.linspace(-0.99, 0.99, 100))), np.arange(0, 360, 2))  # equal areas
_SAMPLED_MONTHS = 17
_SATURATED_PERCENT = 0.2
_WEAKEST_SEASON = 0.1  # of the colour limit of the amplitude; below it the phase is noise
_NO_SEASON_COLOUR = (228, 228, 228)
_OUTLINE_STEP = 0.5  # degrees
_MOST_OUTLINE_POINTS = 200_000

_recent = Recent(most=8)


@dataclass(frozen=True, eq=False, kw_only=True)
class SeriesPage(Page):
    months: Months
    has_technical_notes: bool


class _Layer(NamedTuple):
    title: str
    unit: str
    pixels: np.ndarray
    limits: Limits
    colours: ColourChoice


def used_part(state: ViewState) -> ViewState:
    series = state.series if state.series.view == "month" else replace(state.series, year=None)
    shown = state.map.framing()
    return ViewState(tab="Series", style=state.style, map=shown, series=replace(series, plotted="place"))


def build(scene: Scene, run: Run) -> Page:
    state = scene.state
    series = state.series
    loading, summing = run.split([10, 1])
    months = months_of(series, loading)
    viewport = state.map.viewport(*scene.room())
    sampling = sample(viewport)
    layer = _layer(series, months, sampling, summing)
    is_signed = layer.limits[0] < 0
    legend = Legend(layer.title, steps_label(months), layer.unit, signed=is_signed, latitude_kind="geodetic")
    style = replace(state.style.for_drawing(layer.limits), colours=layer.colours, shading=False)
    if series.view == "phase":
        legend = replace(legend, remark="Day 90 ends March, 181 June and 273 September. Grey has hardly any season.")
        style = replace(style, blank=_NO_SEASON_COLOUR, contours=False, scale="linear")
    lines, problems = _outline_lines(series, viewport, run)
    drawn = picture.draw(
        legend,
        sampling,
        layer.pixels,
        style,
        body=months.body,
        pixel_ratio=scene.pixel_ratio,
        more_lines=lines,
    )
    solutions = solutions_of(series, run.quiet())
    return SeriesPage(
        state,
        [drawn],
        caption=_CAPTIONS[series.view],
        warnings=problems,
        provenance={"software": f"gravapp {__version__}", **describe_series(months)},
        months=months,
        has_technical_notes=bool(solutions.geocentre or solutions.laser_zonals),
    )


def _layer(series: SeriesState, months: Months, sampling: Sampling, run: Run) -> _Layer:
    quantity = QUANTITIES[series.quantity]
    grid = Grid.geodetic(sampling.lats, sampling.lons)

    def pixels_of(coefficients: np.ndarray) -> np.ndarray:
        return sampling.to_pixels(_values(months, series.quantity, coefficients, grid, run))

    automatic_limit = _automatic_limit(months, series.quantity, series.view, run)
    limit = series.limit or automatic_limit
    if series.view == "month":
        index = nearest_month(months.dates, series.year)
        title = f"{quantity.title}, {month_title(months.dates, index)}"
        return _Layer(title, quantity.unit, pixels_of(months.coefficients[index]), (-limit, limit), "vik_reversed")
    terms = _fitted_terms(months)
    if series.view == "trend":
        title = f"{quantity.title}: trend from {months.dates.span}"
        return _Layer(title, f"{quantity.unit}/yr", pixels_of(terms[fitting.TREND]), (-limit, limit), "vik_reversed")
    # The two waves are smooth between the nodes, which their phase is not.
    cosine = pixels_of(terms[fitting.ANNUAL_COSINE])
    sine = pixels_of(terms[fitting.ANNUAL_SINE])
    amplitude = np.hypot(cosine, sine)
    if series.view == "amplitude":
        return _Layer(f"{quantity.title}: annual amplitude", quantity.unit, amplitude, (0.0, limit), "batlow")
    days = np.where(amplitude > _WEAKEST_SEASON * automatic_limit, fitting.day_of_maximum(cosine, sine), np.nan)
    return _Layer(f"{quantity.title}: day of the annual maximum", "day of the year", days, (0.0, 365.25), "cyclic")


def _values(months: Months, name: SeriesQuantity, coefficients: np.ndarray, grid: Grid, run: Run) -> np.ndarray:
    """In the unit that is shown."""
    values = evaluator_for(months, [name]).of_coefficients(coefficients, grid, run.quiet())
    return values[name] / QUANTITIES[name].unit_in_si


def _fitted_terms(months: Months) -> np.ndarray:
    return _recent.get(
        ref(months), lambda terms: terms.nbytes, lambda: fitting.fit(months.dates.years, months.coefficients).terms
    )


def _automatic_limit(months: Months, name: SeriesQuantity, view: SeriesView, run: Run) -> float:
    """From the whole world and all years, so that a colour keeps its meaning while the map plays or moves."""

    def on_world(coefficients: np.ndarray) -> np.ndarray:
        return _values(months, name, coefficients, _WORLD_GRID, run)

    def find() -> float:
        if view == "month":
            indices = np.unique(np.linspace(0, len(months.dates) - 1, _SAMPLED_MONTHS).astype(int))
            values = np.array([on_world(months.coefficients[index]) for index in indices])
        elif view == "trend":
            values = on_world(_fitted_terms(months)[fitting.TREND])
        else:
            terms = _fitted_terms(months)
            values = np.hypot(on_world(terms[fitting.ANNUAL_COSINE]), on_world(terms[fitting.ANNUAL_SINE]))
        limit = np.percentile(abs(np.nan_to_num(values)), 100 - _SATURATED_PERCENT)
        return float(f"{limit:.2g}") or 1.0

    return _recent.get((ref(months), name, view), 0, find)


def _outline_lines(series: SeriesState, viewport: Viewport, run: Run) -> tuple[list[Lines], tuple[str, ...]]:
    """And the problem, if the outline's file cannot be read: it does not cost the map."""
    try:
        outline = outline_of(series, run.quiet())
    except InputError as error:
        return [], (str(error),)
    rings = outline.rings if outline else ()
    dots = []
    if series.is_drawing and series.corners:
        corners = Ring(*np.transpose(series.corners))
        rings = (corners,)
        dots = overlays.dots(viewport, corners.lats, corners.lons)
    if not rings:
        return [], ()
    paths = [np.array(project_path(viewport, *_along_edges(ring))) for ring in rings]
    x, y = np.concatenate([np.pad(path, ((0, 0), (0, 1)), constant_values=np.nan) for path in paths], axis=1)
    return [Lines(x, y, (255, 255, 255, 220), 3.4), Lines(x, y, (0, 0, 0, 255), 1.6), *dots], ()


def _along_edges(ring: Ring) -> tuple[np.ndarray, np.ndarray]:
    """Close enough together that any projection bends the edges as the mean takes them."""
    lats, lons, _ = unwrapped(ring)
    distances = np.append(0, np.cumsum(np.hypot(np.diff(lats), np.diff(lons))))
    step = max(_OUTLINE_STEP, distances[-1] / _MOST_OUTLINE_POINTS)
    along = np.sort(np.append(distances, np.arange(0, distances[-1], step)))
    return np.interp(along, distances, lats), np.interp(along, distances, lons)
