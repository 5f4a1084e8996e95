"""What tells the reader where a map is."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.region import Region

from . import overlays
from .bodies import MappedBody, as_mapped
from .lettering import Name, ScaleBar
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
    names: tuple[Name, ...] = ()
    scale_bar: ScaleBar | None = None
    problems: tuple[str, ...] = ()  # they do not cost the map


def geography(
    viewport: Viewport,
    bounds: Region,
    style: GeographyStyle,
    body: MappedBody | str | None,
    pixel_ratio: float,
    is_tiny: bool,
    colours: np.ndarray | None = None,
) -> Geography:
    """`colours` is the RGBA image that the lines and names have to stand out from."""
    lines = []
    if style.coastlines and as_mapped(body).name == "earth":
        lines.append(overlays.coastlines(viewport, bounds, pixel_ratio, width=0.6 if is_tiny else 1.0))
    return Geography(lines)
