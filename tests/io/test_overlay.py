"""Users' GeoJSON overlays, and the thinning of lines."""

import gzip
import json
import os

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from gravapp.engine.errors import Cancelled, InputError
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.threads import Run
from gravapp.io.geography.bundled_lines import read_lines
from gravapp.io.geography.overlay import holds_outlines, kept_overlay, read_overlay

EARTH = 6371e3


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def named_crs(name):
    return {"type": "name", "properties": {"name": name}}


@pytest.fixture
def write(tmp_path):
    def written(*features, **members):
        path = tmp_path / "mine.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", **members, "features": features}), encoding="utf-8")
        return path

    return written


def as_shapely(vertices):
    ends = np.flatnonzero(~vertices.joined)[:-1] + 1
    parts = np.split(np.c_[vertices.lon, vertices.lat], ends)
    return shapely.MultiLineString([part for part in parts if len(part) > 1])


def drawn(path):
    return as_shapely(read_overlay(path, EARTH, Run()).lines.vertices)


def test_points_lines_and_polygons_with_their_names(write):
    path = write(
        feature("Point", [11, 48, 500], NAME="<b>Wett\nzell</b>"),
        feature("MultiPoint", [[1, 2], [3, 4]]),
        feature("LineString", [[0, 0], [0, 1], [0, 10]], title="Traverse"),
        feature("Polygon", [[[20, -2], [24, -2], [24, 2], [20, 2]], [[21, 0], [22, 0], [21, 0]]], name="x" * 99),
        {"type": "Feature", "properties": {"name": "nowhere"}, "geometry": None},
    )
    overlay = read_overlay(path, EARTH, Run())
    assert overlay.point_lat.tolist() == [48, 2, 4]
    assert overlay.point_lon.tolist() == [11, 1, 3]
    assert as_shapely(overlay.lines.vertices).length == pytest.approx(10 + 16 + 2)  # the open ring is closed
    assert overlay.names.texts == ["<b>Wett zell</b>", "Traverse", "x" * 39 + "…"]
    assert overlay.names.lat == pytest.approx([48, 5, 0], abs=1e-9)
    assert overlay.names.lon == pytest.approx([11, 0, 22])


@pytest.mark.parametrize(
    ("kind", "coordinates", "length"),
    [
        ("LineString", [[170, 0], [-170, 0]], 20),
        ("LineString", [[170, 0], [190, 0]], 20),
        ("LineString", [[355, 0], [5, 0]], 10),
        ("LineString", [[-180, 66], [180, 66]], 360),
        ("Polygon", [[[170, 0], [180, 0], [180, 5], [170, 5], [170, 0]]], 30),
        (
            "MultiPolygon",
            [
                [[[170, 0], [180, 0], [180, 5], [170, 5], [170, 0]]],
                [[[-180, 0], [-170, 0], [-170, 5], [-180, 5], [-180, 0]]],
            ],
            50,
        ),
    ],
)
def test_the_date_line_adds_no_edges_and_loses_none(write, kind, coordinates, length):
    assert drawn(write(feature(kind, coordinates))).length == pytest.approx(length)


def test_a_long_edge_keeps_enough_vertices_to_bend(write):
    lines = read_overlay(write(feature("LineString", [[-60, 70], [60, 70]])), EARTH, Run()).lines
    lat, lon, _ = lines.near(WORLD, margin=0, tolerance=0.2)
    assert set(lat) == {70}
    assert np.diff(lon).max() <= 1


def test_a_projected_square_about_the_pole_stays_square(write):
    corners = [[-1e6, -1e6], [1e6, -1e6], [1e6, 1e6], [-1e6, 1e6], [-1e6, -1e6]]
    path = write(feature("Polygon", [corners]), crs=named_crs("urn:ogc:def:crs:EPSG::3031"))
    lat, lon, _ = read_overlay(path, EARTH, Run()).lines.vertices
    x, y = Transformer.from_crs(4326, 3031).transform(lat, lon)
    assert np.maximum(abs(x), abs(y)) == pytest.approx(1e6, rel=1e-5)


@pytest.mark.parametrize(
    ("system", "position"),
    [("EPSG:32632", [500_000, 0]), ("EPSG:4258", [9, 0]), ("urn:ogc:def:crs:OGC:1.3:CRS84", [9, 0])],
)
def test_a_stated_system_is_read_with_east_first(write, system, position):
    overlay = read_overlay(write(feature("Point", position), crs=named_crs(system)), EARTH, Run())
    assert (overlay.point_lat[0], overlay.point_lon[0]) == pytest.approx((0, 9), abs=1e-7)


