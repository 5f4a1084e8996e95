"""A user's GeoJSON, as the lines, points and names to lay over a map."""

import os
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.io.archives import unpacked
from gravapp.io.files import file_error, open_source
from gravapp.io.points.columns import LARGEST_LONGITUDE
from gravapp.io.points.formats import geojson
from gravapp.io.points.formats.geojson import Json, JsonObject, ShapeKind
from gravapp.io.points.systems import System, SystemKind

from .polylines import Polylines, Vertices, subdivided, vertex_levels

_NAME_PROPERTIES = ("name", "title", "label", "name_en", "station", "site")
_LONGEST_NAME = 40
_SEGMENT_STEP = 0.25  # degrees; short enough to follow a projection's curves
_MOST_SEGMENTS = 5_000_000
_STEPS_ACROSS_PLANE = 500
_EDGE_ROUNDING = 1e-6  # degrees
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LINE_OR_POLYGON = re.compile(r'"type"\s*:\s*"(Multi)?(LineString|Polygon)"')
_NESTED_POSITIONS = re.compile(r'"coordinates"\s*:\s*\[\s*\[')


class Names(NamedTuple):
    texts: list[str]
    lat: np.ndarray
    lon: np.ndarray
    is_beside_point: np.ndarray


@dataclass(frozen=True, eq=False)
class Overlay:
    lines: Polylines
    point_lat: np.ndarray
    point_lon: np.ndarray
    names: Names


class _Shape(NamedTuple):
    feature: int  # counted from 1
    name: str
    kind: ShapeKind
    x: np.ndarray  # the longitudes, once it is in degrees
    y: np.ndarray


def holds_outlines(path: Path, run: Run) -> bool:
    """Whether it is GeoJSON with lines or polygons, to judge by its beginning."""
    with open_source(path, run) as outer, unpacked(outer, geojson.recognises) as source:
        if not geojson.recognises(source):
            return False
        # Where members are sorted, the type may come long after the coordinates.
        has_nested_positions = _NESTED_POSITIONS.search(source.head) and '"MultiPoint"' not in source.head
        return bool(has_nested_positions or _LINE_OR_POLYGON.search(source.head))


_recent: LRUCache[tuple[object, ...], Overlay | str] = LRUCache(maxsize=32)
_recent_lock = threading.Lock()


def kept_overlay(path: str, body_radius: float | None, run: Run) -> Overlay:
    """A file is read again only when it has changed. Its fault is remembered too, as every frame asks."""
    try:
        status = os.stat(path)
    except (OSError, ValueError) as error:
        raise file_error(Path(path), f"cannot be read ({getattr(error, 'strerror', error)})") from None
    key = (path, status.st_mtime_ns, status.st_ctime_ns, status.st_size, body_radius)
    with _recent_lock:
        outcome = _recent.get(key)
    if outcome is None:
        try:
            outcome = read_overlay(Path(path), body_radius, run)
        except InputError as error:
            outcome = str(error)
        with _recent_lock:
            _recent[key] = outcome
    if isinstance(outcome, str):
        raise InputError(outcome)
    return outcome


def read_overlay(path: Path, body_radius: float | None, run: Run) -> Overlay:
    """A stated coordinate system is converted, if it is one of a body with this radius in metres."""
    documents = geojson.read_documents(path, run, purpose="an overlay")
    try:
        shapes = list(_shapes(documents, run))
        if not shapes:
            raise InputError("it has no points, lines or polygons")
        system = _stated_system(documents)
        if system is not None:
            shapes = _converted(shapes, system, body_radius, run)
        _require_degrees(shapes)
        return _overlay(shapes, run)
    except RecursionError:
        raise file_error(path, "the JSON nests too deeply") from None
    except InputError as error:
        raise file_error(path, str(error)) from None


def _shapes(documents: list[Json], run: Run) -> Iterator[_Shape]:
    for number, feature in enumerate(geojson.features(documents), start=1):
        run.check()
        name = _name(feature)
        try:
            for kind, positions in geojson.shapes(feature.get("geometry")):
                if positions:
                    x, y = np.array([position[:2] for position in positions]).T
                    yield _closed(_Shape(number, name, kind if len(x) > 1 else "points", x, y))
        except InputError as error:
            raise InputError(f"feature {number}: {error}") from None


