"""A map's labels lie where their places are, and its grid serves its pixels."""

import numpy as np
import pytest

from gravapp.drawing.maps.dragging import Stage, moved
from gravapp.drawing.maps.graticule import graticule
from gravapp.drawing.maps.paths import project_path
from gravapp.drawing.maps.projections import PROJECTIONS
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.engine.geodesy.region import WORLD, Region

VIEWS = [
    ("plate_carree", Region(150, -140, -30, 20), None),
    ("equal_earth", WORLD, None),
    ("equal_earth", WORLD, 150),
    ("equal_earth", Region(150, -140, -30, 20), 0),
    ("robinson", Camera(50, 175, 40), None),
    ("mollweide", WORLD, -60),
    ("mercator", WORLD, None),
    ("lambert_conformal", Region(-15, 45, 33, 72), None),
    ("lambert_conformal", Region(170, -170, -40, -12), None),
    ("lambert_conformal", Region(-180, 180, 0, 90), None),
    ("lambert_conformal", Camera(70, 10, 70), None),
    ("lambert_azimuthal", WORLD, None),
    ("lambert_azimuthal", Region(-25, 60, -38, 40), None),
    ("auto", Camera(60, 170, 30), None),
    ("auto", Camera(10, 0, 90), None),
    ("auto", Camera(-85, 30, 30), None),
    ("auto", Camera(72, 180, 12, meridian=10), None),
    ("auto", Region(-30, 30, 84, 87), None),
    ("north_polar", Region(-180, 180, 60, 90), -45),
    ("south_polar", Region(-180, 180, -90, -60), None),
    ("globe", Camera(20, -30, 180), None),
    ("globe", Camera(-40, 170, 20), None),
]


@pytest.mark.parametrize(("projection", "view", "meridian"), VIEWS)
def test_each_label_names_the_meridian_or_parallel_it_stands_on(projection, view, meridian):
    viewport = fit(projection, view, 800, 600, meridian)
    _, labels = graticule(viewport, sample(viewport).bounds, pixel_ratio=1.0)
    letters = set()
    for label in labels:
        degrees, _, letter = label.text.partition("°")
        angle = -float(degrees) if letter in ("W", "S") else float(degrees)
        along = np.linspace(-1, 1, 40_001)
        lines = []
        if letter in "NS":
            lines.append(viewport.to_pixels(np.full_like(along, angle), viewport.central_meridian + 180 * along))
        if letter in "EW":
            sides = [angle, -angle] if angle == 180 else [angle]
            sides += [angle + 360, angle - 360]  # a meridian on the seam runs along both edges
            lines += [viewport.to_pixels(90 * along, np.full_like(along, lon)) for lon in sides]
        assert np.nanmin([np.hypot(x - label.x, y - label.y) for x, y in lines]) < 2, label
        letters.add(letter)
    assert {"E", "W"} & letters
    assert {"N", "S"} & letters


@pytest.mark.parametrize(("projection", "view", "meridian"), VIEWS)
def test_each_pixel_finds_its_place_in_the_grid(projection, view, meridian):
    def field(lat, lon):
        return np.cos(np.radians(lat)) * np.sin(np.radians(lon - 20)) + np.sin(np.radians(lat))

    viewport = fit(projection, view, 300, 200, meridian)
    sampling = sample(viewport)
    pixels = sampling.to_pixels(field(sampling.lats[:, None], sampling.lons))
    lat, lon = viewport.to_sphere(*viewport.pixel_centres())
    step = np.radians(max(np.ptp(sampling.lats) / len(sampling.lats), sampling.lons[1] - sampling.lons[0]))
    np.testing.assert_allclose(pixels, field(lat, lon), atol=step**2 / 2)
    assert len(sampling.lats) <= 1.7 * 200


@pytest.mark.parametrize("name", ["equal_earth", "robinson", "mollweide", "plate_carree", "lambert_azimuthal"])
def test_a_world_map_weighs_by_area(name):
    viewport = fit(name, WORLD, 500, 400)
    lat, lon = viewport.to_sphere(*viewport.pixel_centres())
    statistics = sample(viewport).statistics(np.sin(np.radians(lat)) + 0 * lon)
    assert statistics.rms == pytest.approx(3**-0.5, abs=2e-3)


@pytest.mark.parametrize("name", PROJECTIONS)
def test_no_line_leaps_across_the_map(name):
    viewport = fit(name, WORLD, 800, 600, meridian=0)
    for lat in (0.1, 50, 85):
        x, y = project_path(viewport, np.full(720, lat), np.linspace(0.25, 359.75, 720))
        assert not (np.hypot(np.diff(x), np.diff(y)) > 60).any()


@pytest.mark.parametrize("projection", ["equal_earth", "stereographic"])
def test_rows_mirror_each_other_across_the_equator(projection):
    lats = sample(fit(projection, Camera(7.3, 0, 60), 300, 200)).lats
    assert np.isin(-lats[lats < 0], lats).all()


def test_panning_the_world_map_needs_no_new_grid():
    first, second = (sample(fit("equal_earth", Camera(0, lon, 400), 300, 200)) for lon in (0, 77.7))
    assert first.key == second.key


@pytest.mark.parametrize("projection", ["auto", "equal_earth"])
def test_a_pan_keeps_the_nodes_that_stay_in_view(projection):
    stage = Stage(projection, None, 180, 96)
    viewport = stage.viewport(Camera(25, 80, 20))
    before = sample(viewport)
    after = sample(stage.viewport(moved(viewport, (90, 48), (97, 58), 1.0, stage)))
    for old, new in ((before.lats, after.lats), (before.lons, after.lons)):
        assert np.mean(abs(new[:, None] - old).min(axis=1) < 1e-10) > 0.85


def test_only_the_last_few_samplings_are_kept():
    first, *later = (fit("globe", Camera(0, lon, 10), 20, 20) for lon in range(10))
    kept = sample(first)
    assert sample(first) is kept
    for viewport in later:
        sample(viewport)
    assert sample(first) is not kept
