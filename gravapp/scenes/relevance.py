"""Whether a choice has an effect on what is shown, so that its control appears only then."""

from collections.abc import Iterable
from dataclasses import replace

from gravapp.api.model import Model
from gravapp.engine.quantities.functional import Orientation
from gravapp.engine.quantities.ringing import best_cut
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.table import FUNCTIONALS

from . import sheets
from .integral_plan import in_effect
from .state import ViewState
from .terrains import has_terrain

_PARTS_OF_TOPOGRAPHY = {"none": None, "indirect_effect": ("density",), "boundary": ()}


def _computed_names(state: ViewState) -> tuple[str, ...]:
    """The quantities that the window now computes by the field's settings."""
    quantity = state.field.quantity
    if state.probe is not None and state.tab in ("Map", "Poles"):
        return tuple(FUNCTIONALS)
    match state.tab:
        case "Map":
            arrows = ("xi", "eta") if state.map.arrows else ()
            in_profile = (quantity,) if state.profile.kind else ()
            return (*sheets.names_for(quantity, state.map.sheet), *arrows, *in_profile)
        case "Poles":
            return sheets.names_for(quantity, state.poles.sheet)
        case "Checks":
            return ("Tzz",)
        case "Compare":
            return (quantity,)
        case "Spectrum" if state.spectrum.harmonics == "ellipsoidal":
            return ("T",)
    return ()


def cut_matters(state: ViewState, models: Iterable[Model]) -> bool:
    field = replace(state.field, cut_choice="auto")
    if state.tab == "Integrals":
        return _cut_matters_to_integral(state, models)
    if state.map.points is not None:  # they may lie on the ground, whatever the map's height
        field = field.above_ellipsoid(0.0)
    if state.tab == "Compare":
        field = field.above_ellipsoid(state.compare.height or 0.0)
    names = _computed_names(state)
    return any(field.fitted_to(model).settings(model, names).cut != "hard" for model in models)


def _cut_matters_to_integral(state: ViewState, models: Iterable[Model]) -> bool:
    """Synthesised input lies on a sphere, and a file's as a rule on the ellipsoid."""
    bands = [(state.field.nmin, state.field.nmax)]
    if state.integrals.removed:
        bands.append(state.integrals.removed)
    cuts = (best_cut(model, Settings(nmin=nmin, nmax=nmax), height=0.0) for model in models for nmin, nmax in bands)
    return bool(state.integrals.grid_file) and "ellipsoidal" in cuts


def map_ignores_height(state: ViewState) -> bool:
    """The probe and the user's points may still take it."""
    if state.tab not in ("Map", "Poles"):
        return False
    names = _computed_names(replace(state, probe=None))
    return not any(FUNCTIONALS[name].depends_on_height for name in names)


def up_matters(state: ViewState) -> bool:
    is_local = state.field.frame != "ecef"
    return is_local and any(FUNCTIONALS[name].orientation is not Orientation.NONE for name in _computed_names(state))


def crust_parts(state: ViewState, model: Model) -> tuple[str, ...] | None:
    """The densities and the like that what is shown depends on; or None if it is not made of the relief at all."""
    quantity = FUNCTIONALS[state.field.quantity]
    if state.tab == "Integrals":
        return _PARTS_OF_TOPOGRAPHY[in_effect(state.integrals).topography]
    is_admittance = state.tab == "Spectrum" and state.spectrum.kind == "relief"
    if not is_admittance and not (quantity.needs_relief and state.tab in ("Map", "Poles", "Compare")):
        return None
    if not has_terrain(state.field.terrain, model) or (quantity.name == "elevation" and not is_admittance):
        return ()
    parts = ["density"]
    if model.body == "earth" and (quantity.holds_masses or is_admittance):
        parts.append("water_density")
    if quantity.name == "isostatic_anomaly" or is_admittance:
        parts += ["mantle_density", "crust_thickness"]
    return tuple(parts)
