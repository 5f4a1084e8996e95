"""The Poles tab: one quantity or a sheet of them, over either polar cap or both."""

import math

from gravapp.drawing.maps.caps import Pole, cap_sampling
from gravapp.drawing.maps.picture import Picture
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes import advice, labels, sheets
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import ShownPoles, ViewState

POLES: dict[ShownPoles, str] = {"both": "Both caps", "north": "North cap", "south": "South cap"}
LARGEST_CAP = 30.0  # degrees
SMALLEST_CAP = 1e-5  # about a metre on the Earth

_PINWHEEL = (
    "Local axes turn with the meridian, so at the pole one smooth field shows as a pinwheel; "
    "in Earth-fixed axes it vanishes."
)
_FIXED = "Earth-fixed axes do not turn with the meridian, so the components pass smoothly through the pole."


def shown_poles(choice: ShownPoles) -> tuple[Pole, ...]:
    return ("north", "south") if choice == "both" else (choice,)


def used_part(state: ViewState) -> ViewState:
    return ViewState(field=state.field, style=state.style, poles=state.poles)


def build(scene: Scene, run: Run) -> Page:
    state = scene.state
    sheet = state.poles.sheet
    names = sheets.names_for(state.field.quantity, sheet)
    poles = shown_poles(state.poles.shown)
    count = len(names) * len(poles)
    columns = scene.best_columns(count, aspect=1.0)
    room = scene.room(columns, math.ceil(count / columns))

    pictures: list[Picture] = []
    notes: list[str] = []
    warnings: list[str] = []
    is_final = True
    for pole, share in zip(poles, run.split([1] * len(poles)), strict=True):
        sampling = cap_sampling(pole, state.poles.cap, room)
        suffix = f" {pole[0].upper()}" if sheet else f" · {pole}"
        drawn = sheets.draw_all(scene, sampling, share, sheet=sheet, versus=state.poles.versus, title_suffix=suffix)
        pictures += drawn.pictures
        notes += drawn.remarks.notes
        warnings += drawn.remarks.warnings
        is_final = is_final and drawn.is_final

    sentences = [*dict.fromkeys(notes), _explanation(scene, names[0]), sheets.pixel_note(pictures)]
    table = None
    if sheet:
        sentences.insert(0, f"{pictures[0].legend.subtitle}.")
        table = sheets.sheet_statistics(pictures)
    facts = {"cap": f"{state.poles.cap:.6g} deg"} | sheets.pixel_facts(pictures)
    facts |= labels.cut_facts([(scene.model, state.field.settings(scene.model, names))])
    if state.poles.versus:
        facts["minus_method"] = state.poles.versus
    return Page(
        state,
        pictures,
        columns,
        caption=" ".join(sentences).strip(),
        warnings=advice.for_the_window(warnings, state.field),
        table=table,
        facts=facts,
        refine=None if is_final else scene.refining(build),
    )


def _explanation(scene: Scene, name: str) -> str:
    quantity = FUNCTIONALS[name]
    if quantity.follows_frame and scene.state.field.frame == "ecef":
        return _FIXED
    if quantity.follows_frame or name in ("xi", "eta"):
        return _PINWHEEL
    return labels.explanation_of(scene.model, name)
