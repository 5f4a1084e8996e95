"""The line under a figure that says how it was made."""

from collections.abc import Iterable, Mapping

from gravapp.io.text.spreadsheet import one_line

_KEYS = (
    "software",
    "model",
    "epoch",
    "kind",
    "degrees",
    "max_order",
    "cut",
    "ellipsoid",
    "height",
    "surface",
    "terrain",
    "density",
    "crust_thickness",
    "tide_system",
    "frame",
    "up",
    "method",
    "smoothing",
    "taper",
)
_SELF_EXPLAINING = ("software", "model", "ellipsoid", "surface")
_EXPLAINED_IN_BRACKETS = ("kind", "frame", "up")  # which would crowd the line


def footnote(metadata: Mapping[str, str], more_keys: Iterable[str] = ()) -> str:
    parts = []
    for key in dict.fromkeys((*_KEYS, *more_keys)):
        if key not in metadata:
            continue
        value = metadata[key]
        if key in _EXPLAINED_IN_BRACKETS:
            value, _, _ = value.partition(" (")
        parts.append(value if key in _SELF_EXPLAINING else f"{key.replace('_', ' ')} {value}")
    return one_line(" · ".join(parts))
