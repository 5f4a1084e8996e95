"""Expected values that owe nothing to the code under test, and small inputs."""

from itertools import combinations_with_replacement

import numpy as np

import gravapp

COMPONENTS = ["".join(axes) for order in range(4) for axes in combinations_with_replacement("xyz", order)]
GM, RADIUS = 3.986004415e14, 6378136.3


def names(potential):
    return [potential + component for component in COMPONENTS]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def relative_error(values, truth):
    return np.max(np.abs(np.subtract(values, truth))) / rms(truth)


def legendre_table(degree, lat):
    """Fully normalised [n, m] by the textbook column recursion, with a binary exponent per order."""
    t, u = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    table = np.zeros((degree + 1, degree + 1))
    now, before, exponent = np.zeros(degree + 1), np.zeros(degree + 1), np.zeros(degree + 1, int)
    sectoral, sectoral_exponent = 1.0, 0
    for n in range(degree + 1):
        m = np.arange(n)
        if n:
            a = np.sqrt((4.0 * n * n - 1) / (n * n - m * m))
            b = np.sqrt((2 * n + 1) * ((n - 1.0) ** 2 - m * m) / (abs(2 * n - 3) * (n * n - m * m)))
            now[:n], before[:n] = a * t * now[:n] - b * before[:n], now[:n].copy()
            sectoral, shift = np.frexp(sectoral * u * np.sqrt((2 * n + 1) / (2 * n) * (2 if n == 1 else 1)))
            sectoral_exponent += shift
        now[n], exponent[n] = sectoral, sectoral_exponent
        shift = np.frexp(np.maximum(abs(now), abs(before)))[1]
        now, before, exponent = np.ldexp(now, -shift), np.ldexp(before, -shift), exponent + shift
        table[n] = np.ldexp(now, exponent)
    return table


def point_mass_model(degree, lat, lon, depth_ratio):
    n, m = np.ogrid[: degree + 1, : degree + 1]
    common = legendre_table(degree, lat) * depth_ratio**n / (2 * n + 1)
    angle = np.radians(m * lon % 360)
    return gravapp.Model(common * np.cos(angle), common * np.sin(angle), gm=GM, radius=RADIUS)


def local_axes(lat, lon):
    lat, lon = np.radians(np.broadcast_arrays(lat, lon))
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    west = np.array([np.sin(lon), -np.cos(lon), 0 * lon])
    return np.array([np.cross(west, up, axis=0), west, up])


def point_mass_field(mass, lat, lon, radius, frame="nwu"):
    """GM/l and its derivatives, for mass = (lat, lon, depth_ratio)."""
    axes = local_axes(lat, lon)
    offset = (radius * axes[2]).T - RADIUS * mass[2] * local_axes(*mass[:2])[2]
    north, west, up = (np.sum(offset.T * axis, axis=0) for axis in axes)
    along = {"nwu": (north, west, up), "enu": (-west, north, up), "neu": (north, -west, up), "ecef": offset.T}
    d = dict(zip("xyz", along[frame], strict=True))
    length = np.sqrt(north**2 + west**2 + up**2)
    field = {"V": GM / length}
    for name in COMPONENTS[1:]:
        product = np.prod([d[axis] for axis in name], axis=0)
        if len(name) == 1:
            value = -product / length**3
        elif len(name) == 2:
            value = 3 * product / length**5 - (name[0] == name[1]) / length**3
        else:
            i, j, k = name
            value = -15 * product / length**7 + 3 * ((i == j) * d[k] + (i == k) * d[j] + (j == k) * d[i]) / length**5
        field["V" + name] = GM * value
    return field


def gfc_text(model, degree, **keywords):
    header = {"modelname": "sample", "earth_gravity_constant": f"{model.gm:.10e}", "radius": model.radius}
    header |= {"max_degree": degree, "errors": "formal", "tide_system": "tide_free", **keywords}
    lines = [f"{key:24}{value}" for key, value in header.items() if value is not None] + ["end_of_head ====="]
    for n in range(degree + 1):
        for m in range(n + 1):
            lines.append(f"gfc {n:4}{m:5} {model.c[n, m]: .16e} {model.s[n, m]: .16e} 1.0000e-11 2.0000e-11")
    return "\n".join(lines) + "\n"
