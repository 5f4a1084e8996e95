"""What a tab or a figure is made of: maps, plots and tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np

from .backdrop import Backdrop
from .formatting import format_cell, format_value
from .maps.margins import map_room
from .maps.picture import STATISTICS_NAMES, Picture

# "steps" is a histogram, whose x are the edges of its bins.
CurveStyle = Literal["line", "dashed", "dots", "steps"]


class Curve(NamedTuple):
    label: str
    x: np.ndarray
    y: np.ndarray
    style: CurveStyle = "line"
    colour: int | str | None = None  # an index into CURVE_COLOURS or a colour; by default the next one


# Okabe and Ito's colours for colour-blind readers, and a grey for guides.
CURVE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888")
GUIDE = len(CURVE_COLOURS) - 1


@dataclass(frozen=True, eq=False)
class Plot:
    title: str
    x_label: str
    y_label: str
    curves: list[Curve]
    log_x: bool = False
    log_y: bool = False
    image: np.ndarray | None = None  # RGBA as [y, x], filling `extent` from (0, 0)
    extent: float = 0.0
    band: tuple[int, int] | None = None  # of degrees, which the user may drag
    backdrop: Backdrop | None = None
    subtitle: str = ""  # for a figure; a tab has its caption

    def drawable(self) -> Iterator[tuple[Curve, str]]:
        """Each curve with its colour, and NaN wherever an axis cannot show it."""
        for index, curve in enumerate(self.curves):
            colour = index % GUIDE if curve.colour is None else curve.colour
            if isinstance(colour, int):
                colour = CURVE_COLOURS[colour]
            x = _showable(curve.x, self.log_x)
            y = _showable(curve.y, self.log_y)
            yield curve._replace(x=x, y=y), colour


def _showable(values: np.ndarray, is_logarithmic: bool) -> np.ndarray:
    shown = np.isfinite(values)
    if is_logarithmic:
        shown &= np.greater(values, 0)
    return np.where(shown, values, np.nan)


class Table(NamedTuple):
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str | float, ...]]


class Approximate(float):
    """A number in a table that is printed with a mark of doubt."""


class Mean(float):
    """It is printed no finer than the RMS beside it, or one that is zero by symmetry would show its rounding error."""

    precision: float = 0.0

    @classmethod
    def beside(cls, rms: float, mean: float) -> Self:
        cell = cls(mean)
        cell.precision = rms / 1000
        return cell


def cell_text(cell: str | float) -> str:
    if isinstance(cell, Mean) and 0 < cell.precision < math.inf:
        return format_value(cell if abs(cell) >= cell.precision / 20 else 0.0, cell.precision)
    return f"≈ {format_cell(cell)}" if isinstance(cell, Approximate) else format_cell(cell)


def statistics_table(title: str, labelled: list[tuple[str, Picture]]) -> Table:
    """A row for each map, under its label."""
    rows: list[tuple[str | float, ...]] = []
    for label, picture in labelled:
        if picture.statistics is None:
            rows.append((label, *[math.nan] * len(STATISTICS_NAMES)))
            continue
        minimum, maximum, mean, rms = picture.statistics
        extreme = float if picture.is_exact else Approximate
        rows.append((label, extreme(minimum), extreme(maximum), Mean.beside(rms, mean), float(rms)))
    return Table(title, ("", *STATISTICS_NAMES), rows)


Panel = Picture | Plot


@dataclass(frozen=True, eq=False)
class Figure:
    """Panels in a grid, and perhaps a table beside them."""

    panels: Sequence[Panel]
    columns: int = 1
    table: Table | None = None

    @property
    def rows(self) -> int:
        return max(math.ceil(len(self.panels) / self.columns), 1)


@dataclass(frozen=True)
class PageSize:
    """In logical pixels, `line` being the height of text."""

    width: int
    height: int
    line: float = 16.0
    pixel_ratio: float = 1.0
    is_filled: bool = False  # by one enlarged panel, so that each is drawn at the size of the page

    def room(self, columns: int = 1, rows: int = 1) -> tuple[int, int]:
        """Device pixels for the map in each panel."""
        if self.is_filled:
            columns = rows = 1
        return map_room(self.width // columns, self.height // rows, self.line, self.pixel_ratio)
