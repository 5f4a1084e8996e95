"""The points by latitude and height over a shell: a sphere, or a surface at one height above the ellipsoid.

The latitude is geocentric. A height stands for a copy of the shell, scaled from the centre so that its equator rises
by that much. From one such level to the next, each degree of a series changes by one factor all over the body.

Along a meridian of a sphere, continued over the poles, a series of degree N is a Fourier series of degree N. So is each
component along north, west and up, if those axes are carried over the pole without a jump. On a shell of flattening f,
(a/r)^N adds sidebands at N + 2k, which fall like Π f (N + j)/2j, j = 1 … k.
"""

from dataclasses import dataclass

import numpy as np

from gravapp.engine.geodesy.ellipsoid import Ellipsoid, eccentricity_squared, to_geodetic
from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.angles import sincos
from gravapp.engine.numerics.threads import Run, blocks

_MOST_FLATTENING = 0.1
# As a share of the body's. Further in, a height would round the radius, and the shell would have a crease.
_LEAST_RADIUS = 0.5
_SAMPLED_POINTS = 1000
_POINTS_PER_TASK = 2**14
# Heights that differ by this share of the radius differ by rounding only.
_ROUNDING = 2e-15


@dataclass(frozen=True)
class Shell:
    radius: float  # at the equator
    ellipsoid: Ellipsoid | None = None  # that it runs parallel to; or else it is a sphere

    def _dip(self, sin: np.ndarray) -> np.ndarray:
        """The shell's radius less that at the equator, without the rounding of either.

        The shell's normal runs along ((1 - k) cos, sin). Its tangent plane, at the distance of the ellipsoid's plus
        the height, meets the radius at the shell, and an error in k counts only as its square.
        """
        if self.ellipsoid is None:
            return np.zeros(len(sin))
        a = self.ellipsoid.semimajor_axis
        e2 = eccentricity_squared(self.ellipsoid)
        height = self.radius - a
        sin_square = sin**2
        k = e2 / (1 + height / a * np.sqrt(1 - e2 * sin_square))
        along_radius = 1 - k * (1 - sin_square)
        across = k * (1 - along_radius) * sin_square  # the square of the normal's part across the radius
        inwards = across - e2 * sin_square
        of_ellipsoid = a * inwards / (np.sqrt(along_radius**2 + inwards) + along_radius)
        of_height = height * across / (np.sqrt(along_radius**2 + across) + along_radius)
        return (of_ellipsoid + of_height) / along_radius

    def heights(self, sites: Sites) -> np.ndarray:
        dip = self._dip(sites.sin)
        return (sites.radius - self.radius - dip) / (1 + dip / self.radius)

    def rows(self, lats: np.ndarray, lons: np.ndarray, height: float) -> Sites:
        sin, cos = sincos(lats)
        rise = height + self._dip(sin) * (1 + height / self.radius)
        return Sites(sin=sin, cos=cos, radius=self.radius + rise, lon=lons, is_grid=True)

    def half_span(self, lowest: np.ndarray | float, highest: np.ndarray | float) -> np.ndarray:
        """Between these heights, in m."""
        span = highest - lowest
        return np.where(span > _ROUNDING * (self.radius + np.abs(highest)), span / 2, 0.0)

    def bandwidth(self, degree: int, error: float) -> int:
        """The shortest wave along a meridian that matters, in turns around the body."""
        if self.ellipsoid is None:
            return degree
        flattening = self.ellipsoid.flattening * self.ellipsoid.semimajor_axis / self.radius
        sidebands = 0
        strength = 1.0
        while strength > error:
            sidebands += 1
            strength *= flattening * (degree + 2 * sidebands) / (2 * sidebands)
        return degree + 2 * sidebands


@dataclass(frozen=True, eq=False)
class Scatter:
    """The points over a shell. Those that are far inside it or nowhere have NaN as their height."""

    shell: Shell
    lat: np.ndarray  # in radians
    lon: np.ndarray  # in degrees
    height: np.ndarray


def scatter_of(sites: Sites, sphere_radius: float, ellipsoid: Ellipsoid | None, run: Run) -> Scatter:
    """Over the shell that they keep closer to."""
    shell = _closest_shell(sites, sphere_radius, ellipsoid)
    lat = np.empty(sites.shape)
    height = np.empty(sites.shape)

    def fill(part: slice) -> None:
        points = sites.subset(part)
        with np.errstate(invalid="ignore"):
            np.arctan2(points.sin, points.cos, out=lat[part])
            heights = shell.heights(points)
            is_placed = (points.radius > _LEAST_RADIUS * shell.radius) & np.isfinite(heights + lat[part] + points.lon)
        height[part] = np.where(is_placed, heights, np.nan)

    run.map(fill, blocks(len(lat), _POINTS_PER_TASK))
    return Scatter(shell, lat, np.array(sites.lon, float, order="C"), height)


def _closest_shell(sites: Sites, sphere_radius: float, ellipsoid: Ellipsoid | None) -> Shell:
    sphere = Shell(sphere_radius)
    if ellipsoid is None or not 0 < ellipsoid.flattening <= _MOST_FLATTENING:
        return sphere
    a = ellipsoid.semimajor_axis
    sampled = np.linspace(0, len(sites.lon) - 1, _SAMPLED_POINTS).astype(int)
    radii = sites.radius[sampled]
    sample = sites.subset(sampled[(radii > _LEAST_RADIUS * a) & (radii < a / _LEAST_RADIUS)])
    if not len(sample.lon):
        return sphere
    _, heights = to_geodetic(ellipsoid, *sample.in_meridian_plane())
    parallel = Shell(a + float(np.sort(heights)[len(heights) // 2]), ellipsoid)
    return min(sphere, parallel, key=lambda shell: _thickness(shell.heights(sample)))


def _thickness(heights: np.ndarray) -> float:
    """Of the layer that holds most of them."""
    outliers = len(heights) // 10
    ordered = np.sort(heights)
    return float(ordered[-1 - outliers] - ordered[outliers])