@pytest.mark.parametrize(
    ("faulty", "members", "message"),
    [
        (feature("Point", [48, 120]), {}, r"feature 2: \[48, 120\] has the latitude 120; .* swapped"),
        (feature("Point", [500_000, 5_300_000]), {}, "feature 2: .* is not in degrees"),
        (feature("LineString", [[0, 0], [1, "north"]]), {}, "feature 2: .* is not a position"),
        (feature("Polygon", [[0, 0], [1, 1]]), {}, "feature 2: its coordinates do not nest"),
        (feature("Circle", [0, 0]), {}, "feature 2: .* is not a GeoJSON geometry"),
        (feature("Point", [0, 0]), {"crs": named_crs("EPSG:999999")}, "not a known coordinate system"),
        (feature("Point", [0, 0]), {"crs": named_crs("IAU_2015:30100")}, "another body"),
        (feature("Point", [0, 0]), {"crs": named_crs("EPSG:4978")}, "Cartesian"),
        (feature("Point", [1e12, 0]), {"crs": named_crs("EPSG:32632")}, "feature 2: it lies outside"),
        (feature("Point", [0, 0]) | {"crs": named_crs("EPSG:3857")}, {"crs": named_crs("EPSG:4326")}, "different"),
        (feature("LineString", [[0, 0], [179, 0]] * 9000), {}, "too long to draw"),
    ],
)
def test_a_fault_is_named_with_its_file(write, faulty, members, message):
    with pytest.raises(InputError, match=f"mine.geojson: .*{message}"):
        read_overlay(write(feature("Point", [0, 0]), faulty, **members), EARTH, Run())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n1,2\n", "an overlay must be GeoJSON"),
        ('{"type": "FeatureCollection",\n"features": [', "line 2: the JSON is damaged"),
        ('{"type": "FeatureCollection", "features": []}', "no points, lines or polygons"),
    ],
)
def test_other_content_is_refused(tmp_path, text, message):
    (tmp_path / "other").write_text(text)
    with pytest.raises(InputError, match=message):
        read_overlay(tmp_path / "other", EARTH, Run())


def test_a_file_is_read_again_once_it_changes(write):
    path = write(feature("Point", [1, 2]))
    first = kept_overlay(str(path), EARTH, Run())
    assert kept_overlay(str(path), EARTH, Run()) is first
    write(feature("Point", [1, 2.5]))
    assert kept_overlay(str(path), EARTH, Run()).point_lat.tolist() == [2.5]
    os.remove(path)
    with pytest.raises(InputError, match=r"mine\.geojson: cannot be read"):
        kept_overlay(str(path), EARTH, Run())


def test_a_cancelled_reading_is_not_remembered(write):
    path = str(write(feature("Point", [1, 2])))
    with pytest.raises(Cancelled):
        kept_overlay(path, EARTH, Run(is_cancelled=lambda: True))
    assert kept_overlay(path, EARTH, Run()).point_lon.tolist() == [1]


def test_only_lines_and_polygons_count_as_outlines(write, tmp_path):
    assert not holds_outlines(write(feature("Point", [1, 2]), feature("MultiPoint", [[1, 2]])), Run())
    assert holds_outlines(write(feature("Point", [1, 2]), feature("LineString", [[1, 2], [3, 4]])), Run())
    type_comes_last = json.dumps({"coordinates": [[1.25, 2.25]] * 50_000, "type": "LineString"})
    (tmp_path / "long.gz").write_bytes(gzip.compress(type_comes_last.encode()))
    assert holds_outlines(tmp_path / "long.gz", Run())


@pytest.mark.parametrize("tolerance", [0.003, 0.05])
@pytest.mark.parametrize("bounds", [Region(4, 9, 58, 63), Region(177, -178, -19, -16)], ids=["Norway", "Fiji"])
def test_thinned_coasts_stay_within_their_tolerance(bounds, tolerance):
    coasts = read_lines("coastlines", "10m")
    lat, lon, joined = coasts.vertices
    is_on_line = joined | np.roll(joined, 1)
    is_inside = (lat > bounds.south) & (lat < bounds.north) & ((lon - bounds.west) % 360 < bounds.width) & is_on_line
    thinned = coasts.near(bounds, margin=tolerance, tolerance=tolerance)
    thinned_lines = shapely.STRtree(as_shapely(thinned._replace(lon=thinned.lon % 360)).geoms)
    originals = shapely.points(lon[is_inside] % 360, lat[is_inside])
    _, distances = thinned_lines.query_nearest(originals, return_distance=True)
    assert distances.max() <= tolerance + 0.002  # the stored vertices are rounded
    assert len(thinned.lat) < (2 if tolerance < 0.01 else 0.5) * is_inside.sum()
