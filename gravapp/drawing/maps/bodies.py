"""Which body a map shows: whose names go on it, and how long its degrees are."""

from typing import NamedTuple

from gravapp.engine.models.model import GravityModel


class MappedBody(NamedTuple):
    name: str
    radius: float | None  # metres


class _Size(NamedTuple):
    gm: float  # m³/s²
    mean_radius: float  # metres


_SIZES = {
    "earth": _Size(3.986e14, 6371.0e3),
    "moon": _Size(4.903e12, 1737.4e3),
    "mars": _Size(4.283e13, 3389.5e3),
    "venus": _Size(3.249e14, 6051.8e3),
    "mercury": _Size(2.203e13, 2439.4e3),
    "ceres": _Size(6.263e10, 469.7e3),
    "vesta": _Size(1.729e10, 261.4e3),
    "io": _Size(5.960e12, 1821.5e3),
    "europa": _Size(3.203e12, 1560.8e3),
    "ganymede": _Size(9.888e12, 2631.2e3),
    "callisto": _Size(7.179e12, 2410.3e3),
    "titan": _Size(8.978e12, 2574.8e3),
    "enceladus": _Size(7.211e9, 252.1e3),
}
_MASS_TOLERANCE = 0.01
_RADIUS_TOLERANCE = 0.12  # a model's reference sphere may enclose the body


def body_of(model: GravityModel) -> MappedBody:
    """The smaller bodies, which models count as unknown, are told by their mass and size."""
    if model.body in _SIZES:
        return as_mapped(model.body)
    for name, size in _SIZES.items():
        has_its_mass = abs(model.gm / size.gm - 1) < _MASS_TOLERANCE
        if has_its_mass and abs(model.radius / size.mean_radius - 1) < _RADIUS_TOLERANCE:
            return as_mapped(name)
    return MappedBody("unknown", model.radius)


def as_mapped(body: MappedBody | str | None) -> MappedBody:
    """For data that come with no model, and so with a body's name at most."""
    if isinstance(body, MappedBody):
        return body
    if body in _SIZES:
        return MappedBody(body, _SIZES[body].mean_radius)
    return MappedBody("unknown", None)
