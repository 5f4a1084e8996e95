"""What tells the reader where a map is."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.io.geography.gazetteer import read_gazetteer
from gravapp.io.geography.overlay import Overlay, kept_overlay

from . import outlines
from .bodies import MappedBody, as_mapped
from .ground import Ground
from .lettering import Name, ScaleBar
from .names import NameLayout
from .paths import Lines
from .scale_bar import scale_bar
from .viewport import Viewport

# Wider views, in degrees, stay bare. The Earth has its coasts to go by, so its whole globe needs no names.
_WIDEST_NAMED_EARTH = 100.0
_WIDEST_NAMED_ELSEWHERE = 170.0


class GeographyStyle(NamedTuple):
    coastlines: bool = True
    borders: bool = False
    names: bool = False
    scale_bar: bool = False
    outlines: tuple[str, ...] = ()  # paths of the user's GeoJSON files


class Geography(NamedTuple):
    lines: list[Lines]
    names: tuple[Name, ...] = ()  # the most important first
    scale_bar: ScaleBar | None = None
    problems: tuple[str, ...] = ()  # they do not cost the map


def geography(
    viewport: Viewport,
    bounds: Region,
    style: GeographyStyle,
    body: MappedBody | str | None,
    pixel_ratio: float,
    is_tiny: bool,
    colours: np.ndarray,
) -> Geography:
    """`colours` is the RGBA image that the lines and names have to stand out from."""
    body = as_mapped(body)
    ground = Ground(viewport, bounds, colours, pixel_ratio)
    is_earth = body.name == "earth"
    is_close = ground.span < (_WIDEST_NAMED_EARTH if is_earth else _WIDEST_NAMED_ELSEWHERE)

    lines = []
    if style.borders and is_earth and is_close and not is_tiny:
        lines += outlines.borders(ground)
    if style.coastlines and is_earth:
        lines += outlines.coastlines(ground, width=0.6 if is_tiny else 1.0)
    overlays, problems = _read_overlays(style.outlines, body)
    for number, overlay in overlays.items():
        lines += outlines.overlay_lines(ground, overlay, number)

    is_preview = pixel_ratio < 1
    if is_tiny or is_preview or not (is_close or overlays):
        return Geography(lines, problems=problems)
    layout = NameLayout(ground)
    bar = None
    if style.scale_bar and is_close and body.radius is not None:
        bar = scale_bar(ground, body.radius)
    if bar is not None:
        layout.reserve(bar.box)
    if style.names:
        for overlay in overlays.values():
            layout.add_users_names(overlay.names)
    if style.names and is_close and (gazetteer := read_gazetteer(body.name)):
        layout.add_places(gazetteer)
    return Geography(lines, tuple(layout.names), bar, problems)


def _read_overlays(paths: tuple[str, ...], body: MappedBody) -> tuple[dict[int, Overlay], tuple[str, ...]]:
    """Those that can be read, by their place in the list, and what is wrong with the others."""
    overlays = {}
    problems = []
    for number, path in enumerate(paths):
        try:
            overlays[number] = kept_overlay(path, body.radius, Run())
        except InputError as error:
            problems.append(f"An overlay is left out. {error}")
    return overlays, tuple(problems)
