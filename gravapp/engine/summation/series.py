"""A band of a harmonic series, ready to be summed. The large arrays stay shared with the model."""

from dataclasses import dataclass, replace

import numpy as np

from gravapp.engine.geodesy.ellipsoid import NORMAL_DEGREE, Ellipsoid, normal_zonals
from gravapp.engine.models import cuts
from gravapp.engine.models.model import GeoidSeries, GravityModel, frozen, whole_fields
from gravapp.engine.models.tides import direct_tide

_NO_TESSERALS = frozen(np.zeros((1, 1)))


@dataclass(frozen=True, eq=False)
class Series:
    """gm/r Σ (radius/r)^n Σ (c cos mλ + s sin mλ) P(n, m). Arrays are [m, n]; `zonal` replaces c[0]."""

    c: np.ndarray
    s: np.ndarray
    zonal: np.ndarray
    gm: float
    radius: float
    nmin: int
    nmax: int
    weights: np.ndarray | float = 1.0  # per degree up to nmax

    @property
    def max_order(self) -> int:
        return min(self.nmax, len(self.c) - 1)

    @property
    def size(self) -> int:
        return (self.nmax + 1) * (self.max_order + 2) // 2

    def dense(self) -> np.ndarray:
        """C - iS as [m, n], zero outside the band."""
        table = np.zeros((self.nmax + 1, self.nmax + 1), complex)
        if self.max_order:
            held = np.s_[: self.max_order + 1, : self.nmax + 1]
            table.real[held] = self.c[held]
            table.imag[held] = -self.s[held]
        table[0] = self.zonal[: self.nmax + 1]
        table[:, : self.nmin] = 0
        return table * self.weights if np.ndim(self.weights) else table

    def to_order(self, max_order: int | None) -> "Series":
        if max_order is None:
            return self
        return replace(self, c=self.c[: max_order + 1], s=self.s[: max_order + 1])

    def to_degree(self, degree: int) -> "Series":
        """Which must lie within the band."""
        weights = self.weights[: degree + 1] if isinstance(self.weights, np.ndarray) else self.weights
        return replace(self, nmax=degree, weights=weights)


def gravitational(model: GravityModel, nmin: int, nmax: int) -> Series:
    """The direct tide in a mean-tide C20 does not fall with height, so it is no part of the series."""
    zonal = model.c[:, 0].copy()
    zonal[2:3] -= direct_tide(model)
    return Series(model.c.T, model.s.T, zonal, model.gm, model.radius, nmin, nmax)


def disturbing(model: GravityModel, ellipsoid: Ellipsoid, nmin: int, nmax: int, zero_degree: bool) -> Series:
    series = gravitational(model, nmin, nmax)
    count = whole_fields(model)
    normal_field = normal_zonals(ellipsoid, model.gm, model.radius)[: len(series.zonal)]
    series.zonal[: len(normal_field)] -= count * normal_field
    # Subtracting the ratio of the GMs from C00 would lose seven digits.
    excess_mass = model.c[0, 0] - count + count * (model.gm - ellipsoid.gm) / model.gm
    series.zonal[0] = excess_mass if zero_degree else 0.0
    return series


def normal(ellipsoid: Ellipsoid) -> Series:
    zonal = normal_zonals(ellipsoid, ellipsoid.gm, ellipsoid.semimajor_axis)
    return Series(_NO_TESSERALS, _NO_TESSERALS, zonal, ellipsoid.gm, ellipsoid.semimajor_axis, 0, NORMAL_DEGREE)


def geoid_correction(geoid: GeoidSeries, nmin: int, nmax: int) -> Series:
    return Series(geoid.c.T, geoid.s.T, geoid.c[:, 0].copy(), 1.0, 1.0, nmin, min(nmax, len(geoid.c) - 1))


def cut_ellipsoidally(series: Series, ellipsoid: Ellipsoid, *, edges_only: bool = False) -> Series:
    """With its band and its weights applied to ellipsoidal degrees. The result reaches a tail beyond `nmax`.

    `edges_only` gives just what that adds to the hard cut.
    """
    q = cuts.focal_ratio_squared(ellipsoid, series.radius)
    size = series.nmax + 1
    weights = np.where(np.arange(size) >= series.nmin, series.weights, 0.0)
    edges = cuts.edges_of_cut(weights, q)
    length = size + cuts.tail_length(series.nmax, q)

    def cut(coefficients: np.ndarray) -> np.ndarray:
        result = np.zeros((len(coefficients), length))
        if not edges_only:
            np.multiply(coefficients, weights, out=result[:, :size])
        for edge in edges:
            result[:, edge.start : edge.stop] = cuts.cut_degrees(coefficients, weights, q, edge)
            if edges_only:
                held = slice(edge.start, min(edge.stop, size))
                result[:, held] -= coefficients[:, held] * weights[held]
        return result

    zonal = cut(series.zonal[None, :size])[0]
    c = s = _NO_TESSERALS
    if series.max_order:
        c = frozen(cut(series.c[: series.max_order + 1, :size]))
        s = frozen(cut(series.s[: series.max_order + 1, :size]))
    lowest = edges[0].start if edges_only and edges else series.nmin
    return Series(c, s, zonal, series.gm, series.radius, lowest, length - 1)
