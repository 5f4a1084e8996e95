"""A figure of a result that is already computed."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from gravapp.drawing.figures import FigureOptions, draw_figure
from gravapp.drawing.maps.colours import ColourChoice
from gravapp.drawing.maps.geography import GeographyStyle
from gravapp.drawing.maps.picture import MapStyle
from gravapp.drawing.maps.projections import PROJECTIONS, ProjectionChoice
from gravapp.drawing.maps.scales import SCALE_TITLES, ScaleKind
from gravapp.drawing.maps.viewport import Viewport, fit
from gravapp.drawing.maps.views import View, takes_meridian
from gravapp.drawing.panels import Figure
from gravapp.drawing.results.curves import Along, plot_of
from gravapp.drawing.results.maps import picture_of, region_of
from gravapp.drawing.results.words import footnote_of
from gravapp.engine.errors import InputError, finite_number, one_of
from gravapp.engine.geodesy.bodies import body_of_size
from gravapp.engine.geodesy.region import Region
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.io.datasets import places_of
from gravapp.io.text.values import parse_region

from .arguments import warn

if TYPE_CHECKING:
    import matplotlib.figure

Overlay = Literal["shading", "coastlines", "borders", "names", "scale_bar", "graticule", "contours"]
OVERLAYS: tuple[Overlay, ...] = get_args(Overlay)
USUAL_OVERLAYS: tuple[Overlay, ...] = tuple(overlay for overlay in OVERLAYS if overlay != "contours")
COLOUR_CHOICES: tuple[ColourChoice, ...] = get_args(ColourChoice)
PROJECTION_CHOICES: tuple[ProjectionChoice, ...] = ("auto", *PROJECTIONS)


def meridian_doubts(projection: ProjectionChoice, view: View, meridian: float | None) -> tuple[str, ...]:
    if meridian is None or takes_meridian(projection, view):
        return ()
    return ("The meridian has no effect: this map is centred on what it shows. Choose a projection such as mercator.",)


class Framing(NamedTuple):
    region: Region | None  # None is that of the places
    projection: ProjectionChoice
    meridian: float | None


def _numbers(name: str, given: object, form: Sequence[str]) -> list[float]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(values) != len(form):
        raise InputError(f"{name} must be ({', '.join(form)}), not {given!r:.60}")
    return [finite_number(name, value) for value in values]


def checked_limits(limits: object) -> tuple[float, float]:
    low, high = _numbers("limits", limits, ("low", "high"))
    if not 0 < high - low < math.inf:
        raise InputError(f"the low limit of the colours ({low:g}) must be below the high one ({high:g})")
    return low, high


def checked_meridian(meridian: object) -> float:
    longitude = finite_number("meridian", meridian)
    if abs(longitude) > 360:
        raise InputError(f"the meridian {longitude:g}° is outside -360° to 360°")
    return longitude


def checked_framing(region: str | Sequence[float] | None, projection: str, meridian: float | None) -> Framing:
    if region is None:
        box = None
    elif isinstance(region, str):
        box = parse_region(region)
    else:
        box = Region(*_numbers("region", region, ("west", "east", "south", "north")))
    central_meridian = None if meridian is None else checked_meridian(meridian)
    return Framing(box, one_of("projection", projection, PROJECTION_CHOICES), central_meridian)


def checked_style(colours: str, scale: ScaleKind, limits: Sequence[float] | None, overlays: Iterable[str]) -> MapStyle:
    names = [overlays] if isinstance(overlays, str) else overlays
    shown = {one_of("overlay", name, OVERLAYS) for name in names}
    geography = GeographyStyle(
        coastlines="coastlines" in shown,
        borders="borders" in shown,
        names="names" in shown,
        scale_bar="scale_bar" in shown,
    )
    return MapStyle(
        colours=one_of("colours", colours, COLOUR_CHOICES),
        limits=None if limits is None else checked_limits(limits),
        scale=one_of("scale", scale, SCALE_TITLES),
        shading="shading" in shown,
        geography=geography,
        graticule="graticule" in shown,
        contours="contours" in shown,
    )


def _shown_names(result: Evaluation, name: str | None) -> list[str]:
    if not result or 0 in places_of(result).shape:
        raise InputError("this result has no values to plot")
    if name is None:
        return list(result)
    if name not in list(result):
        raise InputError(f"this result has no {name!r}; it has {', '.join(result)}")
    return [name]


def _body_of(result: Evaluation) -> str:
    if "body" in result.metadata or result.ellipsoid is None:
        return result.metadata.get("body", "unknown")
    return body_of_size(result.ellipsoid.semimajor_axis)


def draw_curves(
    result: Evaluation, name: str | None, along: Along, options: FigureOptions
) -> "matplotlib.figure.Figure":
    plots = [plot_of(result, one, along) for one in _shown_names(result, name)]
    figure = Figure(plots, columns=1 if len(plots) <= 3 else 2)
    return draw_figure(figure, options.paper(), footnote_of(result))


def draw_maps(
    result: Evaluation, name: str | None, framing: Framing, style: MapStyle, options: FigureOptions
) -> "matplotlib.figure.Figure":
    names = _shown_names(result, name)
    region = framing.region or region_of(places_of(result))
    warn(meridian_doubts(framing.projection, region, framing.meridian))
    paper = options.paper(aspect=1.0 if framing.projection == "globe" else None)

    def viewport_in(columns: int) -> Viewport:
        width, height = paper.room(columns, math.ceil(len(names) / columns))
        return fit(framing.projection, region, width, height, framing.meridian)

    whole = viewport_in(columns=1)
    columns = paper.best_columns(len(names), aspect=whole.width / whole.height)
    viewport = viewport_in(columns)
    pictures = [picture_of(result, one, viewport, style, _body_of(result), paper.pixel_ratio) for one in names]
    return draw_figure(Figure(pictures, columns), paper, footnote_of(result))
