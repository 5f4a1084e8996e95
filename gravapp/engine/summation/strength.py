"""How strong each degree of a series is at some radius, and so what error an interpolation may make there."""

import math
from dataclasses import dataclass

import numpy as np

from .series import Series

# The short waves are this many times as strong at the roughest place as over the whole body.
ROUGHNESS = 60.0
# The zonals up to here are the ellipsoid's, and no part of the signal that a tolerance refers to.
LAST_NORMAL_DEGREE = 4
_ROUNDING = 1e-15
_ORDERS_AT_ONCE = 128


@dataclass(frozen=True, eq=False)
class Strength:
    """The RMS of each degree of the potential over the series' own sphere, in units of gm/radius."""

    series: Series
    total: np.ndarray
    signal: np.ndarray  # without the ellipsoid's zonals

    @classmethod
    def of(cls, series: Series) -> "Strength":
        degrees = np.arange(series.nmax + 1)
        tesseral_power = np.zeros(len(degrees))
        for first in range(1, series.max_order + 1, _ORDERS_AT_ONCE):
            # No order has degrees below itself.
            held = np.s_[first : min(first + _ORDERS_AT_ONCE, series.max_order + 1), first : series.nmax + 1]
            for coefficients in (series.c[held], series.s[held]):
                tesseral_power[first:] += np.einsum("mn,mn->n", coefficients, coefficients)
        zonal_power = series.zonal[: series.nmax + 1] ** 2
        weights = np.where(degrees >= series.nmin, np.abs(series.weights), 0.0)
        total = weights * np.sqrt(tesseral_power + zonal_power)
        signal = weights * np.sqrt(tesseral_power + np.where(degrees > LAST_NORMAL_DEGREE, zonal_power, 0.0))
        return cls(series, total, signal)

    def _gain(self, order: int, radius: float) -> tuple[np.ndarray, float]:
        """Per degree, for a derivative of this order at this radius, and the logarithm of a common factor."""
        degrees = np.arange(len(self.total))
        exponents = (degrees + 1 + order) * math.log(self.series.radius / radius)
        common = exponents.max(where=self.total > 0, initial=exponents.min())
        return np.exp(np.minimum(exponents - common, 0.0)) * (degrees + 1.0) ** order, common

    def log_signal(self, order: int, radius: float) -> float:
        """The logarithm of the signal's RMS, in SI units, for a radial derivative of this order."""
        gain, common = self._gain(order, radius)
        size = max(float(np.linalg.norm(gain * self.signal)), np.finfo(float).tiny)
        return math.log(size) + common + math.log(self.series.gm / self.series.radius ** (1 + order))

    def in_allowed_errors(self, order: int, tolerance: float, lowest: float, highest: float) -> np.ndarray:
        """Each degree's RMS at the lowest radius, in units of the error that is allowed up to the highest one.

        That is what leaves this share of the signal's RMS at the roughest place, but no less than rounding.
        """
        gain, _ = self._gain(order, lowest)
        amplitudes = gain * self.total
        decay = (lowest / highest) ** (np.arange(len(amplitudes)) + 1 + order)
        signal = np.linalg.norm(gain * decay * self.signal)
        allowed = max(tolerance * signal / ROUGHNESS, _ROUNDING * np.linalg.norm(amplitudes), np.finfo(float).tiny)
        return amplitudes / allowed


def last_felt_degree(amplitudes: np.ndarray) -> int:
    """Given in allowed errors. The degrees above it stay well within one together."""
    tail_power = np.cumsum(amplitudes[::-1] ** 2)
    return max(int(np.count_nonzero(tail_power > 0.1**2)) - 1, 0)
