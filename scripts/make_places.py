"""The gazetteers, from the packages that make_geography.py fetches.

A place's prominence is the coarsest map that names it, in degrees per logical pixel. It also ranks search results.
"""

import csv
import gzip
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapefile
import shapely
import shapely.affinity
from scipy.spatial import KDTree
from shapely.ops import polylabel

from gravapp.drawing.maps.bodies import as_mapped
from gravapp.io.geography.gazetteer import ALIAS_SEPARATOR, PLACES, Category
from gravapp.scenes.places.spelling import folded

Limits = tuple[float, float, float, float]  # west, east, south, north

# By Natural Earth's scale rank, which favours a remote town over a suburb.
TOWN_PROMINENCE = (0.10, 0.075, 0.055, 0.038, 0.026, 0.02, 0.016, 0.011, 0.008, 0.006, 0.006)
CAPITAL_PROMINENCE = 0.04
STATION_PROMINENCE = 0.03
SPOT_PROMINENCE = 0.017
SAME_TOWN = np.radians(0.3)
LEAST_POPULATION_FOR_ALIASES = 100_000
# Logical pixels across which a feature must reach before it is named.
COUNTRY_PIXELS = 36
EARTH_FEATURE_PIXELS = 130
LANDFORM_PIXELS = 30
NARROW_TERMS = ("rupes", "dorsum", "rima", "fossa", "vallis", "linea", "catena", "scopulus", "sulcus")
PIXELS_BY_TERM = {"satellite feature": 70, "mons": 24, "crater": 18, "mare": 16} | dict.fromkeys(NARROW_TERMS, 110)
COUNTRY_ALIASES = {
    "US": ["USA", "America"],
    "GB": ["UK", "Great Britain", "Britain"],
    "AE": ["UAE"],
    "CD": ["DRC", "DR Congo"],
    "CZ": ["Czech Republic"],
    "TR": ["Türkiye"],
    "MM": ["Burma"],
    "NL": ["Holland"],
    "SZ": ["Swaziland"],
}
RENAMED_COUNTRIES = {"Macedonia", "eSwatini", "United States of America"}  # GeoNames' names serve better
TERRITORIES_WITHOUT_CODE = {"Kosovo": "Kosovo", "Somaliland": "Somaliland", "N. Cyprus": "Northern Cyprus"}
# The IAU's descriptor terms in plain words. The rest keep their Latin.
LANDFORM_KINDS = {
    "satellite feature": "crater",
    "mons": "mountain",
    "tholus": "dome",
    "collis": "hills",
    "vallis": "valley",
    "chasma": "canyon",
    "dorsum": "ridge",
    "rupes": "scarp",
    "rima": "rille",
    "fossa": "trough",
    "planitia": "plain",
    "vastitas": "plain",
    "planum": "plateau",
    "terra": "highland",
    "regio": "region",
    "catena": "crater chain",
    "landing site name": "landing site feature",
}
PLANETARY_ALIASES = {"Statio Tranquillitatis": ("Apollo 11", "Tranquility Base")}
NOMENCLATURE_ROW = re.compile(r'(\w+)\t\d+\t_\("(.+)","(.+)"\)\t\w\w\t(\S+)\t(\S+)\t(\S+)')


class Country(NamedTuple):
    name: str
    code: int | None  # of ISO 3166
    rings: list[np.ndarray]


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    category: Category
    lat: float
    lon: float
    prominence: float
    size: float = 0.0
    within: str = ""
    aliases: tuple[str, ...] = ()
    limits: Limits = (np.nan, np.nan, np.nan, np.nan)


def write_gazetteer(body: str, unordered: Iterable[Place]) -> None:
    places = sorted(unordered, key=lambda place: -place.prominence)

    def as_bytes(texts: Iterable[str]) -> np.ndarray:
        return np.frombuffer("\n".join(texts).encode(), np.uint8)

    PLACES.mkdir(exist_ok=True)
    np.savez_compressed(
        PLACES / f"{body}.npz",
        names=as_bytes(place.name for place in places),
        kinds=as_bytes(place.kind for place in places),
        within=as_bytes(place.within for place in places),
        aliases=as_bytes(ALIAS_SEPARATOR.join(distinct_aliases(place)) for place in places),
        categories=np.array([place.category for place in places], np.uint8),
        lat=np.array([place.lat for place in places], np.float32),
        lon=np.array([place.lon for place in places], np.float32),
        size=np.array([place.size for place in places], np.float32),
        prominence=np.array([place.prominence for place in places], np.float32),
        limits=np.array([place.limits for place in places], np.float32),
    )


def distinct_aliases(place: Place) -> list[str]:
    """One of each set of spellings that a search cannot tell apart, with its accents."""
    spellings = {folded(alias): alias for alias in sorted(place.aliases, key=lambda alias: not alias.isascii())}
    return [alias for key, alias in spellings.items() if key and key != folded(place.name)]


