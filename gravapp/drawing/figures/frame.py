"""cartopy's axes for a viewport, framed by the outline of what it shows.

Nothing here asks cartopy for a feature or a coastline, which it would download.
"""

import numpy as np
import shapely
from cartopy.mpl.geoaxes import GeoAxes
from contourpy import LineType, contour_generator
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import Viewport

from .sheet import RULE, Box, Sheet

_HALVINGS = 7  # of a pixel
_TOLERANCE = 0.05  # pixels


def framed_axes(sheet: Sheet, viewport: Viewport, frame: Box, rings: list[np.ndarray]) -> tuple[GeoAxes, Transform]:
    """With the transform that places the viewport's pixels on them."""
    axes = GeoAxes(sheet.figure, sheet.rectangle(frame), projection=viewport.crs(), label="map")
    sheet.figure.add_axes(axes)
    left, right, bottom, top = viewport.crs_extent()
    axes.set_xlim(left, right)
    axes.set_ylim(bottom, top)
    to_plane = Affine2D().scale((right - left) / viewport.width, (bottom - top) / viewport.height).translate(left, top)
    paths = [Path(to_plane.transform(ring), closed=True) for ring in rings]
    axes.set_boundary(Path.make_compound_path(*paths))
    axes.spines["geo"].set(linewidth=sheet.points(RULE), joinstyle="miter")
    return axes, to_plane + axes.transData


def outline(viewport: Viewport) -> list[np.ndarray]:
    """Closed rings of columns and rows, around all that is shown.

    cartopy's own boundary is that of the whole projection, and coarse. This one also follows a region, a horizon or
    the picture's edge: it is traced between the pixels, and each point is then moved onto the true edge by bisection.
    """
    inside = np.pad(sample(viewport).inside, 1)
    tracer = contour_generator(z=inside.astype(float), line_type=LineType.Separate)
    rings = []
    for traced in tracer.lines(0.5):
        between = np.asarray(traced, float)
        before = np.floor(between + 0.25).astype(int)
        after = np.ceil(between - 0.25).astype(int)
        starts_inside = inside[before[:, 1], before[:, 0]][:, None]
        # With the padding, the pixel at index i has its centre at i − ½.
        inner = np.where(starts_inside, before, after) - 0.5
        outer = np.where(starts_inside, after, before) - 0.5
        edge = shapely.LineString(_edge_between(viewport, inner, outer))
        rings.append(shapely.get_coordinates(edge.simplify(_TOLERANCE, preserve_topology=False)))
    return rings


def _edge_between(viewport: Viewport, inner: np.ndarray, outer: np.ndarray) -> np.ndarray:
    for _ in range(_HALVINGS):
        middle = (inner + outer) / 2
        columns, rows = middle.T
        _, lon = viewport.to_sphere(columns, rows)
        in_frame = (columns >= 0) & (columns <= viewport.width) & (rows >= 0) & (rows <= viewport.height)
        is_shown = (in_frame & ~np.isnan(lon))[:, None]
        inner = np.where(is_shown, middle, inner)
        outer = np.where(is_shown, outer, middle)
    return inner
