"""A pan sums only the rows that come into view, and gets the values of a fresh synthesis."""

import numpy as np
import pytest

from gravapp import Grid, synthesize
from gravapp.api.result import Result
from gravapp.drawing.maps.dragging import Stage, moved
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import Camera
from gravapp.scenes import panning


@pytest.mark.parametrize("projection", ["auto", "equal_earth", "mercator"])
@pytest.mark.parametrize("lon", [80, 179])
def test_a_pan_sums_only_the_new_rows(egm96, projection, lon):
    summed = []

    def synthesise(lats, lons):
        summed.append(len(lats))
        return synthesize(egm96, "Tzz", Grid.geodetic(lats, lons, 0), nmax=60)

    stage = Stage(projection, None, 180, 96)
    viewport = stage.viewport(Camera(25, lon, 20))
    key = object()
    new_rows = []
    for right, down in ((0, 0), (-16, 0), (0, 16), (7, -5)):
        viewport = stage.viewport(moved(viewport, (90, 48), (90 + right, 48 + down), 1.0, stage))
        lats = sample(viewport).lats
        lons = sample(viewport).lons
        expected = synthesise(lats, lons)["Tzz"]
        summed.clear()
        share = panning.missing_share(key, lats, lons)
        found = panning.on_grid(key, lats, lons, synthesise)["Tzz"]
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10 * abs(expected).max())
        assert sum(summed) == round(share * len(lats))
        new_rows.append(sum(summed))
    assert new_rows[0] >= 96
    assert new_rows[1:] == pytest.approx([0, 16, 5], abs=2)


def test_remarks_are_those_of_the_rows_in_view():
    def synthesise(lats, lons):
        warnings = ("at the pole",) if 90 in lats else ()
        return Result({"lat": np.outer(lats, np.ones_like(lons))}, {}, warnings=warnings)

    key = object()
    lons = np.arange(20.0)
    assert not panning.on_grid(key, np.arange(70.0, 81), lons, synthesise).warnings
    assert panning.on_grid(key, np.arange(80.0, 91), lons, synthesise).warnings
    assert not panning.on_grid(key, np.arange(75.0, 86), lons, synthesise).warnings
