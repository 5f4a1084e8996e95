"""The coastlines and borders that ship with the program, stored as steps from one vertex to the next."""

from functools import cache
from typing import Literal

import numpy as np

from gravapp.io.resources import RESOURCES

from .polylines import Polylines, Vertices

LineKind = Literal["coastlines", "borders"]
LineScale = Literal["110m", "50m", "10m"]  # Natural Earth's, as in 1:110 million
STEP_UNIT = 1e-3  # degrees


@cache
def read_lines(kind: LineKind, scale: LineScale) -> Polylines:
    with np.load(RESOURCES / kind / f"{scale}.npz") as stored:
        lon, lat = np.cumsum(stored["steps"], axis=1, dtype=np.int64) * STEP_UNIT
        return Polylines(Vertices(lat, lon, stored["joined"]), stored["levels"])
