"""What the engine raises, and the argument checks that raise it. In each check, `name` is the argument's."""

import math
import numbers
from collections.abc import Collection
from difflib import get_close_matches
from typing import Literal, TypeVar

import numpy as np

Choice = TypeVar("Choice", bound=str)

# A message lists the choices up to this many, and otherwise suggests the nearest.
_MOST_CHOICES_LISTED = 12


class InputError(ValueError):
    """Bad input. The message names the file, line or argument, and the remedy.

    Examples
    --------
    >>> import gravapp
    >>> try:
    ...     gravapp.Points.geodetic(lat=120, lon=45)
    ... except gravapp.InputError as error:
    ...     print(error)
    latitude 120 is outside -90 to 90; latitude comes before longitude
    """


class Cancelled(Exception):
    """The caller's `cancel` stopped the work.

    Examples
    --------
    >>> import gravapp
    >>> try:
    ...     gravapp.synthesize(gravapp.load_model("EGM96"), "geoid", gravapp.Points.geodetic(0, 0), cancel=lambda: True)
    ... except gravapp.Cancelled:
    ...     print("stopped")
    stopped
    """


def finite_number(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise InputError(f"{name} must be one finite number, not {value!r:.60}")
    return float(value)


def positive_number(name: str, value: object) -> float:
    number = finite_number(name, value)
    if number <= 0:
        raise InputError(f"{name} must be above zero, not {number:g}")
    return number


def whole_number(name: str, value: object, lowest: int = 0) -> int:
    number = finite_number(name, value)
    if not number.is_integer() or number < lowest:
        raise InputError(f"{name} must be a whole number from {lowest} up, not {value}")
    return int(number)


def finite_array(name: str, values: object, order: Literal["C", "F"] = "C") -> np.ndarray:
    """A read-only copy in doubles, so that later edits by the caller cannot reach a running job."""
    try:
        array = _as_doubles(values, order)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold real numbers only") from None
    is_finite = np.isfinite(np.atleast_1d(array))
    if not is_finite.all():
        first_gap = np.argwhere(~is_finite)[0]
        place = ", ".join(str(index) for index in first_gap)
        raise InputError(f"{name}[{place}] is not a finite number; remove or fill the gap")
    array.flags.writeable = False
    return array


def _as_doubles(values: object, order: Literal["C", "F"]) -> np.ndarray:
    """A copy, with NaN for what is masked."""
    array = np.asanyarray(values)
    if np.iscomplexobj(array):  # numpy would drop the imaginary parts
        raise TypeError
    is_subclass = type(array) is not np.ndarray  # asked first, since numpy.ma is slow to import
    if is_subclass and np.ma.isMaskedArray(array):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.array(array, dtype=np.float64, order=order)


def one_of(name: str, value: object, choices: Collection[Choice]) -> Choice:
    if isinstance(value, str):
        for choice in choices:
            if choice == value:
                return choice
    if len(choices) <= _MOST_CHOICES_LISTED:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")
    nearest: list[str] = [choice for choice in choices if choice.lower() == str(value).lower()]
    if not nearest:
        nearest = get_close_matches(str(value), list(choices), n=3, cutoff=0.5)
    if nearest:
        raise InputError(f"unknown {name} {value!r}; did you mean {' or '.join(nearest)}?")
    raise InputError(f"unknown {name} {value!r}; `gravapp points --help` lists them all")
