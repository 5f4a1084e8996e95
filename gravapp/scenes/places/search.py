"""What a few typed letters may mean: a named place, a named region, or coordinates."""

import difflib
import math
import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from gravapp.drawing.maps.bodies import MappedBody
from gravapp.drawing.maps.projections import Place
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.engine.numerics.threads import Run
from gravapp.io.geography.gazetteer import ALIAS_SEPARATOR, Category, Gazetteer, read_gazetteer
from gravapp.io.text.values import parse_region
from gravapp.scenes.named_regions import named_regions

from .coordinates import parse_place
from .framing import around_point, around_region
from .spelling import folded

MOST_HITS = 10
_LONGEST_QUERY = 100
# A score is the decimal logarithm of a place's prominence, plus these.
_WHOLE_NAME = 1.5
_START_OF_NAME = 0.6
_WHOLE_WORD = 0.9  # as Everest or Imbrium
_START_OF_LATER_WORD = 0.0
_TOWNS_ALIAS = -0.9  # a town has dozens, in as many languages
_REGION_PROMINENCE = 0.5
_SHORTEST_FOR_ALIASES = 4  # letters, unless they are the whole alias
_PLACES_TRIED_FOR_SLIPS = 3000
_LEAST_LIKENESS = 0.78
_SMALLEST_RECOGNISED = 0.3  # degrees across
_COUNTRY_CODES = {"us": "united states", "usa": "united states", "uk": "united kingdom"}


class Hit(NamedTuple):
    name: str
    detail: str  # its kind, and where it is or how large
    region: Region
    spot: Place | None = None  # for what is too small to be recognised in its region


_POLES = (
    Hit("North Pole", "pole", around_point(90, 0, diameter=10), spot=(90.0, 0.0)),
    Hit("South Pole", "pole", around_point(-90, 0, diameter=10), spot=(-90.0, 0.0)),
)


class _Match(NamedTuple):
    score: float
    row: int
    alias: str = ""


