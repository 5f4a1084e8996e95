"""Coasts, borders, names, the scale bar and overlays on a map."""

import itertools
import json
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath
from pyproj import Geod

from gravapp.drawing.maps.bodies import MappedBody, body_of
from gravapp.drawing.maps.geography import GeographyStyle, geography
from gravapp.drawing.maps.lettering import text_width
from gravapp.drawing.maps.projections import PROJECTIONS
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.io.geography.bundled_lines import read_lines
from gravapp.io.geography.gazetteer import read_gazetteer

EVERYTHING = GeographyStyle(coastlines=True, borders=True, names=True, scale_bar=True)
ALPS = Region(4, 18, 42.5, 49.5)


def lay_out(view, projection="equal_earth", style=EVERYTHING, body="earth", grey=230, ratio=1):
    viewport = fit(projection, view, 800 * ratio, 500 * ratio)
    sampling = sample(viewport)
    colours = np.zeros((viewport.height, viewport.width, 4), np.uint8)
    colours[..., :3] = np.asarray(grey)[..., None]
    colours[..., 3] = 255 * sampling.inside
    return viewport, geography(viewport, sampling.bounds, style, body, ratio, False, colours)


def texts(found):
    return {name.text for name in found.names}


def distance_to_lines(viewport, lines, lat, lon):
    """In pixels."""
    place = complex(*map(float, viewport.to_pixels(lat, lon)))
    path = np.concatenate([np.append(line.x + 1j * line.y, np.nan) for line in lines])
    along = path[:-1] + np.linspace(0, 1, 50)[:, None] * np.diff(path)
    return np.nanmin(abs(along - place))


@pytest.mark.parametrize(("view", "projection"), [(WORLD, "equal_earth"), (Camera(20, 30, 180), "globe")])
def test_the_whole_earth_has_its_coasts_alone_and_reads_no_names(view, projection):
    read_gazetteer.cache_clear()
    _, found = lay_out(view, projection)
    assert (len(found.lines), found.names, found.scale_bar) == (1, (), None)
    assert read_gazetteer.cache_info().currsize == 0


def test_names_come_with_zoom():
    continent = texts(lay_out(Region(-15, 45, 33, 72))[1])
    country = texts(lay_out(Region(5.5, 11, 45.3, 48.4))[1])
    assert {"France", "Ukraine"} <= continent
    assert "Bern" not in continent
    assert "Chile" in texts(lay_out(Region(-81, -61, -59, -14))[1])
    assert {"Bern", "Zürich", "Geneva"} <= country
    assert texts(lay_out(Region(-40, 0, 0, 25), body="moon")[1]) >= {"Copernicus"}
    assert not texts(lay_out(ALPS, style=EVERYTHING._replace(names=False))[1])


def test_a_sharper_screen_shows_the_same_names():
    coarse = texts(lay_out(ALPS)[1])
    assert len(coarse & texts(lay_out(ALPS, ratio=2)[1])) > 0.8 * len(coarse)


@pytest.mark.parametrize("projection", PROJECTIONS)
def test_names_stay_on_the_map_and_apart(projection):
    view = Region(-80, -40, -45, -10) if projection == "south_polar" else Region(100, 150, 20, 50)
    viewport, found = lay_out(view, projection)
    boxes = [name.box for name in found.names]
    assert len(boxes) > 5
    if found.scale_bar:
        boxes.append(found.scale_bar.box)
    for box in boxes:
        assert viewport.place_at(*box.centre) is not None
    for one, other in itertools.combinations(boxes, 2):
        assert one.right < other.left or other.right < one.left or one.bottom < other.top or other.bottom < one.top


@pytest.mark.parametrize("is_bold", [False, True])
def test_the_width_of_a_name_is_about_that_in_a_real_font(is_bold):
    font = FontProperties(family="DejaVu Sans", weight="bold" if is_bold else "normal", size=100)
    for text in ("Mare Imbrium", "United Kingdom", "Lille", "Mönchengladbach", "500 km E–W"):
        width, _, _ = TextToPath().get_text_width_height_descent(text, font, ismath=False)
        assert text_width(text, is_bold) == pytest.approx(width / 100, rel=0.1)


def test_ink_is_pale_on_dark_colours_and_dark_on_pale_ones():
    width = fit("equal_earth", ALPS, 800, 500).width
    _, found = lay_out(ALPS, grey=np.where(np.arange(width) < width / 2, 20, 230))
    assert len(found.lines) == 4
    for line in found.lines:
        is_pale_ink = line.rgba[0] > 200
        assert np.mean((line.x[~np.isnan(line.x)] < width / 2) == is_pale_ink) > 0.97
    for name in found.names:
        if not name.box.left < width / 2 < name.box.right:
            assert (name.ink.letters[0] > 200) == (name.box.right < width / 2)


