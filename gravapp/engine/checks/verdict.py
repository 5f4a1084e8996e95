"""A measured figure beside the threshold that it must stay under."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.summation.methods import fast


class Verdict(NamedTuple):
    """The outcome of one check: its `name`, the relative error `value` that it found, and its `threshold`."""

    name: str
    value: float
    threshold: float

    @property
    def passed(self) -> bool:
        """An undefined value fails."""
        return bool(self.value <= self.threshold)


def rms(values: np.ndarray) -> float:
    """Of the values that are defined. They are scaled first, as their squares might underflow."""
    defined = values[np.isfinite(values)]
    largest = abs(defined).max(initial=0.0)
    if largest == 0:
        return 0.0
    return float(largest * np.sqrt(np.mean((defined / largest) ** 2)))


def relative_to(size: np.ndarray | float, values: np.ndarray) -> np.ndarray:
    """Nothing out of nothing is no error."""
    with np.errstate(all="ignore"):
        return np.where(values == 0, 0.0, values / size)


def error_threshold(method: str, degree: int) -> float:
    """As a share of a component's RMS. The classical methods round sin φ, which costs N² units near a pole."""
    if method != "auto":
        return 1e-10 * max(degree / 360, 1) ** 2
    return fast.error_bound(degree)
