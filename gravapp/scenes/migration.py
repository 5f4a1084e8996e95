"""Reading earlier versions of the stored view state. Each step gives the next version.

Nothing here follows today's defaults: a field that a file leaves out has the value it had then.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict

from gravapp.engine.errors import InputError
from gravapp.engine.quantities.settings import Conventions

_WORLD = {"west": -180.0, "east": 180.0, "south": -90.0, "north": 90.0}
_MODEL = {"name": "EGM2008-720", "epoch": None, "gm": None, "radius": None, "tide_system": None}
_CAMERA_FIELDS = {"lat", "lon", "span", "meridian"}

# What records had for the fields that they left out.
_RECORD_DEFAULTS: dict[str, Mapping[str, object]] = {
    "model": _MODEL,
    "other": _MODEL,
    "ellipsoid": {"name": "custom"},
    "points": {"text": None, "roles": None},
    "orbit": {"node": 0.0, "perigee": 0.0, "revolutions": 3.0},
}

# In version 1 all fields stood side by side. The name there: the place in version 2, and the default in version 1.
_FIELDS: dict[str, tuple[str, object]] = {
    "tab": ("tab", "Map"),
    "model": ("field.model", _MODEL),
    "other": ("field.other", None),
    "side_by_side": ("field.side_by_side", False),
    "quantity": ("field.quantity", "geoid"),
    "nmin": ("field.nmin", 0),
    "nmax": ("field.nmax", None),
    "height": ("field.height", 0.0),
    "on_sphere": ("field.surface", False),
    "ellipsoid": ("field.ellipsoid", None),
    "zero_degree": ("field.zero_degree", False),
    "frame": ("field.frame", "nwu"),
    "method": ("field.method", "auto"),
    "recursion": ("field.recursion", "column"),
    "smoothing": ("field.smoothing", 0.0),
    "taper": ("field.taper", None),
    "colours": ("style.colours", "auto"),
    "shading": ("style.shading", True),
    "coastlines": ("style.coastlines", True),
    "graticule": ("style.graticule", True),
    "contours": ("style.contours", False),
    "probe": ("probe", None),
    "projection": ("map.projection", "equal_earth"),
    "view": ("map.view", _WORLD),
    "limits": ("map.limits", None),
    "arrows": ("map.arrows", False),
    "map_sheet": ("map.sheet", 0),
    "points": ("map.points", None),
    "along": ("profile.kind", None),
    "line": ("profile.line", None),
    "orbit": ("profile.orbit", {"height": 250e3, "inclination": 96.5, "eccentricity": 0.002}),
    "poles": ("poles.shown", "both"),
    "cap": ("poles.cap", 10.0),
    "sheet": ("poles.sheet", 0),
    "versus": ("poles.versus", None),
    "check": ("checks.check", "laplace"),
    "trace": ("checks.trace", "second"),
    "relative": ("checks.relative", True),
    "integral": ("integrals.formula", "stokes"),
    "element": ("integrals.element", "gravity_anomaly_sa"),
    "output": ("integrals.output", 0),
    "grid_file": ("integrals.grid_file", None),
    "grid_variables": ("integrals.grid_variables", []),
    "grid_unit": ("integrals.grid_unit", None),
    "grid_region": ("integrals.grid_region", _WORLD),
    "grid_step": ("integrals.grid_step", 1.0),
    "exact_input": ("integrals.exact_input", False),
    "integral_cap": ("integrals.cap", None),
    "innermost": ("integrals.innermost", True),
    "removed": ("integrals.removed", None),
    "corrections": ("integrals.corrections", False),
    "spectrum": ("spectrum.kind", "degree"),
    "spectrum_models": ("spectrum.models", []),
    "harmonic": ("legendre", [12, 5]),
}

_LOOK_OF_VERSION_2: dict[str, Mapping[str, object]] = {
    "map": {"projection": "equal_earth"},
    "style": {"borders": False, "names": False, "scale_bar": False},
}


def session_from_version_1(document: Mapping[str, object]) -> dict[str, object]:
    return {**document, "version": 2, "state": _state(document.get("state"), "state")}


def lesson_from_version_1(document: Mapping[str, object]) -> dict[str, object]:
    steps = document.get("steps")
    if isinstance(steps, list):
        steps = [_step(step, f"lesson.steps[{index}]") for index, step in enumerate(steps)]
    return {**document, "version": 2, "steps": steps}


def from_version_2(document: Mapping[str, object]) -> dict[str, object]:
    """A session or a lesson. Its maps were in Equal Earth unless it says otherwise, and had only coastlines."""
    migrated = {**_with_look_of_version_2(document), "version": 3}
    steps = document.get("steps")
    if isinstance(steps, list):
        migrated["steps"] = [_with_look_of_version_2(step) if isinstance(step, dict) else step for step in steps]
    return migrated


def _with_look_of_version_2(holder: Mapping[str, object]) -> dict[str, object]:
    state = holder.get("state")
    if not isinstance(state, dict):
        return dict(holder)
    groups = {group: _completed(state.get(group, {}), look) for group, look in _LOOK_OF_VERSION_2.items()}
    framing = groups["map"]
    if isinstance(framing, dict) and isinstance(view := framing.get("view"), dict) and view.get("type") == "camera":
        framing["view"] = {"meridian": 0.0, **view}
    return {**holder, "state": {**state, **groups}}


def in_words_of_version_1(complaint: str) -> str:
    """A complaint about a migrated state, naming the field as the file does."""
    for name, (path, _) in _FIELDS.items():
        reworded, count = re.subn(rf"^(\S*?state\.){re.escape(path)}\b", rf"\g<1>{name}", complaint)
        if count:
            return reworded
    return complaint


def _step(step: object, place: str) -> object:
    if isinstance(step, dict) and "state" in step:
        return {**step, "state": _state(step["state"], f"{place}.state")}
    return step


def _state(stored: object, place: str) -> dict[str, object]:
    """The same view as version 2 stores it. Values that only move are left for the reader of version 2 to check."""
    if not isinstance(stored, dict):
        raise InputError(f"{place} cannot be {stored!r:.80}")
    if unknown := stored.keys() - _FIELDS.keys():
        raise InputError(f"{place} has the unknown field {min(unknown)!r:.60}")

    values = {name: stored.get(name, default) for name, (_, default) in _FIELDS.items()}
    values["on_sphere"] = _surface(values["on_sphere"], place)
    values["harmonic"] = _legendre(values["harmonic"], place)
    values["view"] = _tagged_view(values["view"])
    for name, defaults in _RECORD_DEFAULTS.items():
        values[name] = _completed(values[name], defaults)
    if isinstance(values["spectrum_models"], list):
        values["spectrum_models"] = [_completed(source, _MODEL) for source in values["spectrum_models"]]

    # Conventions added since then take the engine's defaults, which keep old results, and not the window's.
    groups: dict[str, dict[str, object]] = {"field": {**asdict(Conventions()), "cut_choice": "hard"}}
    groups["integrals"] = {"kernel": "stokes"}
    ungrouped = {}
    for name, (path, _) in _FIELDS.items():
        group, _, new_name = path.rpartition(".")
        if group:
            groups.setdefault(group, {})[new_name] = values[name]
        else:
            ungrouped[new_name] = values[name]
    return {**ungrouped, **groups}


def _tagged_view(view: object) -> object:
    if not isinstance(view, dict):
        return view
    if view.keys() & _CAMERA_FIELDS:
        return {"meridian": 0.0, **view, "type": "camera"}
    return {**view, "type": "region"}


def _surface(on_sphere: object, place: str) -> str:
    if not isinstance(on_sphere, bool):
        raise InputError(f"{place}.on_sphere cannot be {on_sphere!r:.80}")
    return "sphere" if on_sphere else "ellipsoid"


def _legendre(harmonic: object, place: str) -> dict[str, object]:
    if not isinstance(harmonic, list) or len(harmonic) != 2:
        raise InputError(f"{place}.harmonic cannot be {harmonic!r:.80}")
    degree, order = harmonic
    return {"degree": degree, "order": order}


def _completed(record: object, defaults: Mapping[str, object]) -> object:
    return {**defaults, **record} if isinstance(record, dict) else record
