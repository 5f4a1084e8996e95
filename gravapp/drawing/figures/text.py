"""Text that is measured before it is set. Sizes are in logical pixels."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from .house_style import FONT
from .options import LINE, TYPE

SEPARATOR = " · "
# Controls, the surrogates that stand for undecodable bytes in a file's name, and two codes that XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MOST_LINES = 8


class Style(NamedTuple):
    size: float = TYPE
    weight: Literal["normal", "bold"] = "normal"
    colour: str = "black"

    @property
    def leading(self) -> float:
        return self.size * LINE / TYPE

    def width_of(self, text: str) -> float:
        return self.size * _width_in_ems(printable(text), self.weight)


BODY = Style()
SMALL = Style(size=0.85 * TYPE)
TITLE = Style(size=1.2 * TYPE, weight="bold")
PANEL_TITLE = Style(weight="bold")
REMARK = Style(size=0.85 * TYPE, colour="0.25")
FOOTNOTE = Style(size=0.75 * TYPE, colour="0.4")


def printable(text: str) -> str:
    """With a space for each character that would spoil an SVG, a PDF or a PNG."""
    return _UNPRINTABLE.sub(" ", text)


@lru_cache(maxsize=4096)
def _width_in_ems(text: str, weight: Literal["normal", "bold"]) -> float:
    font = FontProperties(family=[FONT], weight=weight, size=1)
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return width


class Paragraph(NamedTuple):
    lines: list[str]
    style: Style

    @property
    def width(self) -> float:
        return max(map(self.style.width_of, self.lines), default=0.0)

    @property
    def height(self) -> float:
        return len(self.lines) * self.style.leading


def paragraph(text: str, style: Style, room: float) -> Paragraph:
    """In lines no wider than `room`. An empty text has none, and an endless one is cut short."""
    text = printable(text).strip()
    lines = _wrapped(text, lambda line: style.width_of(line) <= room, (SEPARATOR, " ", "")) if text else []
    if len(lines) > _MOST_LINES:
        lines = [*lines[: _MOST_LINES - 1], lines[_MOST_LINES - 1][:-2] + "…"]
    return Paragraph(lines, style)


def _wrapped(text: str, fits: Callable[[str], bool], separators: tuple[str, ...]) -> list[str]:
    """Broken between phrases if that will do, else between words, and else between letters."""
    if not separators or fits(text):
        return [text]
    separator, *finer = separators
    lines: list[str] = []
    for piece in text.split(separator) if separator else text:
        if lines and fits(lines[-1] + separator + piece):
            lines[-1] += separator + piece
        else:
            lines += _wrapped(piece, fits, tuple(finer))
    return lines


def height_of(paragraphs: list[Paragraph]) -> float:
    return sum(one.height for one in paragraphs)
