"""A finished map: its pixels and everything that is written around them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gravapp.drawing.formatting import format_value
from gravapp.engine.geodesy.region import Region

from . import raster
from .bodies import MappedBody
from .colours import ColourChoice, relief_scale
from .contours import contours
from .geography import Geography, GeographyStyle, geography
from .graticule import graticule
from .paths import Label, Lines
from .projections import Place
from .sampling import Sampling, Statistics
from .scales import ColourScale, ScaleKind, colour_scale
from .viewport import Viewport

STATISTICS_NAMES = ("min", "max", "mean", "RMS")
# Real relief is to be seen through the colours, and a plain's few metres are not to be raised into hills.
_RELIEF_BOOST = 2.0
_GENTLE_RELIEF = (0.0, 1000.0)
_COASTLINES_ALONE = GeographyStyle()
_TINY_MAP = 250  # logical pixels; shading and heavy lines would bury a smaller map


@dataclass(frozen=True)
class MapStyle:
    colours: ColourChoice = "auto"
    limits: tuple[float, float] | None = None  # in display units; None follows the data
    scale: ScaleKind = "linear"
    shading: bool = True
    geography: GeographyStyle = _COASTLINES_ALONE
    graticule: bool = True
    contours: bool = False
    blank: tuple[int, int, int] | None = None  # the colour of pixels that have no value by design, and not by a fault


@dataclass(frozen=True)
class Legend:
    title: str
    subtitle: str
    unit: str
    signed: bool
    latitude_kind: str
    unit_is_in_table: bool = False
    remark: str = ""  # in place of the statistics, where these would mean nothing

    @property
    def title_with_unit(self) -> str:
        """For where the colour bar has no room for the unit."""
        if self.unit and not self.unit_is_in_table:
            return f"{self.title} [{self.unit}]"
        return self.title


class Extremes(NamedTuple):
    """Where the field has the minimum and the maximum of a picture's statistics."""

    lowest: Place
    highest: Place


class SummaryPart(NamedTuple):
    text: str
    place: Place | None = None  # where the value is found


@dataclass(frozen=True, eq=False)
class Picture:
    legend: Legend
    viewport: Viewport
    bounds: Region
    values: np.ndarray  # per pixel, in the legend's unit
    statistics: Statistics | None
    scale: ColourScale
    bare: np.ndarray  # RGBA of the field alone
    image: np.ndarray  # with the lines drawn in
    lines: list[Lines]
    labels: list[Label]
    geography: Geography
    pixel_ratio: float
    is_exact: bool = False  # whether the minimum and maximum are the field's own, and not just those of the pixels
    extremes: Extremes | None = None
    is_averaged: bool = False  # whether a pixel holds the mean over its area, and not the value at its centre

    @property
    def limits(self) -> tuple[float, float]:
        return self.scale.limits

    @property
    def clips(self) -> tuple[bool, bool]:
        """Whether there are values below the colours' low limit, and above their high one."""
        if self.statistics is None:
            return False, False
        low, high = self.limits
        rounding = 1e-9 * (high - low)
        return bool(self.statistics.minimum < low - rounding), bool(self.statistics.maximum > high + rounding)

    def format(self, value: float) -> str:
        """To about the precision that the colours show."""
        low, high = self.limits
        return format_value(value, precision=(high - low) / 500)

    def summary_parts(self) -> list[SummaryPart]:
        if self.legend.remark:
            return [SummaryPart(self.legend.remark)]
        if self.statistics is None:
            return [SummaryPart("no value is defined here")]
        spread = self.statistics.maximum - self.statistics.minimum
        if spread == 0:
            spread = self.limits[1] - self.limits[0]
        minimum, maximum, mean, rms = (format_value(value, precision=spread / 500) for value in self.statistics)
        about = "" if self.is_exact else "≈ "
        lowest, highest = self.extremes or (None, None)
        return [
            SummaryPart(f"min {about}{minimum}", lowest),
            SummaryPart(f"max {about}{maximum}", highest),
            SummaryPart(f"mean {mean}"),
            SummaryPart(f"RMS {rms}"),
        ]

    def summary(self, separator: str = "    ") -> str:
        return separator.join(part.text for part in self.summary_parts())

    def value_at(self, lat: float, lon: float) -> float | None:
        """That of the pixel over the place, or None where the picture does not show it."""
        if not self.viewport.shows(lat, lon):
            return None
        x, y = self.viewport.to_pixels(lat, lon)
        row = min(int(y), self.viewport.height - 1)
        column = min(int(x), self.viewport.width - 1)
        return float(self.values[row, column])


def draw(
    legend: Legend,
    sampling: Sampling,
    values: np.ndarray,
    style: MapStyle,
    body: MappedBody | str | None,
    pixel_ratio: float,
    more_lines: Sequence[Lines] = (),
    more_labels: Sequence[Label] = (),
    relief: np.ndarray | None = None,
) -> Picture:
    """Colour `values`, which has one for each pixel of the sampling, and draw the lines over them.

    The shading is that of `relief`, or else of the values themselves.
    """
    viewport = sampling.viewport
    is_tiny = max(viewport.width, viewport.height) < _TINY_MAP * pixel_ratio
    is_preview = pixel_ratio < 1
    scale = colour_scale(style.scale, style.colours, values, signed=legend.signed, limits=style.limits)
    limits = scale.limits
    lit = values if relief is None else relief
    steepness = 0.0
    if style.shading and (is_preview or not is_tiny):
        if relief is None:
            steepness = relief_scale(values, limits, pixel_ratio)
        else:
            steepness = _RELIEF_BOOST * relief_scale(relief, _GENTLE_RELIEF, pixel_ratio)
    bare = np.empty((*values.shape, 4), np.uint8)
    evened, (low, high) = scale.as_linear(values)
    raster.colour(evened, lit, sampling.inside, scale.colours, low, high, steepness, bare)
    if style.blank is not None:
        bare[np.isnan(values) & sampling.inside, :3] = style.blank

    lines: list[Lines] = []
    labels = list(more_labels)
    if style.graticule:
        graticule_lines, graticule_labels = graticule(viewport, sampling.bounds, pixel_ratio)
        lines.append(graticule_lines)
        labels += graticule_labels
    surroundings = geography(viewport, sampling.bounds, style.geography, body, pixel_ratio, is_tiny, bare)
    lines += surroundings.lines
    if style.contours:
        contour_lines, contour_labels = contours(values, limits, pixel_ratio)
        lines.append(contour_lines)
        labels += contour_labels
    lines += more_lines

    image = bare.copy()
    for x, y, rgba, width in lines:
        raster.stroke(x, y, max(width * pixel_ratio, 0.6), np.array(rgba, float), image)
    return Picture(
        legend=legend,
        viewport=viewport,
        bounds=sampling.bounds,
        values=values,
        statistics=sampling.statistics(values),
        scale=scale,
        bare=bare,
        image=image,
        lines=lines,
        labels=labels,
        geography=surroundings,
        pixel_ratio=pixel_ratio,
    )