def homeland(rings: list[np.ndarray]) -> list[shapely.Polygon]:
    """The largest part first, then those that chain on to it: France with Corsica, but without Guiana."""
    parts = [shapely.Polygon(np.c_[np.unwrap(ring[:, 0], period=360), ring[:, 1]]) for ring in rings if len(ring) > 3]
    parts.sort(key=area, reverse=True)
    middle = parts[0].envelope.centroid.x
    parts = [shapely.affinity.translate(part, -360 * round((part.bounds[0] - middle) / 360)) for part in parts]
    boxes = shapely.envelope(parts)
    is_major = np.array([area(part) > area(parts[0]) / 4 for part in parts])
    widest_gaps = np.where(is_major, 8.0, 2.0)
    is_taken = np.arange(len(parts)) == 0
    while True:
        is_near = shapely.distance(shapely.union_all(boxes[is_taken]), boxes) < widest_gaps
        if not (is_near & ~is_taken).any():
            return [part for part, taken in zip(parts, is_taken, strict=True) if taken]
        is_taken |= is_near


def area(part: shapely.Polygon) -> float:
    return part.area * np.cos(np.radians(part.envelope.centroid.y))


def country_place(name: str, aliases: list[str], rings: list[np.ndarray]) -> Place:
    if name == "Antarctica":
        return Place(name, "continent", Category.COUNTRY, -83, 60, prominence=1, size=35, limits=(-180, 180, -90, -63))
    parts = homeland(rings)
    west, south, east, north = shapely.total_bounds(parts)
    narrowing = np.cos(np.radians(parts[0].centroid.y))
    true_shape = shapely.affinity.scale(parts[0], xfact=narrowing, origin=(0, 0)).buffer(0)
    heart = polylabel(max(shapely.get_parts(true_shape), key=shapely.area), tolerance=np.sqrt(true_shape.area) / 50)
    size = np.sqrt(sum(map(area, parts)))
    return Place(
        name=name,
        kind="country or territory" if size < 1 else "country",
        category=Category.COUNTRY,
        lat=heart.y,
        lon=heart.x / narrowing,
        prominence=max(size / COUNTRY_PIXELS, 0.02),
        size=size,
        aliases=tuple(aliases),
        limits=(west, east, south, north),
    )


def country_places(countries: list[Country], geonames: Path) -> tuple[list[Place], dict[str, str]]:
    """With the name that goes with each code of two letters."""
    listed = json.loads((geonames / "countries.json").read_text(encoding="utf-8"))
    by_number = {entry["isonumeric"]: entry for entry in listed.values()}
    names = {code: entry["name"] for code, entry in listed.items()}
    places = []
    for country in countries:
        if country.name in TERRITORIES_WITHOUT_CODE:
            place = country_place(TERRITORIES_WITHOUT_CODE[country.name], [], country.rings)
            places.append(replace(place, kind="territory"))
        # An outlying territory may follow with its country's number.
        entry = by_number.pop(country.code, None)
        if entry is None or not any(len(ring) > 3 and shapely.Polygon(ring).area for ring in country.rings):
            continue
        is_abbreviated = "." in country.name or country.name.startswith("St-")
        name = entry["name"] if is_abbreviated or country.name in RENAMED_COUNTRIES else country.name
        names[entry["iso"]] = name
        aliases = [country.name, entry["name"], *COUNTRY_ALIASES.get(entry["iso"], [])]
        places.append(country_place(name, aliases, country.rings))
    return places, names


def geonames_towns(geonames: Path, country_names: dict[str, str]) -> tuple[list[Place], list[set[str]]]:
    """Of more than 15,000 people, the largest first; and all the spellings of each."""
    states = json.loads((geonames / "us_states.json").read_text(encoding="utf-8"))
    listed = json.loads((geonames / "cities15000.json").read_text(encoding="utf-8")).values()
    towns = []
    spellings = []
    for town in sorted(listed, key=lambda town: -town["population"]):
        within = country_names[town["countrycode"]]
        if town["countrycode"] == "US":
            within = f"{states[town['admin1code']]['name']}, {within}"
        # Codes of airports and transliterations by machine are all in one case.
        others = [name for name in town["alternatenames"] if name[:1].isupper() and not name.isupper()]
        latin = tuple(name for name in others if folded(name).isascii() and len(name) < 24)
        place = Place(
            name=town["name"],
            kind="city" if town["population"] >= 100_000 else "town",
            category=Category.TOWN,
            lat=town["latitude"],
            lon=town["longitude"],
            prominence=min(0.005 * (max(town["population"], 5000) / 1e5) ** 0.25, 0.008),
            within=within,
            aliases=latin if town["population"] >= LEAST_POPULATION_FOR_ALIASES else (),
        )
        towns.append(place)
        spellings.append({folded(name) for name in (town["name"], *latin)})
    return towns, spellings


