"""The normal field where it is needed point by point, and the centrifugal potential."""

from typing import TypeVar

import numpy as np

from gravapp.engine.numerics.jit import also_in_kernels, is_without_compiler, kernel
from gravapp.engine.numerics.simd import LANES, Lanes, load, store

from .ellipsoid import NORMAL_DEGREE, Ellipsoid, normal_zonals
from .places import Sites

Many = TypeVar("Many", np.ndarray, Lanes)
Numbers = TypeVar("Numbers", np.ndarray, float)
_Constants = tuple[float, float, float]  # GM, the semimajor axis and ω


@also_in_kernels
def _zonal_sums(sin: Many, cos: Many, ratio: Many, zonals: np.ndarray) -> tuple[Many, Many]:
    """The attraction northwards and down the radius, in units of GM/r². `ratio` is a/r."""
    previous = 0.0 * cos
    legendre = previous + 1.0
    slope = previous  # of the Legendre polynomial, by sin φ
    power = legendre
    down = legendre
    north = previous
    for n in range(1, NORMAL_DEGREE + 1):
        slope = sin * slope + n * legendre
        following = ((2 * n - 1) * sin * legendre - (n - 1) * previous) * (1 / n)
        previous = legendre
        legendre = following
        power = power * ratio
        down = down + (n + 1) * zonals[n] * power * legendre
        north = north + zonals[n] * power * slope * cos
    return north, down


@also_in_kernels
def _with_spin(
    p: Numbers, z: Numbers, radius: Numbers, north: Numbers, down: Numbers, constants: _Constants
) -> tuple[Numbers, Numbers]:
    """Gravity in m/s², from the zonal sums."""
    gm, _, omega = constants
    attraction = gm / radius**2
    spin = omega**2 * p
    return attraction * north - spin * (z / radius), attraction * down - spin * (p / radius)


@kernel
def _gradient(p: np.ndarray, z: np.ndarray, zonals: np.ndarray, constants: _Constants, out: np.ndarray) -> None:
    """out[0] and out[1]: the components of normal gravity northwards, and down the radius. A place to a lane."""
    _, a, _ = constants
    radius = np.ones(LANES)
    sin = np.zeros(LANES)
    cos = np.zeros(LANES)
    ratio = np.zeros(LANES)
    north = np.empty(LANES)
    down = np.empty(LANES)
    for first in range(0, len(p), LANES):
        some_p = p[first : first + LANES]
        some_z = z[first : first + LANES]
        for i in range(len(some_p)):
            radius[i] = np.sqrt(some_p[i] ** 2 + some_z[i] ** 2)
            sin[i] = some_z[i] / radius[i]
            cos[i] = some_p[i] / radius[i]
            ratio[i] = a / radius[i]
        north_sums, down_sums = _zonal_sums(load(sin, 0), load(cos, 0), load(ratio, 0), zonals)
        store(north, 0, north_sums)
        store(down, 0, down_sums)
        northwards = out[0, first:]
        downwards = out[1, first:]
        for i in range(len(some_p)):
            northwards[i], downwards[i] = _with_spin(some_p[i], some_z[i], radius[i], north[i], down[i], constants)


def _unnormalised_zonals(ellipsoid: Ellipsoid) -> np.ndarray:
    fully_normalised = normal_zonals(ellipsoid, ellipsoid.gm, ellipsoid.semimajor_axis)
    return fully_normalised * np.sqrt(2 * np.arange(NORMAL_DEGREE + 1) + 1)


def normal_gravity_vector(ellipsoid: Ellipsoid, p: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Northwards and down the radius, at distance p from the axis and z from the equator's plane."""
    zonals = _unnormalised_zonals(ellipsoid)
    constants = (ellipsoid.gm, ellipsoid.semimajor_axis, ellipsoid.omega)
    if is_without_compiler():
        radius = np.hypot(p, z)
        north, down = _zonal_sums(z / radius, p / radius, ellipsoid.semimajor_axis / radius, zonals)
        return _with_spin(p, z, radius, north, down, constants)
    out = np.empty((2, p.size))
    _gradient(p.ravel(), z.ravel(), zonals, constants, out)
    return out[0].reshape(p.shape), out[1].reshape(p.shape)


def normal_gravity(ellipsoid: Ellipsoid, p: np.ndarray, z: np.ndarray) -> np.ndarray:
    """γ, likewise."""
    north, down = normal_gravity_vector(ellipsoid, p, z)
    return np.asarray(np.sqrt(down**2 + north**2))


def normal_potential(ellipsoid: Ellipsoid, p: np.ndarray, z: np.ndarray, degree: int = NORMAL_DEGREE) -> np.ndarray:
    """U, likewise, with the zonals up to this degree."""
    radius = np.hypot(p, z)
    falling = (ellipsoid.semimajor_axis / radius[..., None]) ** np.arange(degree + 1)
    legendre = np.polynomial.legendre.legvander(z / radius, degree)
    terms = _unnormalised_zonals(ellipsoid)[: degree + 1] * falling * legendre
    return ellipsoid.gm / radius * terms.sum(axis=-1) + (ellipsoid.omega * p) ** 2 / 2


def centrifugal(sites: Sites, component: str) -> np.ndarray:
    """p²/2, the centrifugal potential for ω = 1, or a derivative of it along north, west and up."""
    sin = sites.sin
    cos = sites.cos
    p = sites.radius * cos
    derivatives = {
        "": p**2 / 2,
        "x": -p * sin,
        "z": p * cos,
        "xx": sin**2,
        "xz": -sin * cos,
        "yy": np.ones_like(p),
        "zz": cos**2,
    }
    return sites.spread(derivatives.get(component, np.zeros_like(p)))
