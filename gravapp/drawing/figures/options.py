"""What the user chooses of a figure, and the page that follows from it.

A figure is laid out in the logical pixels of a screen whose type is `TYPE` pixels high. So the graticule, the arrows
and the widths of lines keep their proportion to the text, in a journal's column as on a slide.
"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Literal, NamedTuple

from gravapp.drawing.panels import PageSize
from gravapp.engine.errors import InputError, finite_number, one_of

TYPE = 12.0
LINE = 15.0
MM_PER_INCH = 25.4
POINTS_PER_INCH = 72
# A panel with less room than this moves to the next row.
NARROWEST_CELL = 11 * LINE
LOWEST_FRAME = 5 * LINE

WIDTHS = (30, 1200)  # mm
HEIGHTS = (30, 2400)  # mm
RESOLUTIONS = (50, 1200)  # dots per inch
TYPE_SIZES = (4, 72)  # points
_MOST_PIXELS_ACROSS = 5000  # a square map of this size takes about 4 GB
_PAGE_HEIGHT = 230.0  # mm, of a journal's type area
_PAGE_WIDTH = 180.0
_LEAST_SIDE_MARGINS = 0.5 * LINE
_USUAL_SIDE_MARGINS = 3 * LINE
_LEAST_HEAD_AND_FOOT = 3 * LINE
_USUAL_HEAD_AND_FOOT = 6.5 * LINE


@dataclass(frozen=True)
class FigureOptions:
    """A figure is as high as its contents need. One whose maps would pass `max_height` becomes narrower."""

    width: float = 180.0  # mm
    dpi: float = 300.0
    type_size: float = 8.0  # points
    max_height: float | None = None  # mm; None is a journal's page, or a larger one of its shape
    title: str | None = None  # None is the automatic one, and "" leaves it out
    notes: bool = True  # the statistics under each map, and the line that says how the figure was made
    table: bool = True

    def __post_init__(self) -> None:
        _check_range("width", self.width, WIDTHS, "mm")
        _check_range("resolution", self.dpi, RESOLUTIONS, "dpi")
        _check_range("type size", self.type_size, TYPE_SIZES, "pt")
        if self.max_height is not None:
            _check_range("greatest height", self.max_height, HEIGHTS, "mm")
        if not isinstance(self.title, str | None):
            raise InputError(f"the title must be text, not {self.title!r:.60}")
        if self.width < NARROWEST_CELL * self.mm_per_pixel:
            least_width = math.ceil(NARROWEST_CELL * self.mm_per_pixel)
            raise InputError(f"type of {self.type_size:g} pt needs a width of {least_width} mm or more")
        most_dpi = int(_MOST_PIXELS_ACROSS * MM_PER_INCH / self.width)
        if self.dpi > most_dpi:
            raise InputError(f"at a width of {self.width:g} mm, the resolution can be {most_dpi} dpi at most")

    @property
    def mm_per_pixel(self) -> float:
        return self.type_size / TYPE * MM_PER_INCH / POINTS_PER_INCH

    @property
    def height_limit(self) -> float:
        """In mm."""
        return self.max_height or max(_PAGE_HEIGHT, round(_PAGE_HEIGHT * self.width / _PAGE_WIDTH))

    def is_narrowed_to(self, width: float) -> bool:
        return width < self.width - 0.5

    def for_preview(self, pixels_across: float) -> "FigureOptions":
        """The same figure for a screen."""
        dpi = pixels_across / self.width * MM_PER_INCH
        return replace(self, dpi=min(max(dpi, RESOLUTIONS[0]), self.dpi))

    def paper(self, *, aspect: float | None = None, is_filled: bool = False) -> "Paper":
        return Paper(
            width=round(self.width / self.mm_per_pixel),
            height=round(self.height_limit / self.mm_per_pixel),
            line=LINE,
            # A map with fewer dots than logical pixels counts as a rough one, and gets no names.
            pixel_ratio=max(self.dpi * self.mm_per_pixel / MM_PER_INCH, 1.0),
            is_filled=is_filled,
            options=self,
            aspect=aspect,
        )


def _check_range(name: str, value: float, limits: tuple[int, int], unit: str) -> None:
    low, high = limits
    if not low <= finite_number(f"the {name}", value) <= high:
        raise InputError(f"the {name} must lie between {low} and {high} {unit}, not {value:g}")


@dataclass(frozen=True, kw_only=True)
class Paper(PageSize):
    """The page that a figure's maps are computed for."""

    options: FigureOptions
    aspect: float | None = None  # width over height of a free view, which has no shape of its own

    def columns_that_fit(self, columns: int) -> int:
        return max(min(columns, int(self.width / NARROWEST_CELL)), 1)

    def room(self, columns: int = 1, rows: int = 1) -> tuple[int, int]:
        """No less than a map will get, since its labels cannot be measured before it is drawn."""
        count = 1 if self.is_filled else columns * rows
        columns = self.columns_that_fit(min(columns, count))
        width = self.width / columns - _LEAST_SIDE_MARGINS
        height = max(self.height / math.ceil(count / columns) - _LEAST_HEAD_AND_FOOT, LOWEST_FRAME)
        if self.aspect is not None:
            height = min(height, width / self.aspect)
            width = height * self.aspect
        return round(width * self.pixel_ratio), round(height * self.pixel_ratio)

    def best_columns(self, count: int, aspect: float) -> int:
        """The fewest that let so many maps of this width over height fill the page's width."""
        most = self.columns_that_fit(count)
        for columns in range(1, most):
            map_height = (self.width / columns - _USUAL_SIDE_MARGINS) / (self.aspect or aspect)
            if math.ceil(count / columns) * (map_height + _USUAL_HEAD_AND_FOOT) <= self.height:
                return columns
        return most


PresetName = Literal["column", "page", "slide"]


class Preset(NamedTuple):
    title: str
    options: FigureOptions


PRESETS: dict[PresetName, Preset] = {
    "column": Preset("One column", FigureOptions(width=85.0, type_size=7.0)),
    "page": Preset("Two columns", FigureOptions()),
    "slide": Preset("Slide", FigureOptions(width=280.0, dpi=200.0, type_size=14.0, max_height=190.0)),
}


def options_from(preset: str, **changes: float | str | bool | None) -> FigureOptions:
    """A preset's options, with those changes that are not None. Another width brings its own greatest height."""
    chosen = asdict(PRESETS[one_of("preset", preset, PRESETS)].options)
    if changes.get("width") is not None:
        chosen["max_height"] = None
    chosen |= {name: value for name, value in changes.items() if value is not None}
    return FigureOptions(**chosen)
