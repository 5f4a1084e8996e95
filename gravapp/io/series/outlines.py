"""The outline of a basin, from GeoJSON or from its corners."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gravapp.engine.errors import InputError, finite_array
from gravapp.engine.numerics.threads import Run
from gravapp.engine.series.basins import Outline, Ring
from gravapp.io.files import file_error
from gravapp.io.points.formats import geojson
from gravapp.io.points.formats.geojson import Json

_LARGEST_LONGITUDE = 720
_PLAIN_SYSTEMS = ("CRS84", "4326", "4269", "4258")


def outline_of_corners(corners: object) -> Outline:
    """From pairs of latitude and longitude."""
    pairs = finite_array("outline", corners)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError("the outline must be a GeoJSON file, or a list of (latitude, longitude)")
    return Outline(f"an outline of {len(pairs)} corners", (_checked(Ring(pairs[:, 0], pairs[:, 1])),))


def read_outline(path: Path, run: Run) -> Outline:
    """All its polygons together, without their holes."""
    documents = geojson.read_documents(path, run, purpose="an outline")
    try:
        rings = tuple(_rings(documents))
    except InputError as error:
        raise file_error(path, str(error)) from None
    if not rings:
        raise file_error(path, "it has no Polygon or MultiPolygon")
    return Outline(path.name, rings)


def _checked(ring: Ring) -> Ring:
    if len(ring.lats) < 3:
        raise InputError("an outline needs three corners or more")
    if abs(ring.lats).max() > 90:
        raise InputError(f"a corner has the latitude {abs(ring.lats).max():g}; are latitude and longitude swapped?")
    if abs(ring.lons).max() > _LARGEST_LONGITUDE:
        raise InputError("the corners must be in degrees")
    return ring


def _rings(node: Json) -> Iterator[Ring]:
    if isinstance(node, list):
        for item in node:
            yield from _rings(item)
    if not isinstance(node, dict):
        return
    if node.get("crs") and not any(mark in str(node["crs"]) for mark in _PLAIN_SYSTEMS):
        raise InputError("its crs is not longitude and latitude; `ogr2ogr -t_srs EPSG:4326` converts it")
    if node.get("type") == "Polygon":
        yield from _polygon(node.get("coordinates"))
    elif node.get("type") == "MultiPolygon":
        for polygon in _as_list(node.get("coordinates")):
            yield from _polygon(polygon)
    for member in ("features", "geometry", "geometries"):
        yield from _rings(node.get(member))


def _polygon(rings: Json) -> Iterator[Ring]:
    for index, ring in enumerate(_as_list(rings)):
        positions = finite_array("coordinates", [_as_list(position)[:2] for position in _as_list(ring)])
        if np.shape(positions)[1:] != (2,):
            raise InputError("each position of a polygon needs a longitude and a latitude")
        yield _checked(Ring(lats=positions[:, 1], lons=positions[:, 0], is_hole=index > 0))


def _as_list(node: Json) -> list[Json]:
    if not isinstance(node, list):
        raise InputError("a polygon's coordinates must be rings of positions")
    return node
