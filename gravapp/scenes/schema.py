"""The stored form of the view state, and the values that a file may give it.

The stored form follows from the state's dataclasses, so a new field with a default needs nothing here. It needs a
line in `_RULES` only if its type allows values that would harm.
"""

import math
import operator
from collections.abc import Callable, Container
from dataclasses import MISSING, fields, is_dataclass
from functools import cache, reduce
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.checks.laplace import TRACES
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import NAMED, Ellipsoid
from gravapp.engine.geodesy.region import Region
from gravapp.engine.integrals.formulas import ELEMENTS, FORMULAS
from gravapp.engine.integrals.modifications import HIGHEST_KERNEL_DEGREE
from gravapp.engine.models.model import MAX_DEGREE
from gravapp.engine.quantities.settings import CRUST_FIELDS
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.models.constants import CONSTANT_RANGES

from .state import (
    ChecksState,
    CompareState,
    FieldState,
    IntegralsState,
    LegendreState,
    Limits,
    MapState,
    ModelSource,
    PolesState,
    ProfileState,
    SeriesState,
    ViewState,
)
from .tabs.legendre import HIGHEST_DEGREE
from .tabs.poles import LARGEST_CAP, SMALLEST_CAP

_Record = TypeVar("_Record")
_Rule = Callable[[Any], bool]

# A map's view is one of two records, which a field "type" tells apart.
_TAGS: dict[type, str] = {Region: "region", Camera: "camera"}
_LONGEST_COMPLAINT = 200


def _within(low: float, high: float) -> _Rule:
    return lambda value: low <= value <= high


def _among(choices: Container[str]) -> _Rule:
    return lambda value: value in choices


def _can_be_coloured(limits: Limits) -> bool:
    """The span must be neither lost in the rounding of its ends, nor too small or large to divide by."""
    low, high = limits
    rounding = 1e-15 * max(abs(low), abs(high))
    return max(rounding, 1e-250) < high - low < 1e300


def _is_place(place: tuple[float, ...]) -> bool:
    lat, lon = place
    return abs(lat) <= 90 and abs(lon) <= 720


_DEGREE = _within(0, MAX_DEGREE)
_LONGITUDE = _within(-720, 720)
# From a pebble to far beyond the Sun. Further out, powers of these constants overflow.
_GM = _within(*CONSTANT_RANGES["gm"])
_RADIUS = _within(*CONSTANT_RANGES["radius"])
_SPIN = _within(-1e4, 1e4)

_RULES: dict[type, dict[str, _Rule]] = {
    ViewState: {"probe": _is_place, "enlarged": _within(0, 99)},
    FieldState: {
        "quantity": _among(FUNCTIONALS),
        "nmin": _DEGREE,
        "nmax": _DEGREE,
        "taper": _DEGREE,
        "max_order": _DEGREE,
        "height": _within(-1e12, 1e12),
        "smoothing": _within(0, math.inf),
        "ellipsoid": lambda ellipsoid: isinstance(ellipsoid, Ellipsoid) or ellipsoid in NAMED,
        **dict.fromkeys(CRUST_FIELDS, _within(0, 1e12)),
    },
    ModelSource: {"gm": _GM, "radius": _RADIUS},
    Ellipsoid: {"semimajor_axis": _RADIUS, "gm": _GM, "omega": _SPIN},
    MapState: {"limits": _can_be_coloured, "meridian": _LONGITUDE},
    Camera: {"lat": _within(-90, 90), "lon": _LONGITUDE, "span": _within(1e-12, 1e6), "meridian": _LONGITUDE},
    ProfileState: {"line": lambda ends: _is_place(ends[:2]) and _is_place(ends[2:])},
    PolesState: {"cap": _within(SMALLEST_CAP / 2, LARGEST_CAP)},
    ChecksState: {"trace": _among(TRACES)},
    IntegralsState: {
        "formula": _among(FORMULAS),
        "element": _among(ELEMENTS),
        "output": _DEGREE,
        "grid_step": lambda step: 1e-5 < step <= 30,
        "removed": lambda band: 0 <= band[0] <= band[1],
        "kernel_degree": _within(2, HIGHEST_KERNEL_DEGREE),
    },
    CompareState: {"height": _within(-1e12, 1e12), "sphere": _RADIUS},
    SeriesState: {
        "nmax": _within(2, MAX_DEGREE),
        "ddk": _within(1, 8),
        "smoothing": _within(0, math.inf),
        "year": _within(0, 1e4),
        "limit": _within(1e-12, 1e12),
        "corners": lambda corners: all(map(_is_place, corners)),
    },
    LegendreState: {"degree": _within(0, HIGHEST_DEGREE), "order": _within(0, HIGHEST_DEGREE)},
}


