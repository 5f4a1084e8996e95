"""The coloured map that lines and names have to stand out from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravapp.engine.geodesy.region import Region

from .lettering import Box
from .viewport import Viewport

_LUMA = np.array([0.299, 0.587, 0.114])  # of red, green and blue, as in ITU-R BT.601
DARK = 100.0  # the brightness, out of 255, below which pale ink shows better than dark
_OFF_THE_MAP = 140.0


@dataclass(frozen=True, eq=False)
class Ground:
    viewport: Viewport
    bounds: Region
    colours: np.ndarray  # RGBA, and transparent off the map
    pixel_ratio: float

    @cached_property
    def degrees_per_pixel(self) -> float:
        """Of arc, in the middle of the map."""
        return self.viewport.ground_scale

    @property
    def degrees_per_logical_pixel(self) -> float:
        return self.degrees_per_pixel * self.pixel_ratio

    @property
    def span(self) -> float:
        """The side of a square as large as the view, in degrees: 216 for the world, and 115 for the globe."""
        return float(self.degrees_per_pixel * np.sqrt(self.viewport.width * self.viewport.height))

    def brightness(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """From 0 to 255, under each position."""
        rows, columns = self.colours.shape[:2]
        # Unlike clip, these turn NaN into a number.
        row = np.fmin(np.fmax(y, 0), rows - 1).astype(np.intp)
        column = np.fmin(np.fmax(x, 0), columns - 1).astype(np.intp)
        rgba = self.colours.reshape(-1, 4).take(row * columns + column, axis=0)
        return np.where((rgba[:, 3] > 0) & ~np.isnan(x), rgba[:, :3] @ _LUMA, _OFF_THE_MAP)

    def holds(self, box: Box) -> bool:
        """Whether all its corners are on the map."""
        rows, columns = self.colours.shape[:2]
        if box.left < 0 or box.top < 0 or box.right >= columns or box.bottom >= rows:
            return False
        left, top, right, bottom = map(int, box)
        at = self.colours.item
        return bool(at(top, left, 3) and at(top, right, 3) and at(bottom, left, 3) and at(bottom, right, 3))

    def is_dark_in(self, box: Box) -> bool:
        """Along its middle row."""
        _, row = box.centre
        brightness = self.colours[int(row), int(box.left) : int(box.right) + 1, :3] @ _LUMA
        return bool(brightness.sum() < DARK * len(brightness))
