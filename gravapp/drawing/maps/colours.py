"""Colour maps and their limits."""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from gravapp.io.resources import RESOURCES

TABLES = RESOURCES / "colours.npz"  # written by scripts/make_colour_tables.py

ColourName = Literal["vik", "roma", "broc", "oleron", "batlow", "viridis", "magma", "grey", "vik_reversed", "cyclic"]
# "auto" is vik for a signed field, and batlow for any other.
ColourChoice = Literal["auto", ColourName]


class ColourMap(NamedTuple):
    title: str
    source: str  # its name in the cmap package
    diverging: bool


COLOUR_MAPS: dict[ColourName, ColourMap] = {
    "vik": ColourMap("Blue-red (vik)", "crameri:vik", True),
    "roma": ColourMap("Spectral (roma)", "crameri:roma_r", True),
    "broc": ColourMap("Blue-olive (broc)", "crameri:broc", True),
    "oleron": ColourMap("Sea and land (oleron)", "crameri:oleron", True),
    "batlow": ColourMap("Batlow", "crameri:batlow", False),
    "viridis": ColourMap("Viridis", "bids:viridis", False),
    "magma": ColourMap("Magma", "bids:magma", False),
    "grey": ColourMap("Grey", "crameri:grayC", False),
    "vik_reversed": ColourMap("Red-blue (vik)", "crameri:vik_r", True),
    "cyclic": ColourMap("Cyclic (romaO)", "crameri:romaO", False),
}


@cache
def _colours(name: ColourName) -> np.ndarray:
    """512 RGB rows, so that half of a diverging map still has 256."""
    with np.load(TABLES) as tables:
        return tables[name]


def _diverging_span(low: float, high: float) -> tuple[float, float]:
    """The stretch of a diverging map, which runs from −1 to 1, that keeps its middle for zero."""
    if low <= 0 <= high:
        largest = max(-low, high)
        return low / largest, high / largest
    if low > 0:
        return 0.1, 1.0
    return -1.0, -0.1


def colour_table(name: ColourChoice, signed: bool, limits: tuple[float, float]) -> np.ndarray:
    """256 RGB rows from the low limit to the high. In a diverging map, colour always tells the sign."""
    if name == "auto":
        name = "vik" if signed else "batlow"
    span = (-1.0, 1.0)
    if signed and COLOUR_MAPS[name].diverging:
        span = _diverging_span(*limits)
    rows = np.rint((np.linspace(*span, 256) + 1) * 255.5).astype(int)
    return _colours(name)[rows]


def some_values(pixels: np.ndarray) -> np.ndarray:
    """Enough of the defined ones to tell how they are distributed."""
    stride = pixels.size // 40_000 * 2 + 1
    values = pixels.ravel()[::stride]
    return values[np.isfinite(values)]


def robust_limits(pixels: np.ndarray, signed: bool) -> tuple[float, float]:
    """Leaves out the most extreme half percent each way; symmetric where the field crosses zero."""
    values = some_values(pixels)
    if not values.size:
        return -1.0, 1.0
    # np.percentile would import numpy.ma, for which the first map has no time.
    shares = np.linspace(0, 1, len(values))
    low, high = map(float, np.interp([0.005, 0.995], shares, np.sort(values)))
    largest = max(abs(low), abs(high))
    if largest == 0:
        return -1.0, 1.0
    if signed and low < 0 < high:
        return -largest, largest
    # Narrower limits than this would paint rounding errors.
    padding = max(0.0, 1e-12 * largest - (high - low))
    return low - padding, high + padding


def relief_scale(pixels: np.ndarray, limits: tuple[float, float], pixel_ratio: float) -> float:
    """Shading that suits smooth and rough fields alike, at any resolution."""
    some_rows = pixels[:: len(pixels) // 40 + 1]
    with np.errstate(invalid="ignore"):
        steps = abs(np.diff(some_rows, axis=1))
    steps = steps[np.isfinite(steps)]
    mean_step = float(steps.mean()) if steps.size else 0.0
    low, high = limits
    return 0.07 / max(mean_step, 2e-3 * (high - low) / max(pixel_ratio, 1.0))
