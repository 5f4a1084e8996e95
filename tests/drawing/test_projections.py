"""Viewports agree with cartopy, a view gets a fitting projection, and the place under the mouse stays there."""

import numpy as np
import pyproj
import pytest

from gravapp.drawing.maps import raster
from gravapp.drawing.maps.dragging import Stage, moved
from gravapp.drawing.maps.navigation import carried_over
from gravapp.drawing.maps.projections import DEGREES, PROJECTIONS
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.engine.geodesy.region import WORLD, Region

PROJ = {
    "equal_earth": "+proj=eqearth",
    "robinson": "+proj=robin",
    "mollweide": "+proj=moll",
    "plate_carree": "+proj=eqc",
    "mercator": "+proj=merc",
    "lambert_conformal": "+proj=lcc +lat_0=25 +lat_1=25",
    "lambert_azimuthal": "+proj=laea +lat_0=25",
    "stereographic": "+proj=stere +lat_0=25",
    "north_polar": "+proj=stere +lat_0=90",
    "south_polar": "+proj=stere +lat_0=-90",
    "globe": "+proj=ortho +lat_0=25",
}
VIEWS = [WORLD, Region(150, -140, -60, -20), Camera(88, 179, 8), Camera(-84, -179, 3), Camera(47.3, 11.2, 0.1)]
AUTO = Stage("auto", None, 900, 480)


@pytest.mark.parametrize("name", PROJECTIONS)
def test_each_name_means_its_projection(name):
    rng = np.random.default_rng(0)
    sign = -1 if name == "south_polar" else 1
    lat = sign * rng.uniform(1, 84, 200)
    lon = rng.uniform(-20, 100, 200)
    x, y = pyproj.Proj(f"{PROJ[name]} +lon_0=40 +R={DEGREES}")(lon, lat)
    assert np.allclose(PROJECTIONS[name].forward(lat, lon, (25, 40)), (x, y), atol=2e-3)
    assert np.allclose(PROJECTIONS[name].inverse(x, y, (25, 40)), (lat, lon), atol=5e-3)


def pixels_by_cartopy(viewport, lat, lon):
    crs = viewport.crs()
    x, y, _ = crs.transform_points(crs.as_geodetic(), lon, lat).T
    left, right, bottom, top = viewport.crs_extent()
    return (x - left) / (right - left) * viewport.width, (top - y) / (top - bottom) * viewport.height


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("name", [*PROJECTIONS, "auto"])
def test_pixels_lie_where_cartopy_puts_them(name, view):
    """Every pixel on the edge of the map is tried, so limbs and seams are, and a mesh over the rest."""
    viewport = fit(name, view, 600, 400, meridian=-30 if view == WORLD else None)
    lat, lon = np.broadcast_arrays(*viewport.to_sphere(*viewport.pixel_centres()))
    on_map = np.pad(~np.isnan(lon), 1)
    is_tried = ~(on_map[:-2, 1:-1] & on_map[2:, 1:-1] & on_map[1:-1, :-2] & on_map[1:-1, 2:])
    is_tried[::7, ::7] = True
    is_tried.flat[np.argsort(-abs(lat), axis=None)[:200]] = True
    rows, columns = np.nonzero(is_tried & ~np.isnan(lon))
    lat = lat[rows, columns]
    lon = lon[rows, columns]
    expected = pixels_by_cartopy(viewport, lat, lon)
    assert len(rows) > 500
    np.testing.assert_allclose((columns + 0.5, rows + 0.5), expected, atol=0.1, rtol=0)
    np.testing.assert_allclose(viewport.to_pixels(lat, lon), expected, atol=0.1, rtol=0)


@pytest.mark.parametrize("name", [name for name in PROJECTIONS if name != "mercator"])
def test_the_pole_lies_where_cartopy_puts_it(name):
    pole = np.array([-90.0 if name == "south_polar" else 90.0])
    viewport = fit(name, Camera(0.98 * pole[0], 10, 20), 600, 400)
    lon = np.array([12.0])
    np.testing.assert_allclose(viewport.to_pixels(pole, lon), pixels_by_cartopy(viewport, pole, lon), atol=0.1, rtol=0)


def test_the_kernels_arctangent_is_numpys():
    vectors = np.random.default_rng(0).normal(size=(3, 2000))
    east, up, depth = np.hstack([vectors / np.linalg.norm(vectors, axis=0), np.eye(3), -np.eye(3)[:, [0, 2]]])
    lat = np.empty_like(east)
    lon = np.empty_like(east)
    raster.turn(east, up, depth, 0.0, lat, lon)
    np.testing.assert_allclose(lat, np.degrees(np.arctan2(up, np.hypot(east, depth))), atol=1e-10, rtol=0)
    np.testing.assert_allclose(np.exp(1j * np.radians(lon)), np.exp(1j * np.arctan2(east, depth + 0.0)), atol=1e-11)


