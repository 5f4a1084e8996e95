"""A refined page has the field's own statistics, and the means over its pixels."""

from dataclasses import replace

import numpy as np
import pytest

import gravapp
from gravapp import Grid, Points, synthesize
from gravapp.drawing.maps.viewport import Camera
from gravapp.drawing.panels import Approximate
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.scenes import fields, layers
from gravapp.scenes.page import Scene
from gravapp.scenes.state import ModelSource, ViewState
from gravapp.scenes.tabs import map as map_tab
from gravapp.scenes.tabs import poles as poles_tab
from gravapp.scenes.terrains import TerrainSource

EOTVOS = 1e-9
HIMALAYA = Region(70, 100, 20, 40)
PLAIN = ViewState().edited(field={"quantity": "Tzz", "surface": "ellipsoid", "cut_choice": "hard"})


@pytest.fixture(autouse=True)
def nothing_kept():
    for cache in (fields.recent, fields.mosaics, layers.surveys):
        cache.clear()


def refined(model, tab=map_tab, size=(300, 260), **changes):
    return tab.build(Scene(PLAIN.edited(**changes), model, *size), Run()).refined(Run())


def tzz_at(model, lat, lon, **settings):
    return synthesize(model, "Tzz", Points.geodetic(lat, lon), **settings)["Tzz"] / EOTVOS


def test_statistics_do_not_depend_on_the_size_or_the_projection(egm96):
    small = refined(egm96, size=(150, 170), map={"view": HIMALAYA}).panels[0]
    large = refined(egm96, size=(500, 400), map={"view": HIMALAYA, "projection": "plate_carree"}).panels[0]
    dense = synthesize(egm96, "Tzz", Grid.geodetic(*HIMALAYA.axes(0.02, 0.02)))["Tzz"] / EOTVOS
    assert small.statistics == large.statistics
    assert small.statistics[:2] == pytest.approx((dense.min(), dense.max()), rel=1e-3)
    assert np.nanmax(small.values) < 0.95 * dense.max()
    assert tzz_at(egm96, *small.extremes.highest) == pytest.approx(small.statistics.maximum, rel=1e-9)
    assert "≈" not in small.summary()


def test_the_first_page_is_approximate_and_a_new_look_keeps_the_refinement(egm96):
    scene = Scene(PLAIN.edited(map={"view": HIMALAYA}), egm96, 300, 260)
    first = map_tab.build(scene, Run())
    assert "min ≈" in first.panels[0].summary()
    assert "mean over" not in first.caption
    page = first.refined(Run())
    assert page.refine is None
    assert "Each pixel shows the mean over its area." in page.caption
    recoloured = map_tab.build(replace(scene, state=scene.state.edited(style={"scale": "stepped"})), Run())
    assert recoloured.refine is None
    assert recoloured.panels[0].statistics == page.panels[0].statistics


