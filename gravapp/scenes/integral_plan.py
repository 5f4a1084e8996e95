"""What the Integrals tab chooses by itself: the band, the cut, the ellipsoid and the kernel."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple
from weakref import ref

import numpy as np

from gravapp.api.far_zone import FarZone, run_expected_errors
from gravapp.api.load_grid import clash_of_bodies, ellipsoid_for
from gravapp.api.model import Model
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.integrals.formulas import FORMULAS
from gravapp.engine.integrals.modifications import MODIFICATIONS, PLAIN, KernelName
from gravapp.engine.integrals.request import usual_kernel_degree
from gravapp.engine.integrals.restoring import CORRECTIONS
from gravapp.engine.integrals.truncation import best_kernel, felt_band
from gravapp.engine.models.cuts import Cut
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.ringing import best_cut
from gravapp.engine.quantities.settings import Settings
from gravapp.io.grids.data import GridData
from gravapp.io.grids.reading import read_grid

from .caches import Recent, file_stamp
from .state import FieldState, IntegralsState, ViewState
from .terrains import TerrainSource

LOWEST_DEGREE = 2  # some formulas lose degrees 0 and 1
_MOST_NODES = 20_000_000
_NODES_PER_SHORTEST_WAVE = 8

_files = Recent(most=4)
_expected_errors = Recent(most=6)


class KernelChoice(NamedTuple):
    name: KernelName = PLAIN
    degree: int | None = None  # None for a kernel without one
    far_zone: FarZone | None = None


@dataclass(frozen=True)
class Plan:
    """Copied code must spell these out."""

    chosen: IntegralsState  # without what has no effect
    settings: Settings  # of the model's own values
    removal_cut: Cut
    ellipsoid: Ellipsoid
    synthesised: tuple[str, ...]  # the input, where no file gives it
    height: float  # of the result, above the input
    kernel: KernelChoice
    terrain: TerrainSource | None  # None is the bundled one, or none
    compares: bool  # not with a model of another body


def grid_file(path: str, chosen: IntegralsState, run: Run) -> GridData:
    def read() -> GridData:
        return read_grid(Path(path), run, chosen.grid_in_degrees, latitude_first=chosen.latitude_first)

    return _files.get(_file_key(path, chosen), 0, read)


def _file_key(path: str, chosen: IntegralsState) -> tuple[object, ...]:
    return file_stamp(path), chosen.grid_in_degrees, chosen.latitude_first


def input_file(chosen: IntegralsState, run: Run) -> GridData | None:
    return grid_file(chosen.grid_file, chosen, run) if chosen.grid_file else None


def is_order_guessed(chosen: IntegralsState) -> bool:
    """Of latitude and longitude. It reads no file, and so knows only of those that have been read."""
    paths = [path for path in (chosen.grid_file, chosen.correction_file) if path]
    return any(_file_key(path, chosen) in _files and grid_file(path, chosen, Run()).is_order_guessed for path in paths)


def source_grid(chosen: IntegralsState, model: Model, data: GridData | None) -> Grid:
    if data is not None:
        return data.grid()
    step = chosen.grid_step
    if np.prod(chosen.grid_region.shape(step, step)) > _MOST_NODES:
        raise InputError(
            f"A step of {step:g}° gives over {_MOST_NODES:.0e} nodes. Zoom in, and take that view as the region."
        )
    return Grid.spherical(*chosen.grid_region.axes(step, step), model.radius)


def offered_kernels(chosen: IntegralsState) -> list[KernelName]:
    """None where a modification could do no good."""
    if not FORMULAS[chosen.formula].gives_potential or not (chosen.cap or chosen.removed):
        return []
    return [name for name, modification in MODIFICATIONS.items() if chosen.cap or not modification.needs_cap]


def knows_far_zone(chosen: IntegralsState) -> bool:
    """Whether there is a cap, and the data's degrees are known: a file's long waves may be gone already."""
    has_cap = chosen.cap is not None and 0 < chosen.cap <= 180
    return has_cap and (chosen.removed is not None or not chosen.grid_file)


def takes_terrain(chosen: IntegralsState) -> bool:
    """Whether the input is measured gravity, to be turned into a geoid."""
    return bool(chosen.grid_file) and FORMULAS[chosen.formula].gives_potential


def in_effect(chosen: IntegralsState) -> IntegralsState:
    """Without the choices that wait, unused and out of sight, for another formula or input."""
    if FORMULAS[chosen.formula].inputs(chosen.element)[0] not in CORRECTIONS:
        chosen = replace(chosen, corrections=False, exact_input=False)
    if chosen.kernel not in offered_kernels(chosen):
        chosen = replace(chosen, kernel=None)
    if chosen.kernel is None or not MODIFICATIONS[chosen.kernel].has_degree:
        chosen = replace(chosen, kernel_degree=None)
    if not takes_terrain(chosen):
        chosen = replace(chosen, topography="none", correction_file=None, benchmarks_file=None)
    if chosen.topography == "boundary":  # which does the terrain correction's work
        chosen = replace(chosen, correction_file=None)
    return chosen


def takes_height(chosen: IntegralsState) -> bool:
    """Whether the result can lie above the input."""
    return FORMULAS[chosen.formula].at_height and in_effect(chosen).topography != "indirect_effect"


def output_names(chosen: IntegralsState) -> tuple[str, ...]:
    names = FORMULAS[chosen.formula].outputs(chosen.element)
    return (*names, "geoid") if in_effect(chosen).topography == "indirect_effect" else names


def plan_for(state: ViewState, model: Model, data: GridData | None, run: Run) -> Plan:
    """`data` is the input file's."""
    field = state.field
    chosen = in_effect(state.integrals)
    formula = FORMULAS[chosen.formula]
    compares = data is None or not clash_of_bodies(data.body, model)
    if not compares:
        chosen = in_effect(replace(chosen, removed=None, corrections=False))

    settings = _band_of_model(field, chosen, model)
    ellipsoid = settings.reference_ellipsoid(model)
    # The ellipsoid of the sidebar is for the model, and serves a grid only of the same body.
    if data is not None and not (compares and field.ellipsoid):
        stated = ellipsoid_for(data, chosen=None, model=model)
        if stated != ellipsoid:
            ellipsoid = stated
            settings = replace(settings, ellipsoid=stated)

    removed = settings
    if chosen.removed:
        lowest_removed, highest_removed = chosen.removed
        removed = replace(settings, nmin=lowest_removed, nmax=highest_removed)
    names = formula.inputs(chosen.element)
    if chosen.exact_input:
        names = (names[0].removesuffix("_sa"),)
    plan = Plan(
        chosen=chosen,
        settings=replace(settings, cut=_cut_for(field, model, settings, data)),
        removal_cut=_cut_for(field, model, removed, data),
        ellipsoid=ellipsoid,
        synthesised=names,
        height=field.height if takes_height(chosen) else 0.0,
        kernel=KernelChoice(),
        terrain=field.terrain if compares and chosen.topography != "none" else None,
        compares=compares,
    )
    if not offered_kernels(chosen):
        return plan
    return replace(plan, kernel=_kernel_for(plan, model, source_grid(chosen, model, data), run))


