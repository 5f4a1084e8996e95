"""Values that are given at the nodes of an evenly spaced grid, seen through a viewport."""

import numpy as np

from gravapp.engine.geodesy.places import Grid
from gravapp.engine.geodesy.spacing import mean_step

from .sampling import Sampling


def nodes_in_view(grid: Grid, sampling: Sampling) -> np.ndarray:
    """In the shape of the grid."""
    bounds = sampling.bounds
    margin = 2 * sampling.viewport.scale
    rows = np.flatnonzero((grid.lats >= bounds.south - margin) & (grid.lats <= bounds.north + margin))
    in_view = np.zeros(grid.shape, bool)
    in_view[rows] = sampling.viewport.shows(*np.meshgrid(grid.lats[rows], grid.lons, indexing="ij"))
    return in_view


def pixel_means(values: np.ndarray, lats: np.ndarray, lons: np.ndarray, sampling: Sampling) -> np.ndarray:
    """For each pixel, the mean of the nodes under it; or where they are wider apart, a value between them.

    Both axes rise. Off the grid it is NaN.
    """
    if is_finer_than_pixels(lats, lons, sampling):
        rows = _nodes_per_pixel(lats, sampling.lats)
        columns = _nodes_per_pixel(lons, sampling.lons)
        is_defined = np.isfinite(values)
        sums = _box_sums(np.where(is_defined, values, 0.0), rows, columns)
        counts = _box_sums(is_defined.astype(float), rows, columns)
        values = np.divide(sums, counts, out=np.full(values.shape, np.nan), where=is_defined)
    return sampling.onto(lats, lons).to_pixels(values)


def is_finer_than_pixels(lats: np.ndarray, lons: np.ndarray, sampling: Sampling) -> bool:
    return max(_nodes_per_pixel(lats, sampling.lats), _nodes_per_pixel(lons, sampling.lons)) > 1


def _nodes_per_pixel(nodes: np.ndarray, pixels: np.ndarray) -> float:
    return mean_step(pixels) / abs(nodes[1] - nodes[0])


def _box_sums(values: np.ndarray, rows: float, columns: float) -> np.ndarray:
    from scipy.ndimage import convolve1d

    for axis, width in enumerate((rows, columns)):
        if width > 1:
            reach = int(min(np.ceil(width / 2 - 0.5), values.shape[axis]))
            # The share of each node's cell that lies within the box.
            shares = np.clip(width / 2 + 0.5 - abs(np.arange(-reach, reach + 1)), 0, 1)
            values = convolve1d(values, shares, axis=axis, mode="constant")
    return values
