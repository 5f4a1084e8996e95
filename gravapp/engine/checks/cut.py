"""The ellipsoidal cut against its definition: it keeps the ellipsoidal degrees of its band, and has no others.

On the ellipsoid, an ellipsoidal harmonic is a surface harmonic of the reduced latitude β. So T is synthesised there,
whole and cut, and both are analysed by Gauss-Legendre quadrature in sin β. Jekeli's transformation plays no part.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.ellipsoid import Ellipsoid, eccentricity_squared
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.synthesis import Request, evaluate

from .subject import Subject
from .verdict import Verdict, relative_to

_ORDER_SAMPLES = 24
# The Legendre functions are carried times this, which keeps their seeds from underflow up to HIGHEST_DEGREE.
_SCALE = 1e280
HIGHEST_DEGREE = 3000
# Near the poles the spherical terms exceed their sum by exp(e²n/2). This limits the exponent, on flat bodies.
_MOST_CANCELLATION = 10.0


@dataclass(frozen=True)
class Findings:
    """Per ellipsoidal degree, the RMS of the sampled orders, as a share of the RMS of T on the ellipsoid."""

    nmin: int
    nmax: int
    order_count: int
    whole: np.ndarray
    cut: np.ndarray
    error: np.ndarray  # cut minus whole within the band, and the cut itself outside it
    threshold: float

    @property
    def verdicts(self) -> list[Verdict]:
        band = slice(self.nmin, self.nmax + 1)
        return [
            Verdict("The cut keeps the ellipsoidal degrees of its band", float(self.error[band].max()), self.threshold),
            Verdict("The cut has no other degrees", float(np.delete(self.error, band).max()), self.threshold),
        ]


class _Quadrature(NamedTuple):
    """Exact for a product of two harmonics up to `degree`, at these orders."""

    degree: int
    orders: np.ndarray
    sin: np.ndarray  # of the reduced latitude
    cos: np.ndarray
    weights: np.ndarray
    lon_count: int

    def grid(self, ellipsoid: Ellipsoid) -> Grid:
        lats = np.degrees(np.arctan2(self.sin, (1 - ellipsoid.flattening) * self.cos))
        return Grid.geodetic(lats, 360 * np.arange(self.lon_count) / self.lon_count)


def measure(subject: Subject, run: Run) -> Findings:
    """Of the subject's band, whichever cut its settings choose."""
    ellipsoid = subject.ellipsoid
    e2 = eccentricity_squared(ellipsoid)
    nmax = min(subject.highest_degree, HIGHEST_DEGREE)
    if e2 * nmax / 2 > _MOST_CANCELLATION:
        nmax = int(2 * _MOST_CANCELLATION / e2)
    nmin = min(subject.settings.nmin, nmax)
    # The direct tide is no exterior field, so it has no ellipsoidal degree. It counts as part of C20 here.
    model = replace(subject.model, tide_system="unknown")
    # A spherical degree feeds only higher ellipsoidal ones, so the model may end soon after the band.
    whole_settings = Settings(nmax=min(nmax + 2, model.max_degree), ellipsoid=ellipsoid)
    cut_settings = Settings(nmin=nmin, nmax=nmax, ellipsoid=ellipsoid, cut="ellipsoidal")

    quadrature = _quadrature(nmax, e2)
    grid = quadrature.grid(ellipsoid)
    summing_whole, summing_cut, analysing = run.split([1, 1, 1])
    values = evaluate(Request(model, ("T",), grid, whole_settings), summing_whole)["T"]
    size = np.sqrt(quadrature.weights @ np.einsum("ij,ij->i", values, values) / (2 * quadrature.lon_count))
    whole_waves = _waves(values, quadrature)
    values = evaluate(Request(model, ("T",), grid, cut_settings), summing_cut)["T"]
    whole, cut = _coefficients(np.array([whole_waves, _waves(values, quadrature)]), quadrature, analysing)

    expected = np.zeros_like(whole)
    expected[nmin : nmax + 1] = whole[nmin : nmax + 1]
    return Findings(
        nmin,
        nmax,
        order_count=len(quadrature.orders),
        whole=relative_to(size, np.linalg.norm(whole[: nmax + 1], axis=1)),
        cut=relative_to(size, np.linalg.norm(cut, axis=1)),
        error=relative_to(size, np.linalg.norm(cut - expected, axis=1)),
        threshold=1e-12 * max(nmax / 360, 1) * math.exp(e2 * nmax / 2),
    )


def _quadrature(nmax: int, e2: float) -> _Quadrature:
    from scipy.fft import next_fast_len
    from scipy.special import roots_legendre

    # On the ellipsoid, spherical degree n reaches ellipsoidal degree n + 2k by about (e²n/4)^k/k!.
    degree = nmax + 30 + int(e2 * (4 * nmax + 100))
    sin, weights = roots_legendre(degree + 1)
    # The lowest orders are the ones that ring at the poles.
    lowest = np.arange(min(nmax + 1, _ORDER_SAMPLES // 3))
    spread = np.linspace(lowest[-1], nmax, _ORDER_SAMPLES - len(lowest) + 1).round().astype(int)
    return _Quadrature(
        degree,
        orders=np.union1d(lowest, spread),
        sin=sin,
        cos=np.sqrt((1 - sin) * (1 + sin)),
        weights=weights,
        lon_count=next_fast_len(2 * nmax + 8, real=True),
    )


def _waves(values: np.ndarray, quadrature: _Quadrature) -> np.ndarray:
    """[order, lat]: the mean along each parallel of the values times exp(imλ)."""
    count = quadrature.lon_count
    angles = 2 * np.pi / count * (np.outer(quadrature.orders, np.arange(count)) % count)
    return (np.cos(angles) @ values.T + 1j * (np.sin(angles) @ values.T)) / count


def _coefficients(waves: np.ndarray, quadrature: _Quadrature, run: Run) -> np.ndarray:
    """C + iS as [field, degree, order], from waves [field, order, lat], by a column recursion of its own."""
    weighted = waves * quadrature.weights / 2
    parts = np.concatenate([weighted.real, weighted.imag]).transpose(1, 0, 2).copy()  # [order, part, lat]
    sums = np.zeros((quadrature.degree + 1, *parts.shape[:2]))
    sectoral = np.full(len(quadrature.sin), _SCALE)
    last, older = np.zeros((2, len(quadrature.orders), len(quadrature.sin)))
    for n in range(quadrature.degree + 1):
        run.report(n / quadrature.degree)
        begun = int(np.searchsorted(quadrature.orders, n))  # how many columns have an order below n
        m = quadrature.orders[:begun, None]
        a = np.sqrt((4 * n * n - 1) / (n * n - m * m))
        b = np.sqrt((2 * n + 1) * ((n - 1) ** 2 - m * m) / ((2 * n - 3) * (n * n - m * m)))
        older[:begun] = a * quadrature.sin * last[:begun] - b * older[:begun]
        last, older = older, last
        if n > 0:
            sectoral *= np.sqrt(3 if n == 1 else 1 + 0.5 / n) * quadrature.cos
        if n in quadrature.orders:
            last[begun] = sectoral
        sums[n] = np.einsum("opl,ol->op", parts, last) / _SCALE
    real, imaginary = np.split(sums.transpose(2, 0, 1), 2)
    return real + 1j * imaginary
