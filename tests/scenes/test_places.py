"""Finding and framing places. Positions are those of an atlas, and of the IAU's gazetteer."""

import numpy as np
import pytest

import gravapp
from gravapp.drawing.maps.bodies import as_mapped
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.io.geography.gazetteer import PLACES, read_gazetteer
from gravapp.scenes.places.coordinates import parse_place
from gravapp.scenes.places.framing import around_point, around_region
from gravapp.scenes.places.search import search


def hits(text, body="earth"):
    return search(text, as_mapped(body), Run())


def holds(region, lat, lon):
    return region.south <= lat <= region.north and (lon - region.west) % 360 <= region.width


@pytest.mark.parametrize(
    ("text", "name", "detail"),
    [
        ("ZURICH", "Zürich", "city · Switzerland"),
        ("lodz", "Łódź", "city · Poland"),
        ("tromso", "Tromsø", "town · Norway"),
        ("münchen", "Munich", "city · Germany · also München"),
        ("  sao   pau", "São Paulo", "city · Brazil"),
        ("paris", "Paris", "capital · France"),
        ("Paris, Texas", "Paris", "town · Texas, United States"),
        ("cambridge uk", "Cambridge", "city · United Kingdom"),
        ("st. peters", "Saint Petersburg", "city · Russia"),
        ("uk", "United Kingdom", "country · also UK"),
        ("cote divoire", "Côte d'Ivoire", "country"),
        ("swizerland", "Switzerland", "country"),
        ("everest", "Mount Everest", "peak"),
        ("mcmurdo", "McMurdo Station", "station · Antarctica"),
        ("kermadec", "Tonga and Kermadec", "region"),
        ("south pole", "South Pole", "pole"),
    ],
)
def test_the_likeliest_place_comes_first(text, name, detail):
    assert hits(text)[0][:2] == (name, detail)


@pytest.mark.parametrize("text", ["(", ".*", "\\", "qqqqzz", "\0", "x" * 10_000, "1e999 2", "nan nan"])
def test_nonsense_finds_nothing(text):
    assert hits(text) == []


def test_each_body_has_its_own_places():
    assert hits("tycho", "moon")[0].detail == "crater · 85 km"
    assert hits("tycho", "mars")[0].name == "Tycho Brahe"
    assert "Paris" not in [hit.name for hit in hits("paris", "moon")]
    assert [hit.name for hit in hits("", "unknown")] == ["World", "North polar cap", "South polar cap"]
    assert hits("tycho", "unknown") == []


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("Russia", [(57.8, 28.3), (66, -170), (77.7, 104), (43.1, 131.9)], [(60, 0), (60, -140), (89, 100)]),
        ("Fiji", [(-18.1, 178.4), (-16.8, -179.9)], [(-18, 0), (-21.1, -175.2)]),
        ("France", [(48.4, -4.5), (41.9, 8.7), (51, 2.4)], [(4.9, -52.3), (-20.9, 55.5)]),
        ("USA", [(47.6, -122.3), (25.8, -80.2), (44.8, -67)], [(21.3, -157.9), (61.2, -149.9)]),
        ("Antarctica", [(-90, 0), (-63.4, -57), (-66, 110), (-78, -170)], [(-50, 0)]),
        ("New Zealand", [(-36.8, 174.8), (-46.4, 168.4)], [(-9, -172)]),
    ],
)
def test_a_country_is_framed_by_its_homeland(text, inside, outside):
    region = hits(text)[0].region
    assert all(holds(region, *place) for place in inside)
    assert not any(holds(region, *place) for place in outside)


