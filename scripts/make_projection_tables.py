"""Have cartopy fill resources/projections.npz, the tables in which the window's projections interpolate."""

import numpy as np

from gravapp.drawing.maps.projections import PROJECTIONS, Coordinates, Cylindrical, Place, Polar, Projection
from gravapp.drawing.maps.projections.base import KNOTS, TABLES
from gravapp.drawing.maps.projections.radial import Radial

_LEAST_STRETCH = 1e-9  # where the meridians meet in a point; x is divided by it
_INFINITY = 1e5  # Mercator's y at the pole, as a number that can be interpolated


def _project(projection: Projection, lat: np.ndarray, lon: np.ndarray, centre: Place) -> Coordinates:
    crs = projection.crs(centre)
    x, y, _ = crs.transform_points(crs.as_geodetic(), lon, lat).T / projection.crs_units
    return x, y


def _parallels(projection: Cylindrical) -> np.ndarray:
    """y, and x per degree of longitude, from the equator to the north pole."""
    stretch, y = _project(projection, 90 * KNOTS, np.ones_like(KNOTS), centre=(0, 0))
    if projection.highest_latitude < 90:
        stretch[-1] = stretch[-2]
        y[-1] = _INFINITY
    y[0] = 0  # PROJ's Robinson misses it by a rounding error
    return np.array([np.maximum.accumulate(y), np.maximum(stretch, _LEAST_STRETCH)])


def _radii(projection: Radial) -> np.ndarray:
    """Along a meridian from the pole, or along the equator from a centre on it."""
    distance = projection.farthest * KNOTS
    zeros = np.zeros_like(distance)
    if isinstance(projection, Polar):
        x, y = _project(projection, projection.sign * (90 - distance), zeros, centre=(0, 0))
    else:
        x, y = _project(projection, zeros, distance, centre=(0, 0))
    radii = np.hypot(x, y)
    radii[0] = 0
    return np.maximum.accumulate(radii)


def main() -> None:
    tables: dict[str, np.ndarray] = {}
    for name, projection in PROJECTIONS.items():
        if isinstance(projection, Cylindrical):
            tables[name] = _parallels(projection)
        elif isinstance(projection, Radial):
            tables[name] = _radii(projection)
    assert all(np.isfinite(table).all() for table in tables.values())
    np.savez_compressed(TABLES, allow_pickle=False, **tables)


if __name__ == "__main__":
    main()
