"""The engine's warnings with the window's remedies, in place of those for Python and the command line."""

from collections.abc import Iterable

from gravapp.engine.quantities.degree_zero import ZERO_DEGREE_REMEDY
from gravapp.engine.quantities.remarks import MEAN_FIELD_REMEDY
from gravapp.engine.quantities.ringing import RINGING_REMEDY

from .state import FieldState

_REMEDIES = {
    MEAN_FIELD_REMEDY: "Subtract a mean field or another epoch first: choose it under Compare and smooth.",
    ZERO_DEGREE_REMEDY: "Keep it with Degree 0 in T, under Conventions.",
}
_CHOOSE_THE_CUT = "Tick Ellipsoidal cut."
_LEAVE_THE_SPHERE = "The ellipsoidal cut cures it, once Height counts from the terrain or the ellipsoid."


def for_the_window(warnings: Iterable[str], field: FieldState) -> tuple[str, ...]:
    """Each of them once."""
    stays_hard = field.on_sphere and (field.cut_choice == "auto" or field.quantity != "geoid")
    cure = _LEAVE_THE_SPHERE if stays_hard else _CHOOSE_THE_CUT
    reworded = _reworded(warnings, {**_REMEDIES, RINGING_REMEDY: cure})
    return tuple(dict.fromkeys(reworded))


def for_scripts(warnings: Iterable[str]) -> tuple[str, ...]:
    """The way back, for a command that draws a tab's page."""
    remedies = {remedy: original for original, remedy in _REMEDIES.items()}
    remedies |= dict.fromkeys((_CHOOSE_THE_CUT, _LEAVE_THE_SPHERE), RINGING_REMEDY)
    return tuple(_reworded(warnings, remedies))


def _reworded(warnings: Iterable[str], replacements: dict[str, str]) -> list[str]:
    reworded = list(warnings)
    for old, new in replacements.items():
        reworded = [warning.replace(old, new) for warning in reworded]
    return reworded
