"""GeoJSON (RFC 7946), its older form with a `crs`, and sequences of features. Every vertex is a point."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.io.archives import unpacked
from gravapp.io.files import Source, open_source, require_regular_file
from gravapp.io.points.columns import LARGEST_LONGITUDE
from gravapp.io.points.contents import Collector, PointCells
from gravapp.io.points.heights import HeightKind
from gravapp.io.points.questions import Question, Topic
from gravapp.io.points.roles import Role
from gravapp.io.text.values import parse_number

from .documents import whole_text
from .remarks import is_plain_wgs84

Json = dict[str, "Json"] | list["Json"] | str | float | bool | None
JsonObject = dict[str, Json]
ShapeKind = Literal["points", "line", "ring"]
Position = list[float]

# How many lists lie around a position.
_NESTING = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}
_SHAPE_KINDS: dict[str, ShapeKind] = {"Point": "points", "LineString": "line", "Polygon": "ring"}
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_NESTING)
# In a session that holds pasted GeoJSON, the quotation marks are escaped.
_TYPE_MEMBER = re.compile(rf'"type"\s*:\s*"({"|".join(_TYPES)})"|"coordinates"\s*:\s*\[')
# Besides blanks and the separator of a sequence, a comment or the fence of text that was copied from a page.
_BETWEEN_TEXTS = re.compile(r"(?:[\s\x1e]|//.*|```.*)*+")
_START = re.compile(_BETWEEN_TEXTS.pattern + r'[\s\[]*\{\s*"')
# Where converters from GPX and KML keep the times and readings along a track.
_OF_EACH_VERTEX = ("coordTimes", "coordinateProperties")
_GEOGRAPHIC = {"lon": Role.LONGITUDE, "lat": Role.LATITUDE, "height": Role.HEIGHT}
_IN_OTHER_SYSTEM = {"x": Role.EASTING, "y": Role.NORTHING, "z": Role.HEIGHT}


def recognises(source: Source) -> bool:
    if not _START.match(source.head) or re.search(r'"type"\s*:\s*"Topology"', source.head):
        return False
    return bool(_TYPE_MEMBER.search(source.head))


def read(source: Source) -> PointCells:
    try:
        return _cells(source, list(documents(source)))
    except RecursionError:
        raise source.error("the JSON nests too deeply") from None


def documents(source: Source) -> Iterator[Json]:
    def checking_for_cancel(members: JsonObject) -> JsonObject:
        source.run.check()
        return members

    text = whole_text(source)
    decoder = json.JSONDecoder(object_hook=checking_for_cancel, strict=False)
    position = 0
    while (gap := _BETWEEN_TEXTS.match(text, position)) and gap.end() < len(text):
        try:
            document, position = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            damaged = source.error(f"the JSON is damaged or cut short ({error.msg})", error.lineno)
            if source.assumed_encoding is None:
                raise damaged from None
            problem = f"{damaged}, or is not in {source.assumed_encoding} as was assumed"
            raise Question(Topic.ENCODING, problem, "Name its encoding with --encoding") from None
        except ValueError:
            raise source.error("the JSON holds a number that is too long") from None
        yield document


def read_documents(path: Path, run: Run, purpose: str) -> list[Json]:
    """For files that can only be GeoJSON. `purpose` is as in "an outline"."""
    require_regular_file(path)
    with open_source(path, run) as outer, unpacked(outer, recognises) as source:
        if not recognises(source):
            raise source.error(f"{purpose} must be GeoJSON; `ogr2ogr` converts shapefiles and KML")
        try:
            return list(documents(source))
        except RecursionError:
            raise source.error("the JSON nests too deeply") from None
        except Question as question:  # of its encoding, for which there is no option here
            raise InputError(f"{question.problem}. Save it as UTF-8") from None


def _cells(source: Source, documents: list[Json]) -> PointCells:
    collector = Collector(source)
    without_place = 0
    are_degrees = True
    for number, feature in enumerate(features(documents), 1):
        try:
            cells_of_row = properties(feature)
            positions = [position for _, shape in shapes(feature.get("geometry")) for position in shape]
        except InputError as error:
            raise InputError(f"{source.path}, feature {number}: {error}") from None
        if not positions:
            without_place += 1
        if len(positions) > 1:
            cells_of_row.setdefault("feature", str(number))
        series = _series(feature, len(positions))
        for index, position in enumerate(positions):
            for name, values in series.items():
                cells_of_row[name] = values[index]
            are_degrees &= max(abs(position[0]), abs(position[1])) <= LARGEST_LONGITUDE
            height = repr(position[2]) if len(position) > 2 else ""
            collector.add(number, (repr(position[0]), repr(position[1]), height), cells_of_row)

    crs = stated_system(documents[0])
    cells = collector.cells(_GEOGRAPHIC if are_degrees and crs is None else _IN_OTHER_SYSTEM, row_word="feature")
    cells.crs = crs
    cells.height_kind = HeightKind.ELLIPSOID
    if without_place:
        cells.warnings.append(f"{without_place:,} of the features have no geometry, and are left out.")
    return cells


def features(content: Json) -> Iterator[JsonObject]:
    """A bare geometry counts as a feature."""
    if isinstance(content, list):
        for item in content:
            yield from features(item)
    elif isinstance(content, dict) and "features" in content:
        yield from features(content["features"])
    elif isinstance(content, dict) and ("geometry" in content or content.get("type") == "Feature"):
        yield content
    else:
        yield {"geometry": content}


def _as_text(value: Json) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _members(value: Json) -> JsonObject:
    return value if isinstance(value, dict) else {}


def properties(feature: JsonObject) -> dict[str, str]:
    members = {"id": feature.get("id"), **_members(feature.get("properties"))}
    return {name: _as_text(value) for name, value in members.items() if name not in _OF_EACH_VERTEX}


def _series(feature: JsonObject, count: int) -> dict[str, list[str]]:
    """The properties that have a value for each of `count` vertices."""
    members = _members(feature.get("properties"))
    lists = {"times": members.get("coordTimes"), **_members(members.get("coordinateProperties"))}
    series = {"time" if name == "times" else name: list(_flattened(values)) for name, values in lists.items()}
    return {name: values for name, values in series.items() if len(values) == count and any(values)}


def _flattened(value: Json) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _flattened(item)
    else:
        yield _as_text(value)


def shapes(geometry: Json) -> Iterator[tuple[ShapeKind, list[Position]]]:
    """Each set of points, line and ring of a geometry."""
    if geometry is None:
        return
    members = _members(geometry)
    kind = _as_text(members.get("type"))
    parts = members.get("geometries")
    if kind == "GeometryCollection" and isinstance(parts, list):
        for part in parts:
            yield from shapes(part)
    elif kind in _NESTING:
        for positions in _lists_of_positions(members.get("coordinates"), _NESTING[kind]):
            yield _SHAPE_KINDS[kind.removeprefix("Multi")], positions
    else:
        raise InputError(f"{_as_text(geometry):.60} is not a GeoJSON geometry")


def _lists_of_positions(coordinates: Json, depth: int) -> Iterator[list[Position]]:
    if depth > 1:
        for part in _nested(coordinates):
            yield from _lists_of_positions(part, depth - 1)
        return
    written = _nested(coordinates) if depth == 1 else [coordinates]
    yield [_position(numbers) for numbers in map(_nested, written) if numbers]


def _nested(coordinates: Json) -> list[Json]:
    if not isinstance(coordinates, list):
        raise InputError(f"its coordinates do not nest as its type demands, at {json.dumps(coordinates):.60}")
    return coordinates


def _position(coordinates: list[Json]) -> Position:
    written = coordinates[:2] if coordinates[2:3] == [None] else coordinates[:3]
    numbers = [_number(value) for value in written]
    if len(numbers) < 2 or not all(map(math.isfinite, numbers)):
        raise InputError(f"{json.dumps(coordinates):.60} is not a position of two or three numbers")
    return numbers


def _number(value: Json) -> float:
    """NaN if it is none. Some programs write their numbers as strings."""
    if isinstance(value, float):
        return value
    try:
        return parse_number(_as_text(value))
    except InputError:
        return math.nan


def stated_system(document: Json) -> str | None:
    """None for longitude and latitude on WGS 84."""
    stated = _members(document).get("crs")
    if stated is None:
        return None
    members = _members(_members(stated).get("properties"))
    name = _as_text(members.get("name", stated))
    if "code" in members:
        name = f"EPSG:{_as_text(members['code'])}"
    return None if is_plain_wgs84(name) else name