def test_borders_run_between_countries_and_not_along_coasts():
    view = Region(-130, -95, 30, 55)
    viewport, found = lay_out(view, style=GeographyStyle(coastlines=False, borders=True))
    assert distance_to_lines(viewport, found.lines, 49, -110) < 1
    assert distance_to_lines(viewport, found.lines, 40.4, -124.4) > 50  # Cape Mendocino
    assert lay_out(view, body="mars")[1].lines == []


@pytest.mark.parametrize(
    ("view", "projection"),
    [
        (Region(170, -170, 60, 72), "equal_earth"),
        (Region(-180, 180, -90, -60), "south_polar"),
        (Camera(70, -175, 25), "globe"),
        (Camera(78, 20, 8, meridian=-150), "north_polar"),
    ],
)
def test_no_coast_in_view_is_left_out(view, projection):
    viewport, found = lay_out(view, projection, style=GeographyStyle())
    lat, lon, joined = read_lines("coastlines", "10m" if viewport.scale <= 0.03 else "50m").vertices
    shown = np.flatnonzero(viewport.shows(lat, lon) & joined)
    for vertex in np.random.default_rng(1).choice(shown, 25):
        assert distance_to_lines(viewport, found.lines, lat[vertex], lon[vertex]) < 0.8


@pytest.mark.parametrize(
    ("view", "projection", "body", "radius"),
    [
        (ALPS, "equal_earth", "earth", 6371e3),
        (Region(10, 12, 59, 60), "plate_carree", "earth", 6371e3),
        (Region(-180, 180, -90, -70), "south_polar", "moon", 1737.4e3),
        (Camera(18, -134, 20), "globe", "mars", 3389.5e3),
        (Camera(0, 0, 0.01), "globe", MappedBody("unknown", 16e3), 16e3),
    ],
)
def test_the_scale_bar_is_as_long_as_it_says(view, projection, body, radius):
    viewport, found = lay_out(view, projection, body=body)
    bar = found.scale_bar
    number, unit = bar.caption.text.split()[:2]
    lat, lon = viewport.to_sphere(np.linspace(bar.left, bar.right, 20), np.full(20, bar.row))
    metres = Geod(a=radius, f=0).line_length(lon, lat)
    assert metres == pytest.approx(float(number) * {"km": 1000, "m": 1}[unit], rel=1e-3)


def test_the_scale_bar_claims_no_more_than_is_true():
    assert lay_out(Region(10, 12, 59, 60), "plate_carree")[1].scale_bar.caption.text.endswith("km E–W")
    assert lay_out(Region(10, 12, 0, 1), "plate_carree")[1].scale_bar.caption.text.endswith("km")
    assert lay_out(Region(0, 60, 30, 75), "plate_carree")[1].scale_bar is None
    assert lay_out(Camera(0, 0, 90), "globe")[1].scale_bar is None
    assert lay_out(ALPS, body=None)[1].scale_bar is None


def test_an_overlay_is_drawn_and_a_faulty_one_costs_only_itself(tmp_path):
    line = {"type": "LineString", "coordinates": [[-90, 70], [60, 70]]}
    (tmp_path / "good.json").write_text(
        json.dumps({"type": "Feature", "properties": {"name": "$x$"}, "geometry": line})
    )
    files = (str(tmp_path / "gone.json"), str(tmp_path / "good.json"))
    style = GeographyStyle(coastlines=False, names=True, outlines=files)
    viewport, found = lay_out(Region(-180, 180, 60, 90), "north_polar", style)
    assert distance_to_lines(viewport, found.lines, 70, -15) < 0.5  # along the parallel, and not across the cap
    assert found.names[0].text == "$x$"
    assert len(found.problems) == 1
    assert "gone.json: cannot be read" in found.problems[0]


@pytest.mark.parametrize(
    ("gm", "radius", "name"),
    [
        (62.6290536e9, 470e3, "ceres"),
        (17.2882450e9, 265e3, "vesta"),
        (8978.1383e9, 2575e3, "titan"),
        (4.46e5, 16e3, "unknown"),
    ],
)
def test_small_bodies_are_told_by_mass_and_size(gm, radius, name):
    body = body_of(SimpleNamespace(body="unknown", gm=gm, radius=radius))
    assert body.name == name
    assert body.radius == pytest.approx(radius, rel=0.02)
