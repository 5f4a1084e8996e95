"""Words on a map, laid out in the viewport's pixels, for the window and for saved figures to draw alike."""

from typing import NamedTuple

Rgb = tuple[int, int, int]
HALO_WIDTH = 2.6  # logical pixels, of the stroke that is drawn under the letters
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
