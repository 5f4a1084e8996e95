"""Synthesis for pages: values on a viewport's grid, kept for a while, and the words that describe them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import ref

import numpy as np

from ...engine.functionals import FUNCTIONALS
from ...engine.jobs import Run
from ...engine.legendre.recursions import RECURSIONS
from ...engine.methods import METHODS
from ...engine.model import Model, extras
from ...engine.synthesis import Request, Result
from ...engine.tensors import FRAMES
from ...io import bundled
from ...io.text import format_length
from ..map.overlays import Label, Lines
from ..map.picture import Legend
from ..map.raster import UNDEFINED_COLOUR
from ..map.sampling import Sampling
from ..state import FIELD, ViewState

Value = TypeVar("Value")
_CACHE_BYTES = 96 * 2**20
_CACHE_ENTRIES = 12


class _Recent:
    """The last few results, so that a change of colours or a step back costs no synthesis."""

    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def get(self, key: Hashable, size: int, compute: Callable[[], Value]) -> Value:
        entry = self._entries.get(key) or (compute(), size)
        with self._lock:
            self._entries[key] = entry
            self._entries.move_to_end(key)
            while len(self._entries) > 1 and (
                len(self._entries) > _CACHE_ENTRIES or sum(size for _, size in self._entries.values()) > _CACHE_BYTES
            ):
                self._entries.popitem(last=False)
        return entry[0]


recent = _Recent()


def grid_key(model: Model, state: ViewState, names: tuple[str, ...], sampling: Sampling) -> Hashable:
    return ref(model), state.only(FIELD), names, sampling.key


def synthesise(model: Model, state: ViewState, names: tuple[str, ...], sampling: Sampling, run: Run) -> Result:
    request = Request(model, names, state.grid(model, sampling.lats, sampling.lons), state.settings())
    size = 8 * len(names) * len(sampling.lats) * len(sampling.lons)
    return recent.get(grid_key(model, state, names, sampling), size, lambda: bundled.evaluate(request, run))


def pixels_of(result: Result, name: str, sampling: Sampling) -> np.ndarray:
    pixels = sampling.to_pixels(result[name])
    pixels /= FUNCTIONALS[name].unit.in_si
    return pixels


def level_label(model: Model, state: ViewState) -> str:
    surface = "the sphere" if state.on_sphere else state.settings().figure(model).name
    if state.height == 0:
        return f"on {surface}"
    return f"{format_length(abs(state.height))} {'above' if state.height > 0 else 'below'} {surface}"


def model_label(model: Model, state: ViewState) -> str:
    epoch = f" at {extras(model).epoch[:10]}" if extras(model).epoch else ""
    return f"{model.name}{epoch} · degrees {state.nmin}–{state.settings().top(model)}"


def method_label(method: str, recursion: str) -> str:
    return METHODS[method].title + f" ({RECURSIONS[recursion]})" * METHODS[method].uses_recursion


def undefined_marks(values: np.ndarray, sampling: Sampling) -> tuple[list[Lines], list[Label]]:
    """A pole where the method gives NaN is one pixel wide, so it gets a dot and a word."""
    lines, labels = [], []
    for row in (0, -1):
        lat, lon = sampling.lats[row], sampling.lons[0]
        if abs(lat) == 90 and np.isnan(values[row]).any() and sampling.viewport.shows(lat, lon):
            x, y = map(float, sampling.viewport.to_pixels(lat, lon))
            lines.append(Lines(np.full(2, x), np.full(2, y), (*UNDEFINED_COLOUR, 255), 7))
            labels.append(Label(x, y - sampling.viewport.height / 40 - 11, "NaN"))
    return lines, labels


def tide_label(model: Model) -> str:
    return model.tide_system.replace("unknown", "tide system unknown").replace("_", " ")


def legend_for(model: Model, state: ViewState, name: str) -> Legend:
    row, parts = FUNCTIONALS[name], [model_label(model, state)]
    if name == "geoid":
        geoid = extras(model).geoid
        offset = geoid.offset if geoid and state.nmin <= 2 else 0
        parts += [state.settings().figure(model).name, tide_label(model), f"offset {offset:g} m"]
    else:
        parts.append(level_label(model, state))
    if row.follows_frame:
        parts.append(FRAMES[state.frame])
    if state.method != "auto":
        parts.append(method_label(state.method, state.recursion))
    signed = row.signed or (name[0] == "V" and state.nmin > 0)
    return Legend(row.title, " · ".join(parts), row.unit.symbol, signed, state.latitude_kind)