def _closed(shape: _Shape) -> _Shape:
    """A ring ought to end where it starts, but not every program sees to that."""
    is_open = shape.x[0] != shape.x[-1] or shape.y[0] != shape.y[-1]
    if shape.kind == "ring" and is_open:
        return shape._replace(x=np.append(shape.x, shape.x[0]), y=np.append(shape.y, shape.y[0]))
    return shape


def _name(feature: JsonObject) -> str:
    """On one line, and short enough for a map."""
    texts = {key.lower(): text for key, text in geojson.properties(feature).items() if text}
    written = next((texts[key] for key in _NAME_PROPERTIES if key in texts), "")
    name = _UNPRINTABLE.sub("", " ".join(written.split()))
    if len(name) > _LONGEST_NAME:
        return name[: _LONGEST_NAME - 1] + "…"
    return name


def _stated_system(documents: list[Json]) -> str | None:
    """Older GeoJSON may state it on the collection, a feature or a geometry."""
    features = list(geojson.features(documents))
    nodes = [*documents, *features, *(feature.get("geometry") for feature in features)]
    systems = {geojson.stated_system(node) for node in nodes if isinstance(node, dict) and node.get("crs")}
    if len(systems) > 1:
        raise InputError("its features are in different coordinate systems; `ogr2ogr -t_srs EPSG:4326` converts them")
    return next(iter(systems), None)


def _joined(shape: _Shape) -> np.ndarray:
    joined = np.full(len(shape.x), shape.kind != "points")
    joined[-1] = False
    return joined


def _converted(shapes: list[_Shape], definition: str, body_radius: float | None, run: Run) -> list[_Shape]:
    if body_radius is None:
        raise InputError(f"its coordinate system, {definition:.60}, cannot be converted on an unknown body")
    system = System(definition, body_radius)
    if system.kind is SystemKind.GEOCENTRIC:
        raise InputError(f"{system.name} is Cartesian; an overlay needs degrees or a map projection")
    if system.kind is SystemKind.PROJECTED:
        shapes = _subdivided_in_plane(shapes)
    x = np.concatenate([shape.x for shape in shapes])
    y = np.concatenate([shape.y for shape in shapes])
    lat, lon, _ = system.convert(x, y, np.zeros_like(x), run).coordinates
    ends = np.cumsum([len(shape.x) for shape in shapes])[:-1]
    converted = []
    for shape, lats, lons in zip(shapes, np.split(lat, ends), np.split(lon, ends), strict=True):
        if not np.isfinite(lats + lons).all():
            raise InputError(f"feature {shape.feature}: it lies outside what {system.name} can describe")
        converted.append(shape._replace(x=lons, y=lats))
    return converted


def _subdivided_in_plane(shapes: list[_Shape]) -> list[_Shape]:
    """Edges are straight on the file's own map: a square about the pole is to stay a square."""
    extent = max(max(np.ptp(shape.x), np.ptp(shape.y)) for shape in shapes)
    if extent == 0:
        return shapes
    finer = []
    for shape in shapes:
        y, x, _ = subdivided(Vertices(shape.y, shape.x, _joined(shape)), extent / _STEPS_ACROSS_PLANE)
        finer.append(shape._replace(x=x, y=y))
    return finer


def _require_degrees(shapes: list[_Shape]) -> None:
    for shape in shapes:
        is_outside = (abs(shape.x) > LARGEST_LONGITUDE) | (abs(shape.y) > 90 + _EDGE_ROUNDING)
        if not is_outside.any():
            continue
        x = shape.x[is_outside][0]
        y = shape.y[is_outside][0]
        if max(abs(x), abs(y)) > LARGEST_LONGITUDE:
            problem = "is not in degrees, and the file names no other coordinate system"
        else:
            problem = f"has the latitude {y:g}; are longitude and latitude swapped?"
        raise InputError(f"feature {shape.feature}: [{x:.10g}, {y:.10g}] {problem}")


