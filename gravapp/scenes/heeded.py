"""Which of the side panel's controls each tab heeds, and which degrees it can use."""

from enum import Flag, auto
from typing import NamedTuple

from gravapp.api.experiments import PAPERS_DEGREE
from gravapp.engine.checks import cut, timing

from .integral_plan import LOWEST_DEGREE, finest_degree, takes_height
from .state import ChecksState, IntegralsState, ViewState


class Control(Flag):
    QUANTITY = auto()
    LOWEST_DEGREE = auto()
    HIGHEST_DEGREE = auto()
    HEIGHT = auto()
    SURFACE = auto()
    REGION = auto()
    SECOND_MODEL = auto()
    FILTERS = auto()  # the Gaussian and the gentle cut
    ORDERS = auto()
    ELLIPSOID = auto()
    TIDES = auto()
    AXES = auto()
    METHOD = auto()
    RECURSION = auto()
    ZERO_DEGREE = auto()


NOTHING = Control(0)
EVERYTHING = ~NOTHING
BAND = Control.LOWEST_DEGREE | Control.HIGHEST_DEGREE
_LEVEL = Control.HEIGHT | Control.SURFACE
_SUMMATION = Control.METHOD | Control.RECURSION
_COEFFICIENTS = Control.SECOND_MODEL | Control.ELLIPSOID | Control.TIDES
_SERIES_OF_T = _COEFFICIENTS | BAND | Control.FILTERS | Control.ORDERS | Control.ZERO_DEGREE
COMPARE_AND_SMOOTH = Control.SECOND_MODEL | Control.FILTERS | Control.ORDERS
CONVENTIONS = Control.ELLIPSOID | Control.TIDES | Control.AXES | _SUMMATION | Control.ZERO_DEGREE

_OF_CHECKS = {
    "laplace": EVERYTHING & ~(Control.QUANTITY | Control.REGION),
    "true_error": _SERIES_OF_T | _LEVEL | _SUMMATION,
    "digits": _SERIES_OF_T | _LEVEL | _SUMMATION | Control.QUANTITY,
    "identities": Control.HIGHEST_DEGREE,
    "normal_field": Control.ELLIPSOID,
    "cut": BAND | Control.SECOND_MODEL | Control.ELLIPSOID,
    "timing": Control.HIGHEST_DEGREE | Control.RECURSION,
    "papers": _COEFFICIENTS | Control.HIGHEST_DEGREE | Control.RECURSION,
}
_OF_SPECTRA = {
    "degree": _SERIES_OF_T | Control.QUANTITY | Control.HEIGHT | Control.AXES,
    "cumulative": _SERIES_OF_T | Control.QUANTITY | Control.HEIGHT | Control.AXES,
    "triangle": _COEFFICIENTS | Control.ZERO_DEGREE,
    "relief": _COEFFICIENTS | BAND,
}


def heeded(state: ViewState) -> Control:
    match state.tab:
        case "Map":
            return EVERYTHING
        case "Poles":
            return EVERYTHING & ~Control.REGION
        case "Compare":  # the file brings its own places
            return EVERYTHING & ~(Control.REGION | _LEVEL)
        case "Checks":
            return _of_check(state.checks)
        case "Integrals":
            return _of_integral(state.integrals)
        case "Spectrum":
            return _OF_SPECTRA[state.spectrum.kind]
        case "Legendre" | "Series":  # the months have a panel of their own
            return NOTHING


def _of_check(checks: ChecksState) -> Control:
    if checks.check == "papers" and checks.experiment == "common_digits":
        return _OF_CHECKS["papers"] | Control.QUANTITY
    return _OF_CHECKS[checks.check]


def _of_integral(integrals: IntegralsState) -> Control:
    controls = _COEFFICIENTS | BAND | Control.REGION
    if takes_height(integrals):
        controls |= Control.HEIGHT
    return controls


class UsableDegrees(NamedTuple):
    lowest: int
    highest: int
    reason: str = ""  # why the model's higher degrees are out of reach

    def narrowed(self, nmin: int, nmax: int | None) -> tuple[int, int]:
        """What is left of this band."""
        highest = self.highest if nmax is None else min(nmax, self.highest)
        return min(max(nmin, self.lowest), highest), highest


def usable_degrees(state: ViewState, model_degree: int) -> UsableDegrees:
    lowest = 0
    highest = model_degree
    reason = ""
    if state.tab == "Integrals":
        lowest = LOWEST_DEGREE
        highest = finest_degree(state.integrals, model_degree)
        reason = f"A step of {state.integrals.grid_step:.6g}° serves degrees to {highest}."
    elif state.tab == "Checks":
        limits = {"papers": PAPERS_DEGREE, "timing": timing.HIGHEST_DEGREE, "cut": cut.HIGHEST_DEGREE}
        highest = min(limits.get(state.checks.check, model_degree), model_degree)
        reason = f"This check stops at degree {highest}."
    return UsableDegrees(min(lowest, highest), highest, reason if highest < model_degree else "")
