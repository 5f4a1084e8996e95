"""What is to be interpolated, how well, and what its steps cost.

The costs are in nanoseconds on one core. They are the same for every processor and number of threads, so that these
never decide which points are interpolated.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from gravapp.engine.numerics.simd import aligned_empty
from gravapp.engine.summation.series import Series
from gravapp.engine.summation.strength import ROUGHNESS, Strength

from .stencils import LEAST_ERROR

Amount = np.ndarray | float

_TERM = 0.05  # for each set of coefficients, and twice more for the recursion
_SETS_PER_RECURSION = 5
_WAVE_AT_A_POINT = 8.0  # for each order and set
_DIRECT_POINT = 700.0
_WAVE_ALONG_A_ROW = 10.0  # for each order and component
_STENCIL_ROW = 2.0  # for each level and component; the weights cost half as much
_STENCIL_SUM = 20.0
_PLACING_A_POINT = 100.0
# A patch prepares the coefficients, for its grid and for the direct sums that check it, and has Python's share.
_RINGS_TO_START = 64
_PATCH = 3e6


@dataclass(frozen=True, eq=False)
class Costs:
    series: Series
    components: tuple[str, ...]

    @property
    def sets(self) -> int:
        """About as many as the kernel will form."""
        orders = {len(component) for component in self.components if component.strip("z")}
        radial = [component for component in self.components if not component.strip("z")]
        if 1 in orders and "z" in radial:
            radial.remove("z")
        return sum(2 * order + 1 for order in orders) + len(radial)

    def _orders(self, degree: Amount) -> Amount:
        return np.minimum(degree, self.series.max_order) + 1.0

    def _ring(self, degree: Amount, levels: Amount = 1.0) -> Amount:
        orders = self._orders(degree)
        recursions = 1 + (levels - 1) * min(self.sets / _SETS_PER_RECURSION, 1)
        return _TERM * (2 * recursions + self.sets * levels) * orders * (degree + 1 - orders / 2)

    def direct_point(self) -> float:
        degree = self.series.nmax
        return float(self._ring(degree) + _WAVE_AT_A_POINT * self.sets * self._orders(degree) + _DIRECT_POINT)

    def rows(self, degree: Amount, levels: Amount) -> Amount:
        """Those of one ring, in both hemispheres and at so many levels."""
        along_a_row = _WAVE_ALONG_A_ROW * len(self.components) * (self._orders(degree) + 32)
        return self._ring(degree, levels) + 2 * levels * along_a_row

    def interpolated_point(self, levels: Amount, width: Amount) -> Amount:
        return _PLACING_A_POINT + (_STENCIL_SUM + _STENCIL_ROW * width) * (levels * len(self.components) + 0.5)

    def start_of_patch(self, degree: Amount) -> Amount:
        return _RINGS_TO_START * self._ring(degree) + _PATCH


class Memory:
    """For one array after the other. Fresh pages for each would cost as much as filling them."""

    def __init__(self) -> None:
        self._values = np.empty(0)

    def array(self, *shape: int) -> np.ndarray:
        size = math.prod(shape)
        if len(self._values) < size:
            self._values = np.empty(0)  # so that the two are never held together
            self._values = aligned_empty(2 * size)  # pages cost nothing until they are touched
        return self._values[:size].reshape(shape)


@dataclass(frozen=True, eq=False)
class Job:
    series: Series
    components: tuple[str, ...]
    strength: Strength
    tolerance: float  # the largest error, as a share of the RMS
    memory: Memory = field(default_factory=Memory)  # for the values of a band

    @property
    def order(self) -> int:
        """Of the highest derivative, which is the hardest to interpolate."""
        return max(map(len, self.components))

    @property
    def wave_error(self) -> float:
        """By what share of its amplitude a wave may be missed."""
        return max(self.tolerance / ROUGHNESS, LEAST_ERROR)

    @property
    def costs(self) -> Costs:
        return Costs(self.series, self.components)