@pytest.mark.parametrize(
    ("projection", "view"),
    [
        ("equal_earth", Region(-180, 180, -90, 90)),
        ("globe", Camera(50, 170, 180)),
        ("north_polar", Region(-180, 180, 30, 90)),
        ("mercator", Camera(-20, -175, 140)),
    ],
)
def test_pixels_hold_the_means_over_their_areas(egm96, projection, view):
    band = {"nmin": 60, "nmax": 120}
    page = refined(egm96, size=(170, 190), field=band, map={"projection": projection, "view": view})
    picture = page.panels[0]
    viewport = picture.viewport
    rows, columns = (index[::97] for index in np.nonzero(np.isfinite(picture.values)))
    # The middle of a polar map is the pole.
    rows = np.append(rows, viewport.height // 2)
    columns = np.append(columns, viewport.width // 2)
    within = (np.arange(12) + 0.5) / 12
    x, y = np.broadcast_arrays(columns[:, None, None] + within, rows[:, None, None] + within[:, None])
    lat, lon = np.broadcast_arrays(*viewport.to_sphere(x, y))
    areas = np.broadcast_to(viewport.projection.area(*viewport.to_plane(x, y), viewport.centre), x.shape)
    is_regular = ~np.isnan(lon).any(axis=(1, 2)) & (areas.max(axis=(1, 2)) < 1.1 * areas.min(axis=(1, 2)))
    values = tzz_at(egm96, lat[is_regular], lon[is_regular], **band)
    expected = np.average(values, weights=areas[is_regular], axis=(1, 2))
    errors = picture.values[rows, columns][is_regular] - expected
    assert picture.is_averaged
    assert len(errors) > 20
    assert errors.std() < 0.02 * values.std()
    assert (values[:, 6, 6] - expected).std() > 0.1 * values.std()


def test_a_free_view_counts_only_what_it_shows(egm96):
    picture = refined(egm96, map={"projection": "globe", "view": Camera(0, -100, 180)}, field={"nmax": 60}).panels[0]
    lats, lons = Region(-190, -10, -90, 90).axes(0.2, 0.2)
    visible = synthesize(egm96, "Tzz", Grid.geodetic(lats, lons), nmax=60)["Tzz"] / EOTVOS
    assert picture.statistics[:2] == pytest.approx((visible.min(), visible.max()), rel=2e-3)


def test_a_turned_globe_has_no_more_speckle_than_its_means(egm96):
    def globe(lat, lon):
        state = PLAIN.edited(map={"projection": "globe", "view": Camera(lat, lon, 180)})
        return map_tab.build(Scene(state, egm96, 120, 130), Run())

    def speckle(picture):
        return np.nanstd(np.diff(picture.values))

    sampled = globe(20, 150).panels[0]
    globe(0, 0).refined(Run())
    page = globe(20, 150)
    turned = page.panels[0]
    means = page.refined(Run()).panels[0]
    assert not turned.is_exact
    assert speckle(turned) < min(speckle(means), 0.8 * speckle(sampled))
    assert np.nanstd(turned.values - means.values) < 0.6 * np.nanstd(sampled.values - means.values)


def test_a_sheet_and_its_table_are_exact_on_both_caps(egm96):
    scene = Scene(PLAIN.edited(field={"nmax": 40}, poles={"sheet": 2}), egm96, 600, 500)
    first = poles_tab.build(scene, Run())
    page = first.refined(Run())
    assert isinstance(first.table.rows[0][1], Approximate)
    assert not any(isinstance(cell, Approximate) for row in page.table.rows for cell in row)
    label, minimum, maximum, *_ = page.table.rows[-1]
    cap = Grid.geodetic(*Region(-180, 180, -90, -80).axes(0.25, 0.05))
    dense = synthesize(egm96, "Tzz", cap, nmax=40)["Tzz"] / EOTVOS
    assert label == "Tzz S"
    assert (minimum, maximum) == pytest.approx((dense.min(), dense.max()), rel=3e-4)


def test_the_rounding_between_two_methods_stays_approximate(egm96):
    page = refined(egm96, poles_tab, field={"nmax": 20}, poles={"versus": "pines"})
    assert page.refine is None
    assert not any(picture.is_exact or picture.is_averaged for picture in page.panels)


def test_a_difference_and_models_side_by_side(egm96):
    other = gravapp.load_model("EGM2008-720")
    box = Region(80, 90, 25, 32)
    difference = other - egm96
    picture = refined(difference, map={"view": box}).panels[0]
    dense = synthesize(difference, "Tzz", Grid.geodetic(*box.axes(0.01, 0.01)))["Tzz"] / EOTVOS
    assert picture.statistics[:2] == pytest.approx((dense.min(), dense.max()), rel=1e-3)

    state = PLAIN.edited(
        field={"other": ModelSource("EGM96"), "side_by_side": True}, map={"view": box}, style={"scale": "equalised"}
    )
    page = map_tab.build(Scene(state, difference, 500, 260, compared=(other, egm96)), Run()).refined(Run())
    both = np.array([picture.values for picture in page.panels])
    assert [picture.is_exact for picture in page.panels] == [True, True]
    assert {picture.limits for picture in page.panels} == {(np.nanmin(both), np.nanmax(both))}


def test_a_small_fine_terrain_is_searched_only_where_it_lies(egm96, tmp_path):
    lats, lons = np.meshgrid(46 + np.arange(21) / 1200, 8 + np.arange(21) / 1200, indexing="ij")
    heights = np.full(lats.shape, 1000.0)
    heights[7, 13] = 1234.0
    path = tmp_path / "hill.xyz"
    np.savetxt(path, np.column_stack([lons.ravel(), lats.ravel(), heights.ravel()]), header="lon lat height")
    field = {"quantity": "elevation", "terrain": TerrainSource(str(path), unit="m")}
    picture = refined(egm96, field=field).panels[0]
    assert picture.is_exact
    assert picture.statistics[:2] == pytest.approx((1000, 1234), abs=0.05)
    assert picture.extremes.highest == pytest.approx((lats[7, 13], lons[7, 13]), abs=1e-6)


def test_a_preview_holds_no_degree_finer_than_its_pixels():
    previews = []
    state = PLAIN.edited(field={"quantity": "Txxx"})
    map_tab.build(Scene(state, gravapp.load_model("EGM2008-720"), 1000, 700, preview=previews.append), Run())
    (picture,) = previews[0].panels
    assert f"0–{round(180 / picture.viewport.ground_scale)}" in picture.legend.subtitle
    assert previews[0].refine is None


def test_a_pan_at_a_high_degree_sums_only_the_new_rows(egm96, monkeypatch):
    monkeypatch.setattr(fields, "_LOWEST_MOSAIC_DEGREE", 360)
    summed_rows = []
    run_synthesis = fields.run_synthesis

    def counting(model, names, grid, settings, run):
        summed_rows.append(len(grid.lats))
        return run_synthesis(model, names, grid, settings, run)

    monkeypatch.setattr(fields, "run_synthesis", counting)
    for view in (Camera(30, 175, 40), Camera(30, -175, 40), Camera(38, -175, 40)):
        state = PLAIN.edited(field={"cut_choice": "auto"}, map={"projection": "equal_earth", "view": view})
        picture = map_tab.build(Scene(state, egm96, 700, 600), Run()).panels[0]
    first, after_pan = summed_rows
    assert first < picture.viewport.height / 2
    assert after_pan < first / 3
    rows, columns = (index[::1999] for index in np.nonzero(np.isfinite(picture.values)))
    lat, lon = picture.viewport.to_sphere(columns + 0.5, rows + 0.5)
    expected = tzz_at(egm96, lat, lon, cut=state.field.settings(egm96).cut)
    assert picture.values[rows, columns] == pytest.approx(expected, abs=np.ptp(picture.limits) / 256)
