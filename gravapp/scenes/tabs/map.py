"""The Map tab: one map, two models side by side, or a sheet of tensor components."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravapp.api.synthesise import run_synthesis
from gravapp.drawing.formatting import format_value
from gravapp.drawing.labels import dated_name
from gravapp.drawing.maps import overlays
from gravapp.drawing.maps.paths import Lines, project_path
from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.maps.sampling import Sampling, sample
from gravapp.drawing.maps.scales import automatic_limits
from gravapp.drawing.maps.viewport import Viewport
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.units import ARCSECOND
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes import advice, fields, labels, sheets, stations
from gravapp.scenes.layers import is_surveyed, layers_of
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import Limits, ProfileState, Sheet, ViewState

from . import profile

# Work is counted as rows times degree squared times sums.
_QUICK_WORK = 6e8  # takes about 40 ms: below it, a preview would only flicker
_QUICK_PAN_WORK = 1.2e9  # meanwhile most of the last picture shows, and is sharper than a preview
_PREVIEW_WORK = 2.5e8
_CLASSICAL_SLOWNESS = 10  # against the method "auto"
_LEVELS_ON_TERRAIN = 3
_PREVIEW_COARSENESS = 3
_LOWEST_PREVIEW_DEGREE = 360

_FREE_VIEW_ASPECT = 1.3  # a view with no region has no shape of its own
_ARROW_GAP = 26  # logical pixels


class _Overlay(NamedTuple):
    lines: list[Lines]
    longest_arrows: str = ""  # what they stand for
    problems: tuple[str, ...] = ()  # they do not cost the map

    @property
    def note(self) -> str:
        if not self.longest_arrows:
            return ""
        return f"Arrows show where the zenith leans; the longest stand for {self.longest_arrows}."


def used_part(state: ViewState) -> ViewState:
    """The probe and the profile's line are painted over the finished map, so moving them asks for no new one."""
    track = ProfileState(kind=state.profile.kind, orbit=state.profile.orbit)
    return ViewState(field=state.field, style=state.style, map=state.map, profile=track)


def build(scene: Scene, run: Run) -> Page:
    state = scene.state
    names = sheets.names_for(state.field.quantity, state.map.sheet)
    count = len(scene.compared) if scene.is_side_by_side else len(names)
    whole = state.map.viewport(*scene.room())
    aspect = whole.width / whole.height if whole.region else _FREE_VIEW_ASPECT
    columns = scene.best_columns(count, aspect)
    viewport = state.map.viewport(*scene.room(columns, math.ceil(count / columns)))
    if count == 1 and scene.preview:
        if _is_slow(scene, viewport):
            scene.preview(_preview(scene, viewport))
        elif _only_extends_mosaic(scene):
            run = replace(run, is_cancelled=None)  # during a drag it stands in for the preview
    return _page(scene, viewport, columns, run)


def _cost(scene: Scene) -> int:
    field = scene.state.field
    levels = _LEVELS_ON_TERRAIN if field.is_on_terrain(scene.model) else 1
    return levels * FUNCTIONALS[field.quantity].cost


def _is_slow(scene: Scene, viewport: Viewport) -> bool:
    field = scene.state.field
    if field.quantity == "elevation":  # it sums nothing
        return False
    work_per_row = field.highest_degree(scene.model) ** 2 * _cost(scene)
    if field.method != "auto":
        work_per_row *= _CLASSICAL_SLOWNESS
    if viewport.height * work_per_row <= _QUICK_WORK or is_surveyed(scene.model, field, (field.quantity,), viewport):
        return False
    quick_work = _QUICK_PAN_WORK if fields.has_mosaic(scene.model, field) else _QUICK_WORK
    return fields.rows_to_sum(scene.model, field, viewport) * work_per_row > quick_work


def _only_extends_mosaic(scene: Scene) -> bool:
    """For a page that is not slow. Shading by the relief might first have to read it."""
    field = scene.state.field
    return fields.has_mosaic(scene.model, field) and not scene.state.style.shaded_by_relief


def _preview(scene: Scene, viewport: Viewport) -> Page:
    """Not cancellable: during a drag every request is superseded, and these are all that shows."""
    field = scene.state.field
    coarse = viewport.coarser(round(_PREVIEW_COARSENESS * scene.pixel_ratio))
    resolved_degree = round(180 / coarse.ground_scale)
    affordable_degree = math.isqrt(round(_PREVIEW_WORK / (coarse.height * _cost(scene))))
    degree = max(affordable_degree, _LOWEST_PREVIEW_DEGREE)
    if resolved_degree > field.nmin:  # what is finer than the pixels would only be speckle
        degree = min(degree, resolved_degree)
    nmax = max(min(degree, field.highest_degree(scene.model)), field.nmin)
    rough_state = scene.state.edited(field={"nmax": nmax, "method": "auto"}, map={"arrows": False, "points": None})
    rough_scene = replace(scene, state=rough_state, pixel_ratio=1 / _PREVIEW_COARSENESS)
    page = _page(rough_scene, coarse, columns=1, run=Run(), title_suffix=" (preview)")
    return replace(page, state=scene.state, is_preview=True, refine=None)