def encode(value: object) -> object:
    """A state, or anything made of states, as the dicts and lists of JSON."""
    if isinstance(value, tuple):
        return [encode(item) for item in value]
    if not is_dataclass(value):
        return value
    stored = {field.name: encode(getattr(value, field.name)) for field in fields(value)}
    if type(value) in _TAGS:
        return {"type": _TAGS[type(value)], **stored}
    return stored


def decode(stored: object, kind: type[_Record], place: str) -> _Record:
    """The dataclass `kind` from parsed JSON. A fault is named by its path from `place`, such as state.field.nmax."""
    try:
        typed = msgspec.convert(stored, _struct_for(kind))  # type: ignore[arg-type]
    except UnicodeError:
        raise InputError(f"{place} has a name that is not valid text") from None
    except msgspec.ValidationError as error:
        problem, marker, path = str(error).rpartition(" - at `$")
        if not marker:
            problem = str(error)
            path = ""
        problem = problem[:1].lower() + problem[1:_LONGEST_COMPLAINT]
        raise InputError(f"{place}{path.rstrip('`')}: {problem}") from None
    return _built(typed, place)


@cache
def _struct_for(record: type) -> type[msgspec.Struct]:
    """msgspec reads dataclasses too, but only in a Struct does it refuse unknown fields and tell two records apart."""
    annotations = get_type_hints(record)
    members: list[tuple[str, type] | tuple[str, type, object]] = []
    for field in fields(record):
        stored_type = _stored_type(annotations[field.name])
        if field.default is MISSING and field.default_factory is MISSING:
            members.append((field.name, stored_type))
        else:
            members.append((field.name, stored_type, msgspec.UNSET))
    return msgspec.defstruct(
        record.__name__,
        members,
        namespace={"_record": record},
        tag=_TAGS.get(record),
        kw_only=True,
        forbid_unknown_fields=True,
    )


def _stored_type(annotation: Any) -> Any:
    """The annotation with a Struct in place of each dataclass."""
    if isinstance(annotation, type) and is_dataclass(annotation):
        return _struct_for(annotation)
    if get_origin(annotation) in (Union, UnionType):
        return reduce(operator.or_, map(_stored_type, get_args(annotation)))
    if get_origin(annotation) is tuple:
        return get_origin(annotation)[tuple(map(_stored_type, get_args(annotation)))]
    return annotation


def _built(value: object, place: str) -> Any:
    """From Structs back to the dataclasses, checking all that types do not say."""
    if isinstance(value, msgspec.Struct):
        return _built_record(value, place)
    if isinstance(value, tuple):
        return tuple(_built(item, f"{place}[{index}]") for index, item in enumerate(value))
    is_undefined = isinstance(value, float) and not abs(value) < 1e308
    has_nul = isinstance(value, str) and "\0" in value
    if is_undefined or has_nul:
        raise _refusal(value, place)
    return value


def _built_record(struct: msgspec.Struct, place: str) -> object:
    record = struct._record  # type: ignore[attr-defined]
    rules = _RULES.get(record, {})
    arguments = {}
    for name, stored in msgspec.structs.asdict(struct).items():
        if stored is msgspec.UNSET:
            continue
        value = _built(stored, f"{place}.{name}")
        if value is not None and name in rules and not rules[name](value):
            raise _refusal(value, f"{place}.{name}")
        arguments[name] = value
    try:
        return record(**arguments)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _refusal(value: object, place: str) -> InputError:
    return InputError(f"{place} cannot be {value!r:.80}")
