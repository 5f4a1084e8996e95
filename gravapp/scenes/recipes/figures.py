"""The lines and commands that draw a tab's maps and profiles. Only what differs from their defaults is written."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from gravapp.api.model import Model
from gravapp.api.plot import OVERLAYS, USUAL_OVERLAYS
from gravapp.drawing.figures import PRESETS, FigureOptions
from gravapp.drawing.maps.caps import cap_region
from gravapp.drawing.maps.views import Camera, takes_meridian
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.sheets import names_for
from gravapp.scenes.state import MapState, PointSource, Sheet, StyleState, ViewState
from gravapp.scenes.tabs.poles import shown_poles

from .python import Code, method_call
from .recipe import Recipe, conventions, given, level_options, model_words, terrain_words
from .shell import flags

SHEET_NAMES: dict[Sheet, str] = {2: "gradients", 3: "curvatures"}
_SIZES = ("width", "max_height", "dpi", "type_size")


class WantedFigure(NamedTuple):
    options: FigureOptions
    aspect: float | None = None  # of a free view


def _size_options(options: FigureOptions) -> dict[str, object]:
    chosen = asdict(options)
    for name, preset in PRESETS.items():
        if all(chosen[size] == getattr(preset.options, size) for size in _SIZES):
            return {} if preset.options == FigureOptions() else {"preset": name}
    return {size: chosen[size] for size in _SIZES if chosen[size] != getattr(FigureOptions, size)}


def _shared_options(style: StyleState, shown: MapState) -> dict[str, object]:
    """Those that are both keywords and flags."""
    chosen = {
        "projection": None if shown.projection == "auto" else shown.projection,
        "meridian": shown.meridian if takes_meridian(shown.projection, shown.view) else None,
        "colours": None if style.colours == "auto" else style.colours,
        "scale": None if style.scale == "linear" else style.scale,
        "limits": None if shown.sheet else shown.limits,
    }
    return {name: value for name, value in chosen.items() if value is not None}


def add_plot(recipe: Recipe, result: Code, options: FigureOptions, **more: object) -> None:
    keywords = more | _size_options(options)
    if options.title is not None:
        keywords["title"] = options.title
    if not options.notes:
        keywords["notes"] = False
    recipe.assign("figure", method_call(result, "plot", keywords=keywords), "its savefig writes PDF, SVG or PNG")


def _shown_maps(state: ViewState) -> Iterator[MapState]:
    """A polar cap is a map like any other."""
    if state.tab != "Poles":
        yield state.map
        return
    for pole in shown_poles(state.poles.shown):
        region = cap_region(pole, state.poles.cap)
        yield MapState("north_polar" if pole == "north" else "south_polar", region, sheet=state.poles.sheet)


def add_maps(recipe: Recipe, state: ViewState, model: Model, results: Sequence[Code], figure: WantedFigure) -> None:
    """`results` hold the grid of each map. `state.field` is that of `model` alone."""
    overlays = tuple(overlay for overlay in OVERLAYS if getattr(state.style, overlay))
    for result, shown in zip(results, _shown_maps(state), strict=True):
        keywords = _shared_options(state.style, shown)
        if overlays != USUAL_OVERLAYS:
            keywords["overlays"] = overlays
        add_plot(recipe, result, figure.options, **keywords)
        _add_command(recipe, state, model, shown, figure)


def _view_options(shown: MapState, aspect: float | None) -> dict[str, object]:
    view = shown.view
    if not isinstance(view, Camera):
        return given(region=None if view == WORLD else view, aspect=aspect)
    return {"centre": (view.lat, view.lon), "span": view.span, "aspect": aspect, "upright": view.meridian}


def _overlay_words(style: StyleState, shown: MapState) -> list[str]:
    words = []
    for overlay in OVERLAYS:
        is_on = getattr(style, overlay)
        if is_on != (overlay in USUAL_OVERLAYS):
            words += flags({overlay: True}, prefix="" if is_on else "no-")
    words += flags({"relief": style.shaded_by_relief, "arrows": shown.arrows})
    words += [f"--outline={path}" for path in style.outlines]
    is_plain_file = shown.points is not None and shown.points == PointSource(shown.points.path)
    if shown.points is not None and is_plain_file:
        words.append(f"--points={shown.points.path}")
    return words


def _add_command(recipe: Recipe, state: ViewState, model: Model, shown: MapState, figure: WantedFigure) -> None:
    field = state.field
    options = figure.options
    names = names_for(field.quantity, shown.sheet)
    chosen = {
        "sheet": SHEET_NAMES.get(shown.sheet),
        **level_options(field, model.radius, field.is_on_terrain(model, names)),
        **conventions(field.settings(model, names)),
        **_view_options(shown, figure.aspect),
        **_shared_options(state.style, shown),
        **_size_options(options),
        "title": options.title,
        "no_notes": not options.notes,
        "no_table": bool(shown.sheet) and not options.table,
    }
    uses_terrain = field.own_terrain_for(model, names) is not None or state.style.shaded_by_relief
    words = [
        *flags(chosen),
        *_overlay_words(state.style, shown),
        *terrain_words(field.terrain if uses_terrain else None),
    ]
    output = f"{SHEET_NAMES.get(shown.sheet, field.quantity)}.pdf"
    recipe.command("map", *model_words(field), "-f", field.quantity, *words, output=output)