def _page(scene: Scene, viewport: Viewport, columns: int, run: Run, title_suffix: str = "") -> Page:
    state = scene.state
    sampling = sample(viewport)
    field_share, overlay_share = run.split([10, 1])
    is_final = True
    sheet: Sheet
    limits: Limits | None
    if scene.is_side_by_side:
        scenes = [replace(scene, model=model, state=state.fitted_to(model, None)) for model in scene.compared]
        suffixes = [f": {dated_name(model)}" for model in scene.compared]
        sheet = 0
        limits = state.map.limits or _common_limits(scenes, sampling, field_share)
    else:
        scenes = [scene]
        suffixes = [title_suffix]
        sheet = state.map.sheet
        limits = None if sheet else state.map.limits

    pictures: list[Picture] = []
    notes: list[str] = []
    warnings: list[str] = []
    for one_scene, suffix in zip(scenes, suffixes, strict=True):
        overlay = _overlay(one_scene, viewport, overlay_share.quiet())
        drawn = sheets.draw_all(
            one_scene, sampling, field_share, sheet=sheet, limits=limits, title_suffix=suffix, overlay=overlay.lines
        )
        pictures += drawn.pictures
        notes += drawn.remarks.notes
        warnings += [*drawn.remarks.warnings, *overlay.problems]
        is_final = is_final and drawn.is_final

    if sheet:
        description = f"{pictures[0].legend.subtitle}."
        table = sheets.sheet_statistics(pictures)
    else:
        description = labels.explanation_of(scene.model, state.field.quantity)
        table = None
    sentences = [description, *dict.fromkeys(notes), overlay.note, sheets.pixel_note(pictures)]
    names = sheets.names_for(state.field.quantity, sheet)
    facts = labels.cut_facts((one.model, one.state.field.settings(one.model, names)) for one in scenes)
    facts |= sheets.pixel_facts(pictures)
    if overlay.longest_arrows:
        facts["longest_arrows"] = overlay.longest_arrows
    return Page(
        state,
        pictures,
        columns,
        caption=" ".join(filter(None, sentences)),
        warnings=advice.for_the_window(warnings, state.field),
        table=table,
        facts=facts,
        refine=None if is_final else scene.refining(build),
    )


def _common_limits(scenes: list[Scene], sampling: Sampling, run: Run) -> Limits:
    """One colour scale for models side by side."""
    name = scenes[0].state.field.quantity
    pixels = []
    for scene, share in zip(scenes, run.split([1] * len(scenes)), strict=True):
        field = scene.state.field
        (layer,), _ = layers_of(scene.model, field, (name,), sampling, share, is_thorough=scene.is_thorough)
        pixels.append(layer.pixels)
    is_signed = all(labels.is_signed(scene.model, scene.state.field, name) for scene in scenes)
    return automatic_limits(scenes[0].state.style.scale, np.array(pixels), is_signed)


def _overlay(scene: Scene, viewport: Viewport, run: Run) -> _Overlay:
    """What lies over the field: arrows, the orbit's track and the user's points."""
    state = scene.state
    arrows = _deflection_arrows(scene, viewport, run) if state.map.arrows else _Overlay([])
    lines = list(arrows.lines)
    try:
        if state.profile.kind == "orbit":
            track = profile.track_of(scene).points
            x, y = project_path(viewport, track.lat, track.lon)
            halo = Lines(x, y, (255, 255, 255, 200), 2.8)
            lines += [halo, Lines(x, y, (0, 0, 0, 255), 1.3)]
        if state.map.points:
            points = stations.points_of(state.map.points, scene.model.radius, state.field.height, run).points
            lines += overlays.dots(viewport, points.lat, points.lon)
    except InputError as error:
        return _Overlay(lines, arrows.longest_arrows, problems=(stations.explained(error, in_preview=False),))
    return _Overlay(lines, arrows.longest_arrows)


def _deflection_arrows(scene: Scene, viewport: Viewport, run: Run) -> _Overlay:
    field = scene.state.field
    gap = _ARROW_GAP * scene.pixel_ratio
    columns, rows = np.meshgrid(np.arange(gap / 2, viewport.width, gap), np.arange(gap / 2, viewport.height, gap))
    lat, lon = viewport.to_sphere(columns, rows)
    is_shown = ~np.isnan(lon)
    lat = lat[is_shown]
    lon = lon[is_shown]
    names = ("xi", "eta")
    places = field.places(scene.model, lat, lon, ("xi", "eta"))
    result = run_synthesis(scene.model, names, places, field.settings(scene.model, names), run)
    sizes = np.nan_to_num(np.hypot(result["xi"], result["eta"]))
    if not sizes.any():
        return _Overlay([])
    # The largest few are cut to the gap, so that they leave the others long enough to see.
    full_size = np.percentile(sizes[sizes > 0], 95)
    scale = gap / np.maximum(sizes, full_size)
    arrows = overlays.arrows(viewport, lat, lon, result["xi"] * scale, result["eta"] * scale)
    arcseconds = format_value(full_size / ARCSECOND.in_si)
    return _Overlay([arrows], f"{arcseconds} arcsec or more")
