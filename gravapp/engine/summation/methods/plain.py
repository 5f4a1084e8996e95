"""The conventional series in plain numpy, for the picture that is shown before any kernel is loaded.

It suits grids, and degrees of a few hundred: nothing is scaled against underflow, and a row on a pole is taken
600 m beside it, since the formulas divide by cos φ. They are those of legendre.py; t = sin φ, u = cos φ, q = a/r.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.jit import NeedsCompiler
from gravapp.engine.summation.series import Series

from .spherical import local_component, partials_from

_LEAST_COS = 1e-4
# So many degrees are summed by one matrix product for each order. It is even, so a block starts on an even degree.
_DEGREES_PER_BLOCK = 8


def evaluate(series: Series, components: Sequence[str], sites: Sites) -> dict[str, np.ndarray]:
    if not sites.is_grid:
        raise NeedsCompiler("scattered points")
    cos = np.maximum(sites.cos, _LEAST_COS)
    sites = replace(sites, cos=cos, sin=np.where(cos > sites.cos, np.sign(sites.sin) * np.sqrt(1 - cos**2), sites.sin))
    by_latitude = max(len(component.replace("z", "")) for component in components)
    by_radius = max(len(component) for component in components)
    partials = partials_from(_lumped(series, sites, by_latitude, by_radius), series.gm, sites)

    waves = _waves(series.nmax, sites.lon)
    spectra = {component: local_component(component, partials, sites) for component in components}
    return {component: np.ascontiguousarray(spectrum).view(float) @ waves for component, spectrum in spectra.items()}


def _waves(highest_order: int, lon: np.ndarray) -> np.ndarray:
    """Rows of cos mλ and -sin mλ in turn, which give the real part of a sum over exp(imλ)."""
    steps = np.tile(np.exp(1j * np.radians(lon)), (highest_order + 1, 1))
    steps[0] = 1.0
    phases = np.cumprod(steps, axis=0)
    return np.stack([phases.real, -phases.imag], axis=1).reshape(-1, len(lon))


def _lumped(series: Series, sites: Sites, by_latitude: int, by_radius: int) -> np.ndarray:
    """[row, j, k, m] = Σ q^n (n + 1)...(n + k) (C - iS) d^j P/dφ^j. Rows that mirror each other share the work."""
    shapes = np.round([abs(sites.sin), sites.cos, sites.radius / series.radius], 13)
    _, row_of_ring, ring_of_row = np.unique(shapes, axis=1, return_index=True, return_inverse=True)
    ring_of_row = ring_of_row.ravel()
    t = abs(sites.sin[row_of_ring])
    u = sites.cos[row_of_ring]
    q = series.radius / sites.radius[row_of_ring]

    size = series.nmax + 1
    sets = _coefficient_sets(series, by_radius)
    sums = np.zeros((by_latitude + 1, 2, size, sets.shape[1], len(t)))  # [j, parity of n, m, set, ring]
    for degrees, functions in _legendre_blocks(series.nmax, t, u, q):
        orders = slice(degrees.stop)
        for j, slopes in enumerate(_slopes(functions, degrees, t, u, by_latitude)):
            for parity in (0, 1):
                coefficients = np.ascontiguousarray(sets[orders, :, degrees.start + parity : degrees.stop : 2])
                sums[j, parity, orders] += coefficients @ slopes[parity::2, orders].transpose(1, 0, 2)

    # In the south, a term changes its sign where n + m + j is odd.
    even = sums[:, 0]
    odd = sums[:, 1]
    signs = (-1.0) ** np.add.outer(np.arange(by_latitude + 1), np.arange(size))
    hemispheres = np.stack([even + odd, signs[:, :, None, None] * (even - odd)])
    by_row = hemispheres[(sites.sin < 0).astype(int), ..., ring_of_row]  # [row, j, m, set]
    return np.ascontiguousarray(by_row).view(complex).swapaxes(2, 3)


def _coefficient_sets(series: Series, by_radius: int) -> np.ndarray:
    """[m, set, n]: the real and the imaginary part of (n + 1)...(n + k) (C - iS), for each k in turn."""
    coefficients = series.dense()
    n = np.arange(series.nmax + 1)
    sets = []
    for k in range(by_radius + 1):
        sets += [coefficients.real, coefficients.imag]
        coefficients = coefficients * (n + k + 1)
    return np.stack(sets, axis=1)


def _legendre_blocks(degree: int, t: np.ndarray, u: np.ndarray, q: np.ndarray) -> Iterator[tuple[range, np.ndarray]]:
    """Some degrees, and their q^n P(n, m) as [n, m, ring], by the column recursion. Each block overwrites the last."""
    rows = np.zeros((_DEGREES_PER_BLOCK, degree + 2, len(t)))
    rows[0, 0] = 1.0
    scratch = np.empty(rows.shape[1:])
    qt = q * t
    qq = q * q
    for first in range(0, degree + 1, _DEGREES_PER_BLOCK):
        degrees = range(first, min(first + _DEGREES_PER_BLOCK, degree + 1))
        for n in range(max(first, 1), degrees.stop):
            row, previous, earlier = (rows[(n - back) % _DEGREES_PER_BLOCK] for back in range(3))
            m = np.arange(n)[:, None]
            a = np.sqrt((4 * n * n - 1) / (n * n - m * m))
            b = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / (abs(2 * n - 3) * (n * n - m * m)))
            np.multiply(previous[:n], qt, out=row[:n])
            row[:n] *= a
            np.multiply(earlier[:n], qq, out=scratch[:n])
            scratch[:n] *= b
            row[:n] -= scratch[:n]
            row[n] = previous[n - 1] * q * u * np.sqrt(3.0 if n == 1 else (2 * n + 1) / (2 * n))
        yield degrees, rows[: len(degrees), : degrees.stop + 1]


def _slopes(functions: np.ndarray, degrees: range, t: np.ndarray, u: np.ndarray, count: int) -> list[np.ndarray]:
    """The functions [n, m, ring], and their first `count` derivatives by latitude. Their last order is all zero."""
    p = functions[:, :-1]
    if count == 0:
        return [p]
    n = np.array(degrees)[:, None, None]
    m = np.arange(p.shape[1])[:, None]
    tan = t / u
    sec2 = 1 / u**2
    k_nm = np.sqrt(np.maximum(n - m, 0) * (n + m + 1) * np.where(m, 1.0, 0.5))
    dp = k_nm * functions[:, 1:] - m * tan * p
    if count == 1:
        return [p, dp]
    d2p = (m * m * sec2 - n * (n + 1)) * p + tan * dp
    if count == 2:
        return [p, dp, d2p]
    d3p = 2 * m * m * tan * sec2 * p + tan * d2p + ((m * m + 1) * sec2 - n * (n + 1)) * dp
    return [p, dp, d2p, d3p]
