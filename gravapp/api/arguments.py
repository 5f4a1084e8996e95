"""What the public functions share: the types of their arguments, their checks, and their warnings."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import fields
from threading import Event
from typing import Any, TypedDict

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.frames import Frame, Up
from gravapp.engine.models.cuts import Cut
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.summation.legendre.recursions import RecursionName
from gravapp.engine.summation.methods import MethodName

from .model import Model

Progress = Callable[[float], object]
Cancel = Event | Callable[[], bool]


class Options(TypedDict, total=False):
    """The keywords of `synthesize`, for the functions that take them all."""

    nmin: int
    nmax: int | None
    ellipsoid: Ellipsoid | str | None
    zero_degree: bool
    frame: Frame
    method: MethodName
    recursion: RecursionName
    direct: bool
    smoothing: float
    taper: int | None
    cut: Cut
    max_order: int | None
    up: Up
    density: float | None
    water_density: float | None
    mantle_density: float | None
    crust_thickness: float | None
    threads: int | None
    progress: Progress | None
    cancel: Cancel | None


def settings_and_run(model: Model, options: Options) -> tuple[Settings, Run]:
    """Both checked."""
    conventions: dict[str, Any] = dict(options)
    run = Run.from_arguments(
        threads=conventions.pop("threads", None),
        progress=conventions.pop("progress", None),
        cancel=conventions.pop("cancel", None),
    )
    known = [field.name for field in fields(Settings)]
    for name in conventions:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}; the conventions are {', '.join(known)}")
    return Settings(**conventions).checked(model), run


def warn(messages: Iterable[str]) -> None:
    """From a public function, pointing at the line that called it."""
    for message in messages:
        warnings.warn(message, UserWarning, stacklevel=3)


def checked_model(model: object) -> Model:
    if not isinstance(model, Model):
        raise InputError(f"model must be a gravapp.Model, not {model!r:.60}; open one with load_model")
    return model


def quantity_names(functionals: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(functionals, str):
        return (functionals,)
    names = tuple(functionals) if isinstance(functionals, Iterable) else ()
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError('functionals must name at least one quantity, such as ["geoid"]')
    return names