def direction(place: Place) -> np.ndarray:
    lat, lon = np.radians([place.lat, place.lon])
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def ranked_towns(populated_places: Path, country_names: dict[str, str]) -> Iterator[Place]:
    with shapefile.Reader(populated_places, encoding="cp1252", encodingErrors="replace") as table:
        records = table.records()
    for record in records:
        kind = "town"
        prominence = TOWN_PROMINENCE[record.scalerank]
        if record.featurecla == "Admin-0 capital":
            kind = "capital"
            prominence = max(prominence, CAPITAL_PROMINENCE if record.pop_max > 100_000 else 0.015)
        elif record.featurecla == "Scientific station":
            kind = "station"
            prominence = STATION_PROMINENCE
        within = country_names.get(record.iso_a2, record.adm0name)
        if record.iso_a2 == "US":
            within = f"{record.adm1name}, {within}"
        prominence *= 1 + np.log10(max(record.pop_max, 1)) / 100  # the larger first, within a rank
        name = " ".join(record.nameascii.split())
        if name.startswith("Amundsen"):  # its dash is garbled
            name = "Amundsen-Scott Station"
        yield Place(name, kind, Category.TOWN, record.latitude, record.longitude, prominence, within=within)


def towns(geonames: Path, populated_places: Path, country_names: dict[str, str]) -> list[Place]:
    """GeoNames has more towns and today's spellings; Natural Earth ranks them, and adds outposts and stations."""
    places, spellings = geonames_towns(geonames, country_names)
    tree = KDTree([direction(place) for place in places])
    for ranked in ranked_towns(populated_places, country_names):
        near = sorted(tree.query_ball_point(direction(ranked), SAME_TOWN))
        namesakes = [row for row in near if folded(ranked.name) in spellings[row]]
        on_the_spot = sorted(tree.query_ball_point(direction(ranked), SAME_TOWN / 6))
        row = next(iter(namesakes or on_the_spot), None)
        if row is None:
            if ranked.name.isascii() and "?" not in ranked.name:
                places.append(ranked)
            continue
        town = places[row]
        places[row] = replace(
            town,
            kind="capital" if ranked.kind == "capital" else town.kind,
            prominence=max(town.prominence, ranked.prominence),
            aliases=(*town.aliases, ranked.name),
        )
    districts = {
        smaller
        for larger, smaller in tree.query_pairs(SAME_TOWN / 2)
        if f"{folded(places[smaller].name)} ".startswith(f"{folded(places[larger].name)} ")
        and places[smaller].prominence < places[larger].prominence
    }
    return [place for row, place in enumerate(places) if row not in districts]


def earth_features() -> Iterator[Place]:
    with Path(__file__).with_name("earth_features.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    for row in rows:
        aliases = tuple(row["aliases"].split(ALIAS_SEPARATOR))
        lat = float(row["lat"])
        spot = Place(row["name"], row["kind"], Category.SPOT, lat, float(row["lon"]), SPOT_PROMINENCE, aliases=aliases)
        if not row["west"]:
            yield spot
            continue
        west, east, south, north = (float(row[side]) for side in ("west", "east", "south", "north"))
        width = (east - west) % 360 or 360
        size = max(width * np.cos(np.radians(lat)), north - south)
        yield replace(
            spot,
            category=Category.WATER if row["kind"] in ("ocean", "sea", "trench", "ridge") else Category.LANDFORM,
            prominence=size / EARTH_FEATURE_PIXELS,
            size=size,
            limits=(west, east, south, north),
        )


def write_earth(countries: list[Country], geonames: Path, populated_places: Path) -> None:
    places, country_names = country_places(countries, geonames)
    write_gazetteer("earth", [*places, *towns(geonames, populated_places, country_names), *earth_features()])


def write_other_bodies(nomenclature: Path) -> None:
    """Only the gazetteer's own facts are taken: name, type, centre and diameter. Its longitudes all count east."""
    places = defaultdict(list)
    text = gzip.decompress(nomenclature.read_bytes()).decode()
    for title, name, term, lat, lon, kilometres in NOMENCLATURE_ROW.findall(text):
        body = as_mapped(title.lower())
        if body.radius is None:
            continue
        size = np.degrees(1000 * float(kilometres) / body.radius)
        pixels = PIXELS_BY_TERM.get(term, LANDFORM_PIXELS)
        place = Place(
            name=name,
            kind=LANDFORM_KINDS.get(term, term),
            category=Category.LANDFORM,
            lat=float(lat),
            lon=float(lon),
            prominence=max(size / pixels, 1e-4) if size else 0.01,
            size=size,
            aliases=PLANETARY_ALIASES.get(name, ()),
        )
        places[body.name].append(place)
    for name, features in places.items():
        write_gazetteer(name, features)
