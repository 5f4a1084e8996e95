"""A sweep is a list of view states, played on screen or saved as a GIF."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from gravapp.api.model import Model
from gravapp.engine.errors import InputError, whole_number
from gravapp.engine.models.model import epoch_label
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.models.epochs import format_epoch, parse_epoch
from gravapp.io.text.values import format_length, parse_length, parse_number

from .animation import draw_frame, write_animation
from .loading import ModelCache
from .page import Scene
from .state import Changes, ViewState

SweepKind = Literal["degree", "height", "epoch"]

FRAMES = 60
_DEGREE_STEPS = FRAMES + 20  # at the low end many of them round to the same degree
_SUGGESTED_DEGREE = 360
_SUGGESTED_CLIMB = 400e3
_HIGHEST = 1e12


class Sweep(NamedTuple):
    title: str
    ends: Callable[[ViewState, Model], tuple[str, str]]  # to suggest
    changes: Callable[[ViewState, Model, str, str], list[Changes]]  # a frame each, between two typed ends


def _degree_ends(state: ViewState, model: Model) -> tuple[str, str]:
    first = max(state.field.nmin, 2)
    last = min(state.field.highest_degree(model), _SUGGESTED_DEGREE)
    return str(first), str(last)


def _degrees(state: ViewState, model: Model, start: str, end: str) -> list[Changes]:
    lowest = max(state.field.nmin, 1)
    first = whole_number("the degree", parse_number(start), lowest)
    last = whole_number("the degree", parse_number(end), lowest)
    if max(first, last) > model.max_degree:
        raise InputError(f"{model.name} ends at degree {model.max_degree}.")
    degrees = [round(degree) for degree in np.geomspace(first, last, _DEGREE_STEPS).tolist()]
    return [{"field": {"nmax": degree}} for degree in dict.fromkeys(degrees)]


def _height_ends(state: ViewState, model: Model) -> tuple[str, str]:
    return format_length(state.field.height), format_length(state.field.height + _SUGGESTED_CLIMB)


def _heights(state: ViewState, model: Model, start: str, end: str) -> list[Changes]:
    first = parse_length(start)
    last = parse_length(end)
    if not FUNCTIONALS[state.field.quantity].depends_on_height:
        raise InputError("This quantity does not depend on height. Pick another, such as the height anomaly.")
    if min(first, last) < -0.5 * model.radius or max(first, last) > _HIGHEST:
        raise InputError("That height is out of range.")
    # Small steps at first, where the field fades fastest; four digits keep the titles short.
    heights = first + (last - first) * np.linspace(0, 1, FRAMES) ** 2
    surface = state.field.surface_on(model)  # the same in every frame
    return [{"field": {"height": float(f"{height:.4g}"), "surface": surface}} for height in heights]


def _epoch_ends(state: ViewState, model: Model) -> tuple[str, str]:
    year = int(epoch_label(model)[:4] or 2010)
    return f"{year - 2}-01-01", f"{year}-01-01"


def _epochs(state: ViewState, model: Model, start: str, end: str) -> list[Changes]:
    if not epoch_label(model):
        raise InputError(f"{model.name} does not vary in time.")
    years = np.linspace(parse_epoch(start), parse_epoch(end), FRAMES)
    dates = [format_epoch(year)[: len("2010-06-01")] for year in years]
    return [{"field": {"model": replace(state.field.model, epoch=date)}} for date in dates]


SWEEPS: dict[SweepKind, Sweep] = {
    "degree": Sweep("Degree", _degree_ends, _degrees),
    "height": Sweep("Height", _height_ends, _heights),
    "epoch": Sweep("Epoch", _epoch_ends, _epochs),
}


def write_gif(path: Path, scene: Scene, states: list[ViewState], models: ModelCache, run: Run) -> None:
    frames = []
    for state, share in zip(states, run.split([1] * len(states)), strict=True):
        model, compared = models.load(state, share.quiet())
        frames.append(draw_frame(replace(scene, state=state, model=model, compared=compared), share))
    write_animation(path, frames)