@pytest.mark.parametrize(
    ("region", "name"),
    [
        (WORLD, "equal_earth"),
        (Region(-180, 180, 60, 90), "north_polar"),
        (Region(-180, 180, -90, -89), "south_polar"),
        (Region(-30, 30, 84, 87), "north_polar"),
        (Region(-15, 45, 33, 72), "lambert_conformal"),
        (Region(170, -170, -40, -12), "lambert_conformal"),
        (Region(-25, 60, -38, 40), "lambert_azimuthal"),
        (Region(95, 140, -11, 6), "mercator"),
        (Region(11, 12, 47, 48), "mercator"),
    ],
)
def test_a_region_gets_a_fitting_projection(region, name):
    assert fit("auto", region, 800, 600).projection.name == name


def skew_at(viewport, column, row):
    """The ratio of the axes of the ellipse that a small circle on the map stands for."""
    lat, lon = np.radians(viewport.to_sphere(column + np.array([0, 1, 0]), row + np.array([0, 0, 1])))
    first, *others = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]).T
    longest, shortest = np.linalg.svd(np.array(others) - first, compute_uv=False)
    return longest / shortest


@pytest.mark.parametrize("place", [(28, 87), (-35, -70), (64, -150), (-80, 100), (88, -40)])
def test_zooming_in_from_the_world_holds_the_place_and_ends_unskewed(place):
    viewport = AUTO.viewport(Camera(place[0], place[1] - 50, 100.1 * 1.3))
    mouse = np.array(viewport.to_pixels(*place))
    for _ in range(40):
        place = viewport.place_at(*mouse)
        viewport = AUTO.viewport(moved(viewport, mouse, mouse, 1.4, AUTO))
        assert viewport.to_pixels(*place) == pytest.approx(tuple(mouse), abs=0.01)
        assert skew_at(viewport, 5, 5) < 1.01


@pytest.mark.parametrize("name", [*PROJECTIONS, "auto"])
@pytest.mark.parametrize("meridian", [None, 30])
def test_a_dragged_place_follows_the_mouse(name, meridian):
    stage = Stage(name, meridian, 900, 480)
    viewport = stage.viewport(Camera(-48 if name == "south_polar" else 48, 10, 15))
    place = viewport.place_at(700, 100)
    viewport = stage.viewport(moved(viewport, (700, 100), (250, 380), 1.2, stage))
    assert viewport.to_pixels(*place) == pytest.approx((250, 380), abs=0.5)


@pytest.mark.parametrize("span", [5, 30])
def test_dragging_past_the_pole_is_smooth_and_ends_with_north_up(span):
    viewport = AUTO.viewport(Camera(50, 0, span))
    corners = (np.array([250, 650, 250, 650]), np.array([100, 100, 380, 380]))
    names = []
    # Over the pole, and on to the other side of the Earth.
    for destination in ((89.5, 60), (45, 150)):
        for _ in range(1000):
            way = np.array(viewport.to_pixels(*destination)) - (450, 240)
            if np.hypot(*way) < 8:
                break
            places = viewport.to_sphere(*corners)
            viewport = AUTO.viewport(moved(viewport, (450, 240), (450, 240) - 8 * way / np.hypot(*way), 1.0, AUTO))
            columns, rows = viewport.to_pixels(*places)
            assert np.hypot(columns - corners[0], rows - corners[1]).max() < 40
        names.append(viewport.projection.name)
    assert names == ["north_polar", "stereographic"]


@pytest.mark.parametrize("name", [*PROJECTIONS, "auto"])
def test_no_gesture_loses_the_map(name):
    rng = np.random.default_rng(1)
    stage = Stage(name, None, 900, 480)
    viewport = stage.viewport(WORLD)
    for _ in range(60):
        grabbed, dropped = rng.uniform(-100, 1000, (2, 2))
        camera = moved(viewport, grabbed, dropped, rng.choice([0.3, 1, 2.5]), stage)
        viewport = stage.viewport(camera)
        assert abs(camera.lat) <= 90
        assert abs(camera.lon) <= 180
        assert np.isfinite([viewport.x, viewport.y, viewport.scale]).all()


def test_the_central_meridian_is_the_chosen_one_unless_a_region_needs_its_own():
    pacific = fit("auto", WORLD, 800, 600, meridian=150)
    assert pacific.place_at(pacific.width / 2, pacific.height / 2) == pytest.approx((0, 150))
    assert pacific.width == 800
    assert fit("auto", Region(4, 18, 42, 50), 800, 600, meridian=150).central_meridian == 11


def test_a_change_of_projection_keeps_the_size_of_things():
    camera = Camera(60, 10, 4)
    in_mercator = carried_over(camera, Region(2, 18, 58, 62), "auto", "mercator")
    assert fit("mercator", in_mercator, 800, 400).ground_scale == pytest.approx(0.01, rel=0.01)
