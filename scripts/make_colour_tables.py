"""Writes the colour maps' tables from the cmap package, whose import would slow the window's start."""

import numpy as np
from cmap import Colormap

from gravapp.drawing.maps.colours import COLOUR_MAPS, TABLES

_ROWS = 512  # so that half of a diverging map still has 256


def tables() -> dict[str, np.ndarray]:
    """RGB from 0 to 255."""
    return {name: Colormap(colour_map.source).lut(_ROWS)[:, :3] * 255 for name, colour_map in COLOUR_MAPS.items()}


if __name__ == "__main__":
    np.savez_compressed(TABLES, allow_pickle=False, **tables())
