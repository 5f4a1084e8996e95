"""The Map tab."""

from dataclasses import replace

from ...engine.functionals import FUNCTIONALS
from ...engine.jobs import Run
from ..map import picture
from ..map.sampling import sample
from ..map.viewport import Viewport, fit
from ..state import FIELD, STYLE, ViewState
from . import fields
from .page import Page, Scene

USES = (*FIELD, *STYLE, "quantity", "projection", "view", "limits")
_PREVIEW_COARSENESS, _PREVIEW_DEGREE = 3, 540
# Rows times degree squared that take about 40 ms: below it, a preview would only flicker.
_QUICK_WORK = 4e8


def build(scene: Scene, run: Run) -> Page:
    state, model = scene.state, scene.model
    viewport = fit(state.projection, state.view, *scene.room())
    top = state.settings().top(model)
    is_slow = viewport.height * top**2 * max(len(FUNCTIONALS[state.quantity].reads), 1) > _QUICK_WORK
    if scene.preview and is_slow and state.nmin < _PREVIEW_DEGREE:
        key = fields.grid_key(model, state, (state.quantity,), sample(viewport))
        if key not in fields.recent:
            # Not cancellable: during a drag every request is superseded, and these are all that shows.
            rough = replace(state, nmax=min(top, _PREVIEW_DEGREE), method="auto")
            coarse = viewport.coarser(round(_PREVIEW_COARSENESS * scene.pixel_ratio))
            scene.preview(_page(scene, rough, coarse, Run(), is_preview=True))
    return _page(scene, state, viewport, run)


def _page(scene: Scene, state: ViewState, viewport: Viewport, run: Run, is_preview: bool = False) -> Page:
    model, name, sampling = scene.model, state.quantity, sample(viewport)
    result = fields.synthesise(model, state, (name,), sampling, run)
    legend = fields.legend_for(model, state, name)
    if is_preview:
        legend = replace(legend, title=f"{legend.title} (preview)")
    pixel_ratio = 1 / _PREVIEW_COARSENESS if is_preview else scene.pixel_ratio
    values = fields.pixels_of(result, name, sampling)
    drawn = picture.draw(
        legend,
        sampling,
        values,
        state,
        model.body == "earth",
        pixel_ratio,
        *fields.undefined_marks(result[name], sampling),
    )
    row = FUNCTIONALS[name]
    caption = " ".join([f"{row.formula}.  {row.explanation}", *result.notes])
    return Page(scene.state, [drawn], caption=caption, warnings=result.warnings, is_preview=is_preview)
