"""Believing a grid's header and its layers of heights: the level, the body, the ellipsoid and the conventions."""

import math
import re
from dataclasses import astuple, replace

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import NAMED, Ellipsoid
from gravapp.io.files import Source
from gravapp.io.text.spreadsheet import one_line
from gravapp.io.text.values import NUMBER, parse_length, parse_number

from .body import StatedBody
from .data import GridData
from .value_units import metres_in

_OUR_KEYS = {"modelname": "model", "height_over_ell": "height", "refsysname": "ellipsoid"}
_ICGEM_CONSTANTS = ("radiusrefpot", "flatrefpot", "gmrefpot", "omegarefpot")
# As `ellipsoid_label` writes them. A spreadsheet may have changed the commas between.
_LABEL = re.compile(rf"(.*?) ?\(a = ({NUMBER}) m\W+f = ({NUMBER})\W+GM = ({NUMBER}) m3/s2\W+omega = ({NUMBER}) rad/s\)")
_HEIGHT_NAME = re.compile(
    r"((ellipsoid(al)?|geodetic|flight|observation)_?)?(h|hae|hgt|height|alt|altitude|upward)"
    r"(_?((over|above)_?)?(ell|ellipsoid|geoid))?"
)
_RADIUS_NAME = re.compile(r"(geocentric_?)?radius")
# Heights that vary by less than this part of their mean, as on a flight, are one level.
_NEARLY_LEVEL = 0.1


def apply_metadata(source: Source, data: GridData, stated: dict[str, str]) -> None:
    """Takes the keys of our own exports and of ICGEM's."""
    metadata = {key: one_line(value) for key, value in stated.items()}
    for key, our_key in _OUR_KEYS.items():
        if key in metadata:
            metadata.setdefault(our_key, metadata[key])
    data.metadata |= metadata
    if "terrain" in metadata.get("surface", ""):
        data.warnings.append(f"Its values lie {metadata['surface']:.60}, but are taken to lie at one level.")
    if "cell_means" in metadata:
        data.warnings.append("Its values are means over cells, but are taken to lie at the cells' centres.")
    try:
        if "height" in metadata:
            data.height = parse_length(metadata["height"])
        if "radius" in metadata:
            data.sphere = parse_length(metadata["radius"])
    except InputError as error:
        raise source.error(f"its height or radius: {error}") from None
    try:
        ellipsoid = stated_ellipsoid(metadata)
    except InputError as error:
        raise source.error(f"its ellipsoid: {error}") from None

    if ellipsoid is not None:
        data.body = StatedBody.of_ellipsoid(ellipsoid)
    elif "ellipsoid" in metadata and data.body.semimajor_axis is None:
        data.warnings.append(f"Its ellipsoid, {metadata['ellipsoid']!r:.60}, is not known here and is not used.")
    name = metadata.get("body", "").lower().removeprefix("the ")
    if name and name != "unknown":
        data.body = replace(data.body, name=name[:40])


def stated_ellipsoid(metadata: dict[str, str]) -> Ellipsoid | None:
    label = metadata.get("ellipsoid", "")
    if all(key in metadata for key in _ICGEM_CONSTANTS):
        # A unit or a remark follows each number.
        numbers = [metadata[key].partition(" ")[0] for key in _ICGEM_CONSTANTS]
        return _ellipsoid(metadata.get("refsysname", ""), numbers)
    if match := _LABEL.fullmatch(label):
        name, *numbers = match.groups()
        return _ellipsoid(name, numbers)
    plain_name = re.sub(r"[\W_]|19(?=8)", "", label).upper()
    return NAMED.get(plain_name)


def _ellipsoid(name: str, numbers: list[str]) -> Ellipsoid:
    """A named one, if the numbers are its own as far as they are printed."""
    semimajor_axis, flattening, gm, omega = (parse_number(number) for number in numbers)
    stated = Ellipsoid(semimajor_axis, flattening, gm, omega, name or "custom")
    for named in NAMED.values():
        pairs = zip(astuple(stated)[:4], astuple(named)[:4], strict=True)
        if all(math.isclose(ours, theirs, rel_tol=1e-10) for ours, theirs in pairs):
            return named
    return stated


def names_level(name: str) -> bool:
    """Whether a variable of this name, beside others, is their height or radius."""
    plain = name.lower().replace(" ", "_")
    return bool(_HEIGHT_NAME.fullmatch(plain) or _RADIUS_NAME.fullmatch(plain))


def apply_level(data: GridData, name: str, values: np.ndarray, unit: str) -> None:
    """From a variable of heights or radii, in metres unless it says otherwise."""
    levels = values[np.isfinite(values)].astype(float) * (metres_in(unit) or 1.0)
    if not levels.size:
        return
    lowest = float(levels.min())
    highest = float(levels.max())
    level = lowest if lowest == highest else float(levels.mean())
    spread = f"{name} varies from {lowest:.7g} m to {highest:.7g} m"
    if highest - lowest > _NEARLY_LEVEL * abs(level):
        data.warnings.append(f"The file's own heights are not used: {spread}, but a grid lies at one level.")
        return
    if highest > lowest:
        data.warnings.append(f"{spread}; the values are taken to lie at its mean, {level:.7g} m.")
    if _RADIUS_NAME.fullmatch(name.lower().replace(" ", "_")):
        data.sphere = level
    else:
        data.height = level


def apply_level_layers(data: GridData) -> None:
    """A file of nothing but heights is a terrain model, and keeps them as its values."""
    names = [name for name in data.layers if names_level(name)]
    names = [name for name in names if not data.layers[name].unit or metres_in(data.layers[name].unit)]
    if len(names) < len(data.layers):
        data.level_layers = tuple(names)
        for name in names:
            apply_level(data, name, data.layers[name].values, data.layers[name].unit)
    if data.metadata.get("latitude") == "geocentric" and data.sphere is None:
        data.warnings.append(
            "Its latitudes are geocentric, but it gives no radius, so they are taken as geodetic; --sphere gives one."
        )
