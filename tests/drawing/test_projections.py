"""Viewports agree with the cartopy projections that they name."""

import numpy as np
import pytest

from gravapp.drawing.maps.projections import PROJECTIONS
from gravapp.drawing.maps.viewport import fit
from gravapp.engine.geodesy.region import Region


@pytest.mark.parametrize("name", PROJECTIONS)
def test_a_place_has_the_same_pixel_in_the_crs(name):
    viewport = fit(name, Region(20, 80, -40, 40), 800, 600)
    lat, lon = viewport.place_at(300, 200)
    crs = viewport.crs()
    x, y = crs.transform_point(lon, lat, crs.as_geodetic())
    left, right, bottom, top = viewport.crs_extent()
    pixel = np.array([(x - left) / (right - left) * viewport.width, (top - y) / (top - bottom) * viewport.height])
    assert pixel == pytest.approx((300, 200), abs=0.05)
