"""The arguments that say what a map shows, how it looks, and how large its figure is."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from gravapp.api.plot import (
    COLOUR_CHOICES,
    OVERLAYS,
    PROJECTION_CHOICES,
    USUAL_OVERLAYS,
    Overlay,
    checked_limits,
    checked_meridian,
)
from gravapp.drawing.figures import PRESETS, FigureOptions, options_from
from gravapp.drawing.maps.scales import SCALE_TITLES
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.errors import InputError, positive_number
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.io.text.values import parse_angle, parse_number, parse_region
from gravapp.scenes.recipes.figures import SHEET_NAMES
from gravapp.scenes.state import MapState, PointSource, StyleState

from .values import number, parsed_by, place

_SHEET_OF_NAME = {name: sheet for sheet, name in SHEET_NAMES.items()}
_WHOLE_SPAN = 180.0
_USUAL_ASPECT = 1.5
_MOST_ASPECT = 50.0
_OVERLAY_HELP: dict[Overlay, str] = {
    "shading": "light the field as if it were relief",
    "coastlines": "on the Earth",
    "borders": "of countries",
    "names": "of places, where there is room",
    "scale_bar": "on regional maps",
    "graticule": "meridians and parallels, with their labels",
    "contours": "about ten levels, with their labels",
}


def _limits(text: str) -> tuple[float, float]:
    ends = text.split("/")
    if len(ends) != 2:
        raise InputError(f"{text!r} is not a pair of limits; write low/high, such as -50/50")
    return checked_limits([parse_number(end) for end in ends])


def _meridian(text: str) -> float:
    return checked_meridian(parse_angle(text, "EW"))


def add_view(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the view")
    extent = group.add_mutually_exclusive_group()
    extent.add_argument("--region", type=parsed_by(parse_region), default=WORLD, help="W/E/S/N (default: the world)")
    extent.add_argument("--centre", type=place, metavar="LAT/LON", help="of a free view, or of a globe")
    add = group.add_argument
    add("--span", type=number, metavar="DEGREES", help="the height of a free view (default: all)")
    add("--aspect", type=number, metavar="RATIO", help=f"its width over its height (default {_USUAL_ASPECT})")
    add("--upright", type=parsed_by(_meridian), metavar="LON", help="the meridian that runs up and down in a polar one")
    add("--projection", choices=PROJECTION_CHOICES, default="auto", metavar="NAME", help=", ".join(PROJECTION_CHOICES))
    add("--meridian", type=parsed_by(_meridian), metavar="LON", help="the central one (default: the region's middle)")
    add("--sheet", choices=_SHEET_OF_NAME, help="all components of the tensor, each in a panel")


def add_look(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("colours and overlays").add_argument
    add("--colours", choices=COLOUR_CHOICES, default="auto", metavar="NAME", help=", ".join(COLOUR_CHOICES))
    add("--scale", choices=SCALE_TITLES, default="linear", help="of the colours (default linear)")
    add("--limits", type=parsed_by(_limits), metavar="LOW/HIGH", help="of the colours, in the quantity's unit")
    for overlay in OVERLAYS:
        is_usual = overlay in USUAL_OVERLAYS
        description = f"{_OVERLAY_HELP[overlay]} (default: {'on' if is_usual else 'off'})"
        add(f"--{overlay.replace('_', '-')}", action=BooleanOptionalAction, default=is_usual, help=description)
    add("--relief", action="store_true", help="shade by the terrain, and not by the field")
    add("--arrows", action="store_true", help="the deflections of the vertical")
    add("--outline", action="append", default=[], metavar="FILE", help="your own GeoJSON; may be repeated")
    add("--points", metavar="FILE", help="places to mark with dots")


def add_figure(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the figure").add_argument
    sizes = [f"{name}: {one.options.width:g} mm, {one.options.type_size:g} pt" for name, one in PRESETS.items()]
    add("--preset", choices=PRESETS, default="page", help=f"{'; '.join(sizes)} (default page)")
    add("--width", type=number, metavar="MM", help="of the whole figure")
    add("--max-height", type=number, metavar="MM", help="a figure that would be higher becomes narrower")
    add("--dpi", type=number, help="the resolution of the field (default 300, and 200 for a slide)")
    add("--type-size", type=number, metavar="POINTS", help="of the labels")
    add("--title", metavar="TEXT", help='plain text in place of the automatic title; "" leaves it out')
    add("--no-notes", action="store_true", help="leave out the statistics, and the line that says how it was made")
    add("--no-table", action="store_true", help="leave out a sheet's table")


def _view_from(args: Namespace) -> Region | Camera:
    if args.centre is None:
        if args.span is not None or args.upright is not None:
            raise InputError("a free view, with --span or --upright, needs --centre LAT/LON")
        return args.region
    lat, lon = args.centre
    if abs(lat) > 90:
        raise InputError(f"--centre has the latitude {lat:g}°, outside -90° to 90°; latitude comes before longitude")
    span = _WHOLE_SPAN if args.span is None else positive_number("--span", args.span)
    return Camera(lat, lon, span, meridian=args.upright)


def map_from(args: Namespace) -> MapState:
    if args.sheet and args.limits:
        raise InputError("--limits does not go with --sheet, whose panels each have their own")
    return MapState(
        projection=args.projection,
        view=_view_from(args),
        meridian=args.meridian,
        limits=args.limits,
        arrows=args.arrows,
        sheet=_SHEET_OF_NAME.get(args.sheet, 0),
        points=None if args.points is None else PointSource(args.points),
    )


def aspect_from(args: Namespace) -> float | None:
    """None for a region, which has a shape of its own."""
    is_globe = args.projection == "globe"
    if args.centre is None and not is_globe:
        if args.aspect is not None:
            raise InputError("--aspect needs --centre LAT/LON; a region has a shape of its own")
        return None
    if args.aspect is None:
        return 1.0 if is_globe else _USUAL_ASPECT
    if not 1 / _MOST_ASPECT <= args.aspect <= _MOST_ASPECT:
        raise InputError(f"--aspect must lie between {1 / _MOST_ASPECT:g} and {_MOST_ASPECT:g}, not {args.aspect:g}")
    return args.aspect


def style_from(args: Namespace) -> StyleState:
    return StyleState(
        colours=args.colours,
        scale=args.scale,
        shaded_by_relief=args.relief,
        outlines=tuple(args.outline),
        **{overlay: getattr(args, overlay) for overlay in OVERLAYS},
    )


def figure_from(args: Namespace) -> FigureOptions:
    return options_from(
        args.preset,
        width=args.width,
        max_height=args.max_height,
        dpi=args.dpi,
        type_size=args.type_size,
        title=args.title,
        notes=not args.no_notes,
        table=not args.no_table,
    )
