"""What a figure says of a result. All of it comes from the metadata, of which a file's result has little."""

import numpy as np

from gravapp._version import __version__
from gravapp.drawing.figures import footnote
from gravapp.drawing.labels import label_above
from gravapp.drawing.maps.picture import Legend
from gravapp.engine.geodesy.frames import FRAMES
from gravapp.engine.geodesy.places import datum_of_heights, given_heights, is_geodetic, latitude_kind
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.engine.quantities.table import functional
from gravapp.io.datasets import places_of
from gravapp.io.text.values import format_length

_OF_INTEGRALS_AND_FILES = ("input", "integral", "kernel", "cap")


def footnote_of(result: Evaluation) -> str:
    return footnote({"software": f"gravapp {__version__}", **result.metadata}, more_keys=_OF_INTEGRALS_AND_FILES)


def _level(result: Evaluation) -> str:
    """Nothing for places at several heights."""
    where = places_of(result)
    levels = np.unique(given_heights(where))
    if len(levels) != 1:
        return ""
    if not is_geodetic(where):
        return f"on a sphere of radius {format_length(levels[0])}"
    datum = datum_of_heights(where)
    if datum == "ellipsoid" and result.ellipsoid is not None and "ellipsoid" in result.metadata:
        return label_above(result.ellipsoid.name, levels[0])
    return label_above(f"the {datum}", levels[0])


def subtitle_of(result: Evaluation, name: str) -> str:
    quantity = functional(name)
    metadata = result.metadata
    if name == "elevation" and "terrain" in metadata:
        return f"{metadata['terrain']} · above the geoid"
    parts = [metadata.get("input", ""), metadata.get("model", "")]
    if "degrees" in metadata:
        band = "degrees " + metadata["degrees"].replace("-", "–")
        parts.append(f"{band}, {metadata['cut']} cut" if "cut" in metadata else band)
    if quantity.depends_on_height:
        parts.append(_level(result))
    elif name == "geoid" and result.ellipsoid is not None and "ellipsoid" in metadata:
        parts.append(result.ellipsoid.name)
    if quantity.follows_frame:
        parts += [axes for frame, axes in FRAMES.items() if metadata.get("frame", "").startswith(frame)]
    return " · ".join(filter(None, parts))


def legend_of(result: Evaluation, name: str) -> Legend:
    """A change of gravity has a sign, though gravity has none."""
    quantity = functional(name)
    values = result[name]
    crosses_zero = bool((values < 0).any() and (values > 0).any())
    return Legend(
        quantity.title,
        subtitle_of(result, name),
        quantity.unit.symbol,
        signed=quantity.signed or crosses_zero,
        latitude_kind=latitude_kind(places_of(result)),
    )