@pytest.mark.parametrize(
    ("body", "text", "lat", "east"),
    [
        ("moon", "Copernicus", 9.6, -20.1),
        ("moon", "Mare Crisium", 16.2, 59.1),
        ("mars", "Olympus", 18.7, -133.8),
        ("mars", "Gale", -5.4, 137.8),
        ("venus", "Maat Mons", 0.5, 194.6),
        ("mercury", "Kuiper", -11.3, -31.3),
        ("ceres", "Occator", 19.8, 239.3),
        ("vesta", "Claudia", -1.6, 146),
        ("io", "Loki Patera", 13, -308.8),
        ("europa", "Pwyll", -25.2, -271.4),
        ("ganymede", "Tros", 11.1, -27.3),
        ("callisto", "Valhalla", 14.7, -56),
        ("titan", "Selk", 7, -199),
        ("enceladus", "Ali Baba", 56.8, -17.5),
    ],
)
def test_longitudes_count_east_on_every_body(body, text, lat, east):
    region = hits(text, body)[0].region
    assert holds(region, lat, east)
    assert not holds(region, lat, -east)


def test_a_crater_at_the_pole_gets_a_small_cap():
    region = hits("shackleton", "moon")[0].region
    assert (region.width, region.south) == (360, -90)
    assert -89 < region.north < -87


@pytest.mark.parametrize("body", sorted(path.stem for path in PLACES.iterdir()))
def test_every_place_lies_in_its_frame(body):
    places = read_gazetteer(body)
    for row in np.flatnonzero((places.size > 1) | (abs(places.lat) > 70) | ~np.isnan(places.limits[:, 0])):
        limits = places.region(row)
        lat, lon = places.lat[row], places.lon[row]
        region = around_point(lat, lon, places.size[row]) if limits is None else around_region(limits)
        assert holds(region, lat, lon), places.names[row]


def test_the_earths_features_lie_where_the_terrain_has_them():
    places = read_gazetteer("earth")
    # The lowest or the highest ground within a quarter of a degree, in metres.
    deeper_than = {"ocean": -2000, "sea": -20, "trench": -5500, "deep": -9000}
    higher_than = {"ridge": -3500, "mountains": 700, "plateau": 400, "peak": 900}
    rows = [row for row, kind in enumerate(places.kinds) if kind in deeper_than | higher_than]
    north, east = np.mgrid[-0.25:0.25:7j, -0.25:0.25:7j].reshape(2, 1, -1)
    points = gravapp.Points.on_terrain(
        (places.lat[rows, None] + north).ravel(), (places.lon[rows, None] + east).ravel()
    )
    heights = gravapp.synthesize(gravapp.load_model("EGM96"), ["elevation"], points)["elevation"].reshape(len(rows), -1)
    misplaced = [
        (places.names[row], around.min(), around.max())
        for row, around in zip(rows, heights, strict=True)
        if around.min() > deeper_than.get(places.kinds[row], np.inf)
        or around.max() < higher_than.get(places.kinds[row], -np.inf)
    ]
    assert len(rows) > 100
    assert misplaced == []


@pytest.mark.parametrize(
    "text",
    [
        "47.5, -11.2",
        "47.5 −11.2",
        "(47.5; 348.8)",
        "47,5 -11,2",
        "47,5; -11,2",
        "47.5/-11.2",
        "47°30′N 11°12′W",
        "47° 30' 0\" N, 11° 12' 0\" W",
        "11.2W 47.5N",
        "N 47.5 W 11.2",
        "47:30 -11:12",
        "47 30 -11 12",
        "47.5°  -11.2°",
        "47d30m0s -11d12m0s",
    ],
)
def test_coordinates_as_people_write_them(text):
    assert parse_place(text) == pytest.approx((47.5, -11.2))


@pytest.mark.parametrize("text", ["47.5", "47 30 11", "47N 11S", "11E 12E", "1, 2, 3", "Apollo 11"])
def test_doubtful_coordinates_are_not_guessed(text):
    assert parse_place(text) is None


def test_typed_coordinates_and_limits_are_hits():
    assert hits("-33.9 18.4")[0].spot == pytest.approx((-33.9, 18.4))
    assert hits("170/-170/-40/-10")[0].region == Region(170, 190, -40, -10)
    with pytest.raises(InputError, match="latitude 120° is beyond the pole"):
        hits("120, 40")
