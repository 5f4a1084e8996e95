"""What tells the reader where a map is."""

from typing import NamedTuple

from gravapp.engine.geodesy.region import Region

from . import overlays
from .paths import Lines
from .viewport import Viewport


class GeographyStyle(NamedTuple):
    coastlines: bool = True
    borders: bool = False
    names: bool = False
    scale_bar: bool = False
    outlines: tuple[str, ...] = ()  # paths of the user's GeoJSON files


class Geography(NamedTuple):
    lines: list[Lines]
    problems: tuple[str, ...] = ()  # they do not cost the map


def geography(
    viewport: Viewport, bounds: Region, style: GeographyStyle, body: str | None, pixel_ratio: float, is_tiny: bool
) -> Geography:
    lines = []
    if style.coastlines and body == "earth":
        lines.append(overlays.coastlines(viewport, bounds, pixel_ratio, width=0.6 if is_tiny else 1.0))
    return Geography(lines)
