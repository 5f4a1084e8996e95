"""A map's labels and its exported image lie where their places are."""

import io

import numpy as np
import pytest
from PIL import Image

from gravapp.drawing.figures import write_figure
from gravapp.drawing.maps.graticule import graticule
from gravapp.drawing.maps.picture import Legend, MapStyle, draw
from gravapp.drawing.maps.sampling import known_sampling, sample
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.drawing.panels import Figure, PageSize
from gravapp.engine.geodesy.region import WORLD, Region


@pytest.mark.parametrize(
    ("projection", "view"),
    [
        ("plate_carree", Region(150, -140, -30, 20)),
        ("equal_earth", WORLD),
        ("north_polar", Region(-180, 180, 60, 90)),
        ("south_polar", Region(-180, 180, -90, -60)),
        ("globe", Camera(20, -30, 180)),
    ],
)
def test_each_label_names_the_meridian_or_parallel_it_stands_on(projection, view):
    viewport = fit(projection, view, 800, 600)
    _, labels = graticule(viewport, sample(viewport).bounds, pixel_ratio=1.0)
    letters = set()
    for label in labels:
        degrees, _, letter = label.text.partition("°")
        # A pixel inwards, since a label beside the map is anchored on its very edge.
        lat, lon = viewport.projection.inverse(
            *viewport.to_plane(label.x - label.dx, label.y - label.dy), viewport.centre
        )
        angle = -float(degrees) if letter in ("W", "S") else float(degrees)
        if letter in ("N", "S"):
            assert lat == pytest.approx(angle, abs=1), label
        elif letter in ("E", "W"):
            lon_error = (lon - angle + 180) % 360 - 180
            assert lon_error * np.cos(np.radians(lat)) == pytest.approx(0, abs=1), label  # in degrees of arc
        letters.add(letter)
    assert {"E", "W"} <= letters
    assert {"N", "S"} & letters


def test_an_exported_map_has_north_up_and_east_to_the_right():
    size = PageSize(600, 500)
    sampling = sample(fit("plate_carree", WORLD, *size.room()))
    is_north_east = np.outer(sampling.lats > 0, sampling.lons > 0)
    values = sampling.to_pixels(np.where(is_north_east, 1.0, -1.0))
    style = MapStyle(colours="vik", limits=(-2.0, 2.0), shading=False, graticule=False)
    legend = Legend("", "", unit="", signed=True, latitude_kind="geodetic")
    picture = draw(legend, sampling, values, style, body=None, pixel_ratio=1.0)
    stream = io.BytesIO()
    write_figure(stream, "png", Figure([picture]), size, description="")
    image = Image.open(stream).convert("RGB")

    def is_red(x, y):
        red, _, blue = image.getpixel((x, y))
        return red > blue

    assert [is_red(200, 180), is_red(400, 180)] == [False, True]
    assert [is_red(200, 300), is_red(400, 300)] == [False, False]


def test_only_the_last_few_samplings_are_kept():
    first, *later = (fit("globe", Camera(0, lon, 10), 20, 20) for lon in range(10))
    assert known_sampling(first) is None
    assert sample(first) is known_sampling(first)
    for viewport in later:
        sample(viewport)
    assert known_sampling(first) is None
