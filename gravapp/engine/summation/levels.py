"""At how many heights a row must be summed, and at which, for values in between: on the terrain, or at points.

Degree n of a derivative of order d falls with height like exp(-p h/r), p = n + 1 + d. A polynomial in y = exp(-δ h/r)
through K Chebyshev nodes of y is exact for p = 0, δ, 2δ and so on. Over a half span s its relative error is about

    2 (s/2r)^K Π |p - jδ| / K!,    j = 0 … K - 1.

δ = 0 is the usual polynomial in h. A δ that spreads those zeros over the spectrum saves a third of the heights.
"""

from typing import NamedTuple

import numpy as np

_MOST_LEVELS = 48
# Where the last zero may lie, as shares of the highest degree.
_REACHES = np.array([0.0, 0.2, 0.4, 0.6, 0.8, 0.95])
# A normal of the ellipsoid crosses the radii, so no zero is a sharp one.
_BLUR = 0.01
_LEAST_BEND = 1e-9


def node_of(level: int | np.ndarray, count: int | np.ndarray) -> np.ndarray:
    """The position in y of one among so many levels."""
    return np.cos(np.pi * (level + 0.5) / count)


class Levels(NamedTuple):
    """Per row. Positions run from -1 to 1 over the row's span, in height or in y."""

    counts: np.ndarray
    bend: np.ndarray  # δ s/r

    def height_position(self, level: int | np.ndarray, rows: np.ndarray) -> np.ndarray:
        bend = self.bend[rows]
        node = node_of(level, self.counts[rows])
        return -np.log1p(2 * np.sinh(bend / 2) ** 2 - node * np.sinh(bend)) / bend

    def bent(self, position: np.ndarray, rows: slice) -> np.ndarray:
        """From the positions in height of these rows to those in y."""
        bend = self.bend[rows, None]
        return (2 * np.sinh(bend / 2) ** 2 - np.expm1(-bend * position)) / np.sinh(bend)


def levels_for(amplitudes: np.ndarray, order: int, spans: np.ndarray) -> Levels | None:
    """For derivatives up to this order, and half spans in radii. None where too many would be needed.

    The amplitudes are those of each degree at the lowest place, in units of the allowed error.
    """
    rates = np.arange(len(amplitudes)) + 1.0 + order
    counts = np.zeros(len(spans), np.int64)
    bend = np.zeros(len(spans))
    for count in range(1, _MOST_LEVELS + 1):
        steps = _REACHES * rates[-1] / max(count - 1, 1)
        errors = np.tile(2 * amplitudes, (len(steps), 1))
        for j in range(count):
            errors *= (abs(rates - j * steps[:, None]) + _BLUR * rates + order + j) / (2 * (j + 1))
        sizes = np.linalg.norm(errors, axis=1)
        is_served = (counts == 0) & (sizes.min() * spans**count <= 1)
        if count == 1:  # each row would lie at a height of its own, which a close view shows as stripes
            is_served &= spans == 0
        counts[is_served] = count
        bend[is_served] = steps[sizes.argmin()] * spans[is_served]
        if counts.all():
            return Levels(counts, np.maximum(bend, _LEAST_BEND))
    return None
