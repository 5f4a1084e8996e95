"""The map that is shown until the kernels are ready: the view asked for, to a low degree, by plain numpy."""

from dataclasses import replace
from typing import NamedTuple

from gravapp.api.synthesise import run_synthesis
from gravapp.drawing.maps import picture
from gravapp.drawing.maps.plain_raster import STAND_INS
from gravapp.drawing.maps.sampling import sample
from gravapp.engine.errors import InputError
from gravapp.engine.numerics.jit import NeedsCompiler, without_compiler
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes import fields, labels
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import FieldState


class Detail(NamedTuple):
    degree: int
    taper: int  # where the series starts to fade: an abrupt end would draw ripples along the trenches
    coarseness: int  # logical pixels to one of the picture's, each way


ROUGH = Detail(degree=120, taper=70, coarseness=2)  # for the half second in which kernels are loaded
FINE = Detail(degree=240, taper=160, coarseness=1)  # for the ten seconds in which they are compiled


def sketch(scene: Scene, detail: Detail, run: Run) -> Page | None:
    """None where there is no single map of the model alone, or none to be had without kernels."""
    state = scene.state
    is_single_map = not state.map.sheet and not scene.is_side_by_side
    if not is_single_map or FUNCTIONALS[state.field.quantity].needs_relief or state.field.nmin > detail.taper:
        return None
    try:
        with without_compiler(STAND_INS):
            drawn = _draw(scene, _simplified(scene, detail), detail.coarseness, run)
    except (NeedsCompiler, InputError):  # what is wrong with the request is for the exact page to say
        return None
    return Page(state, [drawn], caption=labels.explanation_of(scene.model, state.field.quantity), is_preview=True)


def _simplified(scene: Scene, detail: Detail) -> FieldState:
    """The picture's subtitle is made from this, and so tells what was left out."""
    field = scene.state.field
    if field.highest_degree(scene.model) > detail.degree:
        taper = detail.taper if field.taper is None else min(field.taper, detail.taper)
        field = replace(field, nmax=detail.degree, taper=taper)
    return replace(
        field,
        surface="sphere" if field.on_sphere else "ellipsoid",
        terrain=None,
        cut_choice="hard",
        method="auto",
    )


def _draw(scene: Scene, field: FieldState, coarseness: int, run: Run) -> picture.Picture:
    """Past the cache of fields, where the exact picture would find it. A dense screen gets no more pixels."""
    state = scene.state
    model = scene.model
    name = field.quantity
    sampling = sample(state.map.viewport(*replace(scene, pixel_ratio=1.0).room()).coarser(coarseness))
    grid = field.grid(model, sampling.lats, sampling.lons)
    on_this_thread = replace(run.quiet(), threads=1)  # other threads would call the kernels
    result = run_synthesis(model, (name,), grid, field.settings(model), on_this_thread)
    legend = labels.legend_for(model, field, name)
    return picture.draw(
        replace(legend, title=f"{legend.title} (preview)"),
        sampling,
        fields.pixels_of(result, name, sampling),
        replace(state.style, contours=False).for_drawing(state.map.limits),
        body=model.body,
        pixel_ratio=1 / coarseness,
    )
