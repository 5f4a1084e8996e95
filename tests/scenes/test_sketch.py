"""The map that needs no kernels, held to the kernels that it stands in for."""

import numpy as np
import pytest

import gravapp
from gravapp.drawing.maps import plain_raster, raster
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.numerics.jit import NeedsCompiler, without_compiler
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.page import Scene
from gravapp.scenes.starting.sketch import FINE, ROUGH, sketch
from gravapp.scenes.state import ModelSource, ViewState
from gravapp.scenes.tabs import map as map_tab

EGM96 = ViewState().edited(field={"model": ModelSource("EGM96")})
ALL_ORDERS = ["V", "Tx", "Ty", "Tz", "Txx", "Txy", "Tyz", "Tzz", "Txxx", "Txyz", "Tyyy", "Tzzz", "gravity", "geoid"]


def scene_of(model, **changes):
    return Scene(EGM96.edited(**changes), model, 500, 360)


@pytest.mark.parametrize("nmax", [0, 1, 7, 8, 61])
@pytest.mark.parametrize("height", [0.0, 250e3])
def test_plain_numpy_sums_as_the_tuned_kernel_does(egm96, nmax, height):
    grid = gravapp.Grid.geodetic([-80.0, -33.3, 0.0, 12.0, 33.3, 80.0], [-179.0, -20.0, 0.0, 3.0, 200.0], height)
    expected = gravapp.synthesize(egm96, ALL_ORDERS, grid, nmax=nmax, zero_degree=True)
    with without_compiler({}):
        found = gravapp.synthesize(egm96, ALL_ORDERS, grid, nmax=nmax, zero_degree=True, threads=1)
    for name in ALL_ORDERS:
        np.testing.assert_allclose(found[name], expected[name], rtol=0, atol=1e-10 * abs(expected[name]).max() + 1e-28)


def test_plain_numpy_is_right_to_the_eye_on_the_poles(egm96):
    grid = gravapp.Grid.geodetic([-90.0, -89.0, 89.0, 90.0], np.arange(0.0, 360.0, 30.0))
    expected = gravapp.synthesize(egm96, ALL_ORDERS, grid, nmax=FINE.degree)
    with without_compiler({}):
        found = gravapp.synthesize(egm96, ALL_ORDERS, grid, nmax=FINE.degree, threads=1)
    for name in ALL_ORDERS:
        np.testing.assert_allclose(found[name], expected[name], rtol=0, atol=0.02 * np.ptp(expected[name]))


def test_a_kernel_without_a_stand_in_is_not_compiled():
    with without_compiler({}), pytest.raises(NeedsCompiler, match=r"raster\.resample"):
        raster.resample(np.ones((2, 2)), np.zeros((1, 1)), np.zeros((1, 1)), np.empty((1, 1)))


def rough_field(rng, shape):
    field = rng.normal(size=shape)
    field[rng.random(shape) < 0.05] = np.nan
    return field


@pytest.mark.parametrize("rows_shape", [(30, 1), (30, 40)])
def test_resampling(rows_shape):
    rng = np.random.default_rng(1)
    grid = rough_field(rng, (9, 12))
    rows = rng.uniform(0, 8, rows_shape).round(1)
    rows[:3] = [[0], [4], [8]]
    columns = rng.uniform(0, 11, (30, 40))
    columns[::7, ::3] = np.nan
    expected, found = np.empty((2, 30, 40))
    raster.resample(grid, rows, columns, expected)
    plain_raster.resample(grid, rows, columns, found)
    np.testing.assert_allclose(found, expected, atol=1e-14)


@pytest.mark.parametrize("relief", [0.0, 0.7])
def test_colouring(relief):
    rng = np.random.default_rng(2)
    values = rough_field(rng, (30, 40))
    inside = np.isfinite(values) | (rng.random(values.shape) < 0.5)
    arguments = (values, rough_field(rng, values.shape), inside, rng.uniform(0, 255, (256, 3)), -1.5, 1.0, relief)
    expected, found = np.empty((2, 30, 40, 4), np.uint8)
    raster.colour(*arguments, expected)
    plain_raster.colour(*arguments, found)
    np.testing.assert_allclose(found.astype(int), expected, atol=1)


