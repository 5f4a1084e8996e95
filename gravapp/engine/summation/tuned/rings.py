"""Circles of latitude laid out in groups of LANES, with what the recursion needs of each."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.double_double import Twofold, exact_product
from gravapp.engine.numerics.simd import BUNDLE, LANES, aligned_empty

# The recursion rescales its values, and takes a new power of a/r, after this many pairs of degrees.
CHUNK = 32

# The forms of the recursion, which recursions.py derives.
SINGLE_STEPS, DOUBLE_STEPS, DIFFERENCES = range(3)

# Rows of a group's table.
ARGUMENT = 0  # t² = sin²φ, or -y = |t| - 1 for differences
ODD_FACTOR = 1  # what the odd terms have been divided by
COSINE = 2
COSINE_ERROR = 3  # relative, against the latitude that ARGUMENT stands for
RATIO = 4  # a/r
_TABLE_ROWS = 5

# Within 12° of a pole, the recursion in differences is worth its two extra operations.
POLAR_COSINE = 0.2
# From this sine on, what double steps lose is less than what the rounding of t² costs any recursion.
_EQUATORIAL_SINE = 0.12
# Fewer groups than this would not repay preparing the double steps.
_FEWEST_FOR_DOUBLE_STEPS = 4


class Rings(NamedTuple):
    tables: np.ndarray  # [group, row, lane]
    even_powers: np.ndarray  # [group, k, lane]: (a/r)^2k, up to k = CHUNK
    odd_powers: np.ndarray  # the same array: if LLVM knew, it would keep each power in registers that are needed
    forms: np.ndarray  # of each group's recursion
    reach: np.ndarray  # per group, the highest order that matters
    on_sphere: bool  # all have one radius, which the sets' weights take care of: the powers of a/r are 1


def fill_last_group(indices: np.ndarray) -> np.ndarray:
    """With the last one repeated, up to a multiple of LANES."""
    return np.append(indices, np.full(-len(indices) % LANES, indices[-1]))


def complex_in_bundles(values: np.ndarray) -> np.ndarray:
    """Complex [k, bundles · BUNDLE] as real [bundle, k, real or imaginary, lane]."""
    parts = np.stack([values.real, values.imag]).reshape(2, len(values), -1, BUNDLE)
    return np.ascontiguousarray(parts.transpose(2, 1, 0, 3))


def lay_out(sin: np.ndarray, cos: np.ndarray, reach: np.ndarray, log_ratio: np.ndarray | None) -> Rings:
    """For whole groups of rings. `log_ratio` is log(a/r) of each, or None on a sphere."""
    sin = abs(sin).reshape(-1, LANES)
    cos = cos.reshape(-1, LANES)
    forms = _forms(sin, cos, on_sphere=log_ratio is None)
    is_polar = (forms == DIFFERENCES)[:, None]
    y = np.where(sin < 0.5, 1 - sin, cos**2 / (1 + sin))  # in the form that rounds least
    t_square = _t_square(sin, cos)

    tables = aligned_empty(len(sin), _TABLE_ROWS, LANES)
    tables[:, ARGUMENT] = np.where(is_polar, -y, t_square)
    tables[:, ODD_FACTOR] = np.where(is_polar, 1.0, sin)
    tables[:, COSINE] = cos
    tables[:, COSINE_ERROR] = _cosine_error(cos, y, t_square, is_polar)
    powers = aligned_empty(len(sin), CHUNK + 1, LANES)
    if log_ratio is None:
        tables[:, RATIO] = 1.0
        powers[:] = 1.0
    else:
        tables[:, RATIO] = np.exp(log_ratio).reshape(-1, LANES)
        tables[:, ODD_FACTOR] *= tables[:, RATIO]
        np.exp(2.0 * np.arange(CHUNK + 1)[:, None] * log_ratio.reshape(-1, 1, LANES), out=powers)
    return Rings(tables, even_powers=powers, odd_powers=powers, forms=forms, reach=reach, on_sphere=log_ratio is None)


def _forms(sin: np.ndarray, cos: np.ndarray, *, on_sphere: bool) -> np.ndarray:
    """For rings as [group, lane]."""
    forms = np.where(cos.min(axis=1) < POLAR_COSINE, DIFFERENCES, SINGLE_STEPS)
    may_double = (forms == SINGLE_STEPS) & (sin.min(axis=1) >= _EQUATORIAL_SINE)
    if on_sphere and may_double.sum() >= _FEWEST_FOR_DOUBLE_STEPS:
        forms[may_double] = DOUBLE_STEPS
    return forms


def _t_square(sin: np.ndarray, cos: np.ndarray) -> np.ndarray:
    """In the form that rounds least."""
    return np.where(abs(sin) < cos, sin**2, 1 - cos**2)


def latitude_error(sin: np.ndarray, cos: np.ndarray) -> np.ndarray:
    """In radians: how far north of these rings, which are not polar, the rounding of t² puts their sums."""
    t_square = _t_square(sin, cos)
    sin_square = Twofold(sin) * sin
    excess, _ = ((sin_square + Twofold(cos) * cos) * t_square - sin_square).pair
    return np.divide(excess, 2 * sin * cos, out=np.zeros_like(excess), where=sin != 0)


def _cosine_error(cos: np.ndarray, y: np.ndarray, t_square: np.ndarray, is_polar: np.ndarray) -> np.ndarray:
    """The sectorals must be those of the latitude that the rounded argument stands for.

    That latitude has cos²φ = 2y - y², or 1 - t². The subtractions are ordered so that each is exact.
    """
    cos_square, cos_square_rest = exact_product(cos, cos)
    y_square, y_square_rest = exact_product(y, y)
    polar_excess = ((2 * y - cos_square) - y_square) - y_square_rest
    plain_excess = (1 - np.maximum(t_square, cos_square)) - np.minimum(t_square, cos_square)
    excess = np.where(is_polar, polar_excess, plain_excess) - cos_square_rest
    return excess / np.maximum(2 * cos_square, 1e-300)
