"""The normal field where it is needed point by point, and the centrifugal potential."""

import numpy as np

from gravapp.engine.numerics.jit import is_without_compiler, kernel

from .ellipsoid import NORMAL_DEGREE, Ellipsoid, normal_zonals
from .places import Sites


def _gradient(
    p: np.ndarray, z: np.ndarray, zonals: np.ndarray, gm: float, a: float, omega: float, out: np.ndarray
) -> None:
    """out[0] and out[1]: the components of normal gravity northwards, and down the radius."""
    for i in range(len(p)):
        radius = np.sqrt(p[i] ** 2 + z[i] ** 2)
        sin = z[i] / radius
        cos = p[i] / radius
        ratio = a / radius
        previous = 0.0
        legendre = 1.0
        slope = 0.0  # of the Legendre polynomial, by sin φ
        power = 1.0
        down = 1.0
        north = 0.0
        for n in range(1, NORMAL_DEGREE + 1):
            slope = sin * slope + n * legendre
            following = ((2 * n - 1) * sin * legendre - (n - 1) * previous) * (1 / n)
            previous = legendre
            legendre = following
            power *= ratio
            down += (n + 1) * zonals[n] * power * legendre
            north += zonals[n] * power * slope * cos
        attraction = gm / radius**2
        spin = omega**2 * p[i]
        out[0, i] = attraction * north - spin * sin
        out[1, i] = attraction * down - spin * cos


_compiled_gradient = kernel(_gradient)


def _unnormalised_zonals(ellipsoid: Ellipsoid) -> np.ndarray:
    fully_normalised = normal_zonals(ellipsoid, ellipsoid.gm, ellipsoid.semimajor_axis)
    return fully_normalised * np.sqrt(2 * np.arange(NORMAL_DEGREE + 1) + 1)


def normal_gravity_vector(ellipsoid: Ellipsoid, p: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Northwards and down the radius, at distance p from the axis and z from the equator's plane."""
    zonals = _unnormalised_zonals(ellipsoid)
    out = np.empty((2, p.size))
    constants = (zonals, ellipsoid.gm, ellipsoid.semimajor_axis, ellipsoid.omega)
    if is_without_compiler():  # the loop runs once, with an array of all the places for its one place
        _gradient(p.reshape(1, -1), z.reshape(1, -1), *constants, out[:, None])
    else:
        _compiled_gradient(p.ravel(), z.ravel(), *constants, out)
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