@pytest.mark.parametrize("width", [0.6, 1.0, 8.0])
def test_stroking(width):
    rng = np.random.default_rng(3)
    x = np.array([*rng.uniform(-30, 90, 12), np.nan, 5, 5, np.nan, 20, 20, np.nan, -1e6, 1e6])
    y = np.array([*rng.uniform(-30, 70, 12), np.nan, 7, 7, np.nan, -9, 99, np.nan, 31, 31])
    blank = np.full((40, 60, 4), 255, np.uint8)
    blank[:, :9, 3] = 0
    expected = blank.copy()
    found = blank.copy()
    ink = np.array([10.0, 60.0, 110.0, 215.0])
    raster.stroke(x, y, width, ink, expected)
    plain_raster.stroke(x, y, width, ink, found)
    assert (expected != blank).any(axis=2).sum() > 100
    np.testing.assert_allclose(found.astype(int), expected, atol=2)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"field": {"quantity": "gravity_anomaly"}, "map": {"projection": "robinson"}},
        {"field": {"quantity": "Txy", "nmin": 20}, "map": {"projection": "north_polar", "view": Camera(90, 0, 60)}},
        {"field": {"quantity": "xi", "surface": "sphere"}, "map": {"projection": "globe", "view": Camera(10, 20, 150)}},
        {"map": {"view": Camera(28, 87, 15), "limits": (-70.0, 0.0)}, "style": {"scale": "stepped"}},
    ],
)
def test_a_sketch_is_the_map_that_its_labels_say(egm96, changes):
    scene = scene_of(egm96, **changes)
    page = sketch(scene, FINE, Run())
    (drawn,) = page.panels
    surface = "sphere" if scene.state.field.on_sphere else "ellipsoid"
    band = {"nmax": FINE.degree, "taper": FINE.taper}
    as_labelled = scene.state.edited(field={**band, "surface": surface, "cut_choice": "hard"})
    (exact,) = map_tab.build(Scene(as_labelled, egm96, scene.width, scene.height), Run()).panels
    assert page.is_preview and page.state == scene.state
    assert drawn.legend.title == f"{exact.legend.title} (preview)"
    assert drawn.legend.subtitle == exact.legend.subtitle and str(FINE.degree) in drawn.legend.subtitle
    np.testing.assert_allclose(drawn.values, exact.values, atol=0.02 * np.nanstd(exact.values))
    assert abs(drawn.image.astype(int) - exact.image).mean() < 1


def test_a_rough_sketch_shows_the_same_geoid_in_fewer_pixels(egm96):
    (rough,) = sketch(scene_of(egm96), ROUGH, Run()).panels
    (fine,) = sketch(scene_of(egm96), FINE, Run()).panels
    assert rough.viewport.width == pytest.approx(fine.viewport.width / 2, abs=1)
    assert rough.value_at(4.7, 78.8) == pytest.approx(-107, abs=3)  # EGM96's lowest, south of India


def test_the_exact_map_never_takes_a_sketchs_values():
    mars = gravapp.load_model("GMM-3")  # all its degrees fit in a sketch
    changes = {"field": {"quantity": "Txy", "surface": "sphere", "cut_choice": "hard"}}
    scene = scene_of(mars, **changes, map={"projection": "north_polar", "view": Camera(90, 0, 1e-3)})
    (sketched,) = sketch(scene, FINE, Run()).panels
    (exact,) = map_tab.build(scene, Run()).panels
    assert not np.allclose(exact.values, sketched.values, rtol=1e-6, atol=0, equal_nan=True)


@pytest.mark.parametrize(
    "changes",
    [
        {"field": {"nmin": 200}},
        {"field": {"quantity": "bouguer_anomaly"}},
        {"map": {"sheet": 2}},
        {"field": {"smoothing": -1.0}},
    ],
)
def test_what_cannot_be_sketched_waits_for_the_exact_map(egm96, changes):
    assert sketch(scene_of(egm96, **changes), FINE, Run()) is None