class _Index:
    """All spellings as one text with a line for each, in which a regular expression finds them quickly."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer
        self._spellings = list(gazetteer.names)
        self._rows = list(range(len(gazetteer.names)))
        for row, aliases in enumerate(gazetteer.aliases):
            if aliases:
                spellings = aliases.split(ALIAS_SEPARATOR)
                self._spellings += spellings
                self._rows += [row] * len(spellings)
        self._keys = folded("\n".join(self._spellings)).split("\n")
        self._text = "".join(f" {key}\n" for key in self._keys)
        self._line_ends = np.cumsum([len(key) + 2 for key in self._keys])
        self._importance = np.log10(gazetteer.prominence).tolist()

    def matches(self, query: str) -> Iterator[_Match]:
        starts = [found.start() for found in re.finditer(re.escape(f" {query}"), self._text)]
        for line in np.searchsorted(self._line_ends, starts, side="right").tolist():
            key = self._keys[line]
            row = self._rows[line]
            score = self._importance[row] + _closeness(query, key)
            if line == row:
                yield _Match(score, row)
            elif key == query or (len(query) >= _SHORTEST_FOR_ALIASES and key.startswith(query)):
                if self.gazetteer.categories[row] == Category.TOWN:
                    score += _TOWNS_ALIAS
                yield _Match(score, row, self._spellings[line])

    def matches_within(self, query: str, country: str) -> Iterator[_Match]:
        country = _COUNTRY_CODES.get(country, country)
        for match in self.matches(query):
            if f" {country}" in _folded_within(self.gazetteer.within[match.row]):
                yield match

    def near_misses(self, query: str) -> Iterator[_Match]:
        keys = self._keys[: min(_PLACES_TRIED_FOR_SLIPS, len(self.gazetteer.names))]
        for rank, key in enumerate(difflib.get_close_matches(query, keys, MOST_HITS, _LEAST_LIKENESS)):
            yield _Match(-rank, keys.index(key))


@cache
def _folded_within(within: str) -> str:
    return f" {folded(within)}"


@cache
def _index(body: str) -> _Index | None:
    gazetteer = read_gazetteer(body)
    return None if gazetteer is None else _Index(gazetteer)


def _closeness(query: str, key: str) -> float:
    if key == query:
        return _WHOLE_NAME
    if f" {query} " in f" {key} ":
        return _WHOLE_WORD
    return _START_OF_NAME if key.startswith(query) else _START_OF_LATER_WORD


def search(text: str, body: MappedBody, run: Run) -> list[Hit]:
    """The likeliest first. With nothing typed, the named regions."""
    text = text[:_LONGEST_QUERY]
    regions = [Hit(name, "region", region) for name, region in named_regions(body.name).items()]
    if not text.strip():
        return regions
    if (typed := _typed_position(text)) is not None:
        return [typed]
    query = folded(" ".join(text.split()))
    if not query:
        return []

    scored = [
        (math.log10(_REGION_PROMINENCE) + _closeness(query, folded(hit.name)), hit)
        for hit in (*regions, *_POLES)
        if f" {query}" in f" {folded(hit.name)}"
    ]
    if (index := _index(body.name)) is not None:
        run.check()
        listed = {hit.name for _, hit in scored}
        for match in _best(index, query, may_guess=not scored):
            hit = _hit(index.gazetteer, match, body)
            if hit.name not in listed or hit.spot is not None:
                scored.append((match.score, hit))
    scored.sort(key=lambda entry: -entry[0])
    return [hit for _, hit in scored[:MOST_HITS]]


def _typed_position(text: str) -> Hit | None:
    if not re.search(r"\d", text):
        return None
    if text.count("/") == 3:
        region = parse_region(text)
        return Hit(str(region), "west/east/south/north", region)
    place = parse_place(text)
    if place is None:
        return None
    lat, lon = place
    name = f"{abs(lat):.8g}° {'S' if lat < 0 else 'N'}, {abs(lon):.8g}° {'W' if lon < 0 else 'E'}"
    return Hit(name, "coordinates", around_point(lat, lon), spot=place)


def _best(index: _Index, query: str, may_guess: bool) -> list[_Match]:
    """Failing the whole query, its last words may name a country or state; failing that, it may be mistyped."""
    matches = list(index.matches(query))
    words = query.split()
    for count in reversed(range(1, len(words))):
        if not matches:
            matches = list(index.matches_within(" ".join(words[:count]), country=" ".join(words[count:])))
    if not matches and may_guess:
        matches = list(index.near_misses(query))
    best: dict[int, _Match] = {}
    for match in sorted(matches, key=lambda match: -match.score):
        best.setdefault(match.row, match)
        if len(best) == MOST_HITS:
            break
    return list(best.values())


def _hit(gazetteer: Gazetteer, match: _Match, body: MappedBody) -> Hit:
    row = match.row
    name = gazetteer.names[row]
    details = [gazetteer.kinds[row], gazetteer.within[row]]
    if match.alias:
        details.append(f"also {match.alias}")
    if (region := gazetteer.region(row)) is not None:
        return Hit(name, _listed(details), around_region(region))

    lat = round(float(gazetteer.lat[row]), 4)
    lon = round(float(wrap_longitude(gazetteer.lon[row])), 4)
    size = float(gazetteer.size[row])
    if gazetteer.categories[row] == Category.LANDFORM and body.radius is not None and size > 0:
        kilometres = math.radians(size) * body.radius / 1000
        details[1] = f"{kilometres:,.0f} km" if kilometres >= 10 else f"{kilometres:.2g} km"
    spot = (lat, lon) if size < _SMALLEST_RECOGNISED else None
    return Hit(name, _listed(details), around_point(lat, lon, size), spot)


def _listed(details: list[str]) -> str:
    return " · ".join(filter(None, details))