def finest_degree(chosen: IntegralsState, highest_degree: int) -> int:
    """Synthesised input ends where its step could no longer follow the waves."""
    if chosen.grid_file:
        return highest_degree
    return min(highest_degree, int(360 / _NODES_PER_SHORTEST_WAVE / chosen.grid_step))


def _band_of_model(field: FieldState, chosen: IntegralsState, model: Model) -> Settings:
    highest_degree = finest_degree(chosen, field.highest_degree(model))
    lowest_degree = min(max(field.nmin, LOWEST_DEGREE), highest_degree)
    return Settings(nmin=lowest_degree, nmax=highest_degree, ellipsoid=field.ellipsoid)


def _cut_for(field: FieldState, model: Model, band: Settings, data: GridData | None) -> Cut:
    """Synthesised input lies on a sphere."""
    if field.cut_choice == "hard" or data is None or data.sphere is not None:
        return "hard"
    return best_cut(model, band, data.height)


def _kernel_for(plan: Plan, model: Model, source: Grid, run: Run) -> KernelChoice:
    """Unless the user has chosen, the best by its expected error; and the plain one while long waves are left."""
    chosen = plan.chosen
    degree = chosen.kernel_degree or usual_kernel_degree(source, chosen.removed)
    far_zone = None
    if knows_far_zone(chosen):
        synthesised_band = (plan.settings.nmin, plan.settings.highest_degree(model))
        far_zone = FarZone(
            kernel=FORMULAS[chosen.formula].kernel,
            kernel_degree=degree,
            held=felt_band(source, chosen.removed) if chosen.grid_file else synthesised_band,
            removed=chosen.removed,
            ellipsoid=plan.ellipsoid,
            radius=1 + max(plan.height, 0.0) / model.radius,
        )

    name = chosen.kernel or PLAIN
    if chosen.kernel is None and degree and far_zone and chosen.cap:
        errors = expected_errors(model, far_zone, (chosen.cap,), run)
        name = best_kernel({kernel: float(error[0]) for kernel, error in errors.items()})
    return KernelChoice(name, degree if MODIFICATIONS[name].has_degree else None, far_zone)


def expected_errors(model: Model, far_zone: FarZone, caps: tuple[float, ...], run: Run) -> dict[KernelName, np.ndarray]:
    key = (ref(model), far_zone, caps)
    return _expected_errors.get(key, 0, lambda: run_expected_errors(model, far_zone, caps, run))