def _unwrapped(lon: np.ndarray) -> np.ndarray:
    """Edges take the shorter way round, as a basin's do; but one from −180° to 180° goes all the way."""
    steps = np.diff(lon)
    turns = np.where((abs(steps) <= 180) | (abs(steps) == 360), 0, np.round(steps / 360))
    return lon - 360 * np.append(0, np.cumsum(turns))


def _along_meridian(shape: _Shape, lon: float) -> np.ndarray:
    """For each vertex, whether the edge to the next one runs along it."""
    is_on = abs(shape.x - lon) < _EDGE_ROUNDING
    return is_on & np.append(is_on[1:], False)


def _features_cut_at_date_line(shapes: list[_Shape]) -> set[int]:
    """A polygon across it is written as two, which meet in edges that are no part of its outline."""
    rings = [shape for shape in shapes if shape.kind == "ring" and abs(shape.x).max() > 179]
    with_east_edge = {ring.feature for ring in rings if _along_meridian(ring, 180).any()}
    with_west_edge = {ring.feature for ring in rings if _along_meridian(ring, -180).any()}
    return with_east_edge & with_west_edge


def _lines(shapes: list[_Shape], run: Run) -> Polylines:
    cut_features = _features_cut_at_date_line(shapes)
    parts = [Vertices(np.empty(0), np.empty(0), np.empty(0, bool))]
    for shape in shapes:
        joined = _joined(shape)
        if shape.kind == "ring" and shape.feature in cut_features:
            joined &= ~_along_meridian(shape, 180) & ~_along_meridian(shape, -180)
        parts.append(Vertices(shape.y.clip(-90, 90), _unwrapped(shape.x), joined))
    written = Vertices(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    length = np.hypot(np.diff(written.lat), np.diff(written.lon))[written.joined[:-1]].sum()
    if length > _MOST_SEGMENTS * _SEGMENT_STEP:
        raise InputError(f"its lines are too long to draw: they would go {length / 360:,.0f} times around the globe")
    vertices = subdivided(written, _SEGMENT_STEP)
    return Polylines(vertices, vertex_levels(vertices, run))


def _middle(shape: _Shape) -> tuple[float, float]:
    """Latitude and longitude: halfway along a line, or the centre of a ring's outline."""
    if shape.kind == "points":
        return shape.y[0], shape.x[0]
    lat = shape.y
    lon = _unwrapped(shape.x)
    along = np.append(0, np.cumsum(np.hypot(np.diff(lat), np.diff(lon))))
    if shape.kind == "line":
        return np.interp(along[-1] / 2, along, lat), np.interp(along[-1] / 2, along, lon)
    evenly = np.linspace(0, along[-1], 64, endpoint=False)
    lats = np.radians(np.interp(evenly, along, lat))
    equatorial = np.mean(np.cos(lats) * np.exp(1j * np.radians(np.interp(evenly, along, lon))))
    return np.degrees(np.arctan2(np.sin(lats).mean(), abs(equatorial))), np.angle(equatorial, deg=True)


def _names(shapes: list[_Shape]) -> Names:
    """One for each feature, on the part of it with the most vertices."""
    main_parts: dict[int, _Shape] = {}
    for shape in shapes:
        if shape.name and len(shape.x) >= len(main_parts.get(shape.feature, shape).x):
            main_parts[shape.feature] = shape
    named = main_parts.values()
    lat, lon = np.array([_middle(shape) for shape in named]).reshape(-1, 2).T
    return Names([shape.name for shape in named], lat, lon, np.array([shape.kind == "points" for shape in named], bool))


def _overlay(shapes: list[_Shape], run: Run) -> Overlay:
    points = [shape for shape in shapes if shape.kind == "points"]
    return Overlay(
        lines=_lines([shape for shape in shapes if shape.kind != "points"], run),
        point_lat=np.concatenate([np.empty(0), *(shape.y for shape in points)]),
        point_lon=np.concatenate([np.empty(0), *(shape.x for shape in points)]),
        names=_names(shapes),
    )
