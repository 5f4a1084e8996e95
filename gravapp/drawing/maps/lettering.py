"""Words on a map, laid out in the viewport's pixels, for the window and for saved figures to draw alike."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

Rgb = tuple[int, int, int]
HALO_WIDTH = 3.0  # logical pixels, of the stroke that is drawn under the letters
DOT_RADIUS = 2.0  # logical pixels


class Ink(NamedTuple):
    letters: Rgb
    halo: Rgb


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)


class Name(NamedTuple):
    """Plain text, centred in a box that no other name's box overlaps."""

    text: str
    box: Box
    size: float  # of the type's em, in logical pixels
    ink: Ink
    is_italic: bool = False
    is_bold: bool = False
    dot: tuple[float, float] | None = None  # column and row of the town or summit that it stands beside


class ScaleBar(NamedTuple):
    """A level line with a tick up from each end, in its caption's ink."""

    left: float
    right: float
    row: float
    tick: float  # length
    caption: Name

    @property
    def box(self) -> Box:
        """With its caption."""
        caption = self.caption.box
        return Box(min(self.left, caption.left), caption.top, max(self.right, caption.right), self.row)


ON_PALE = Ink(letters=(20, 20, 20), halo=(255, 255, 255))
ON_DARK = Ink(letters=(255, 255, 255), halo=(15, 15, 15))
LINE_HEIGHT = 1.25  # in ems
_THIN_LETTERS = frozenset(" .,':;|ijlIJ")
_NARROW_LETTERS = frozenset("-!()/frt")
_WIDE_LETTERS = frozenset("mwMW@%…")


@lru_cache(maxsize=4096)
def text_width(text: str, is_bold: bool = False) -> float:
    """In ems, without asking a font. It is about that of DejaVu Sans, and other common fonts are narrower."""
    width = sum(map(_letter_width, text))
    return 1.14 * width if is_bold else width


def _letter_width(letter: str) -> float:
    if letter in _THIN_LETTERS:
        return 0.29
    if letter in _NARROW_LETTERS:
        return 0.39
    if letter in _WIDE_LETTERS or unicodedata.east_asian_width(letter) in ("W", "F"):
        return 1.0
    return 0.69 if letter.isupper() else 0.61
