"""The sheet that a figure is drawn on, measured in logical pixels from its top left corner."""

from typing import Literal, NamedTuple

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from .house_style import PrintedFigure
from .options import POINTS_PER_INCH, TYPE, FigureOptions
from .text import Paragraph, Style, printable

RULE = 0.8  # the width of frames and ticks
# From the middle of a digit down to its baseline, as a share of the type size. Matplotlib's own centring would
# set texts with and without descenders at different heights.
_MIDDLE_TO_BASELINE = 0.36


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> float:
        return self.left + self.width / 2

    def overlaps(self, other: "Box") -> bool:
        shares_columns = self.left < other.right and other.left < self.right
        return shares_columns and self.top < other.bottom and other.top < self.bottom


class Margins(NamedTuple):
    """How far the labels of a frame reach beyond it."""

    left: float
    right: float
    top: float
    bottom: float


class Sheet:
    """Its size is known only once all is measured, and must be set before anything is placed."""

    def __init__(self, options: FigureOptions) -> None:
        self.figure = PrintedFigure(dpi=options.dpi)
        self.canvas = FigureCanvasAgg(self.figure)
        self._points_per_pixel = options.type_size / TYPE
        self._to_figure = Affine2D()
        self.transform = self._to_figure + self.figure.transFigure

    def resize(self, width: float, height: float) -> None:
        self.figure.set_size_inches(self.points(width) / POINTS_PER_INCH, self.points(height) / POINTS_PER_INCH)
        self._to_figure.clear().scale(1 / width, -1 / height).translate(0, 1)

    def points(self, pixels: float) -> float:
        return pixels * self._points_per_pixel

    def pixels(self, dots: float) -> float:
        """Of a length that Matplotlib has measured."""
        return dots / self.figure.dpi * POINTS_PER_INCH / self._points_per_pixel

    def rectangle(self, box: Box) -> tuple[float, float, float, float]:
        """As Matplotlib places axes."""
        (left, bottom), (right, top) = self._to_figure.transform([(box.left, box.bottom), (box.right, box.top)])
        return left, bottom, right - left, top - bottom

    def text(
        self, x: float, y: float, text: str, style: Style, align: Literal["left", "center", "right"] = "center"
    ) -> Text:
        """`y` is the middle of the line."""
        return self.figure.text(
            x,
            y + _MIDDLE_TO_BASELINE * style.size,
            printable(text),
            transform=self.transform,
            size=self.points(style.size),
            weight=style.weight,
            color=style.colour,
            horizontalalignment=align,
            verticalalignment="baseline",
        )

    def write(self, paragraphs: list[Paragraph], *, top: float, middle: float, within: Box) -> None:
        """Centred on `middle`, as far as the sides of `within` allow."""
        for one in paragraphs:
            x = min(max(middle, within.left + one.width / 2), within.right - one.width / 2)
            for line in one.lines:
                self.text(x, top + one.style.leading / 2, line, one.style)
                top += one.style.leading

    def rule(self, left: float, right: float, y: float, width: float = RULE) -> None:
        line = Line2D([left, right], [y, y], transform=self.transform, color="black", linewidth=self.points(width))
        self.figure.add_artist(line)
