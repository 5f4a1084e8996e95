"""Several quantities over one viewport, and their table of statistics."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gravapp.api.result import Result
from gravapp.drawing.labels import method_label, model_label
from gravapp.drawing.maps import picture
from gravapp.drawing.maps.bodies import body_of
from gravapp.drawing.maps.caps import undefined_marks
from gravapp.drawing.maps.paths import Lines
from gravapp.drawing.maps.picture import Legend, Picture
from gravapp.drawing.maps.sampling import Sampling
from gravapp.drawing.panels import Table, statistics_table
from gravapp.engine.geodesy.frames import components_of
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.engine.summation.methods import MethodName

from . import fields, labels
from .fields import Names
from .layers import Layer, layer_at_centres, layers_of
from .page import Scene
from .state import FieldState, Limits, Sheet, Surface
from .terrains import has_terrain

SHEETS: dict[Sheet, str] = {0: "One quantity", 2: "All 6 gradients", 3: "All 10 curvatures"}


def names_for(quantity: str, sheet: Sheet) -> tuple[str, ...]:
    """A sheet is of the potential that the quantity is a derivative of, or else of T."""
    if not sheet:
        return (quantity,)
    is_derivative = FUNCTIONALS[quantity].reads == (quantity,)
    potential = quantity[0] if is_derivative else "T"
    return tuple(potential + component for component in components_of(sheet))


class Drawn(NamedTuple):
    pictures: list[Picture]
    remarks: Result  # for its notes and warnings
    is_final: bool  # whether a thorough scene would give the same


def draw_all(
    scene: Scene,
    sampling: Sampling,
    run: Run,
    *,
    sheet: Sheet = 0,
    versus: MethodName | None = None,
    limits: Limits | None = None,
    title_suffix: str = "",
    overlay: Sequence[Lines] = (),
) -> Drawn:
    """The field's quantity or a whole sheet, by the field's method less the method `versus`."""
    names = names_for(scene.state.field.quantity, sheet)
    if versus is None:
        layers, result = layers_of(scene.model, scene.state.field, names, sampling, run, is_thorough=scene.is_thorough)
    else:
        layers, result = _differences(scene, names, versus, sampling, run)
    style = scene.state.style.for_drawing(limits)
    is_earth = scene.model.body == "earth"
    if names == ("elevation",) and is_earth and style.colours == "auto":
        style = replace(style, colours="oleron")
    relief = _relief(scene, sampling, run)
    pictures: list[Picture] = []
    for layer in layers:
        if pictures:  # a lone picture is finished even if superseded: during a drag, all of them are
            run.check()
        legend = _legend(scene, layer.name, sheet, versus)
        dots, words = undefined_marks(layer.outer_rows, sampling)
        drawn = picture.draw(
            replace(legend, title=legend.title + title_suffix),
            sampling,
            layer.pixels,
            style,
            body=body_of(scene.model),
            pixel_ratio=scene.pixel_ratio,
            more_lines=[*overlay, *dots],
            more_labels=words,
            relief=None if relief is None else relief.pixels,
        )
        pictures.append(layer.told_to(drawn))
    is_final = all(layer.is_final for layer in layers) and (relief is None or relief.is_final)
    return Drawn(pictures, result, is_final)


def _relief(scene: Scene, sampling: Sampling, run: Run) -> Layer | None:
    """The elevation under each pixel, if it is to shade the map and the body has a terrain."""
    field = scene.state.field
    style = scene.state.style
    if not (style.shaded_by_relief and style.shading and has_terrain(field.terrain, scene.model)):
        return None
    surface: Surface = "sphere" if field.on_sphere else "ellipsoid"  # which decides the kind of latitude
    bare = FieldState(ellipsoid=field.ellipsoid, surface=surface, terrain=field.terrain)
    (layer,), _ = layers_of(scene.model, bare, ("elevation",), sampling, run.quiet(), is_thorough=scene.is_thorough)
    return layer


def _differences(
    scene: Scene, names: Names, versus: MethodName, sampling: Sampling, run: Run
) -> tuple[list[Layer], Result]:
    """Two methods differ by their rounding, which has no extremes to close in on, and which means would hide."""
    field = scene.state.field
    first_share, second_share = run.split([1, 1])
    first = fields.synthesise(scene.model, field, names, sampling, first_share)
    second = fields.synthesise(scene.model, replace(field, method=versus), names, sampling, second_share)
    notes = tuple(dict.fromkeys(first.notes + second.notes))
    result = Result({name: first[name] - second[name] for name in names}, first.metadata, notes, first.warnings)
    return [replace(layer_at_centres(result, name, sampling), is_final=True) for name in names], result


def _legend(scene: Scene, name: str, sheet: Sheet, versus: MethodName | None) -> Legend:
    field = scene.state.field
    legend = labels.legend_for(scene.model, field, name)
    if sheet:
        legend = replace(legend, title=name, unit_is_in_table=True)
    if versus is None:
        return legend
    title = f"Δ{name}" if sheet else f"{legend.title}: difference"
    first = method_label(field.method, field.recursion)
    second = method_label(versus, field.recursion)
    subtitle = f"{first} minus {second} · {model_label(scene.model, field.settings(scene.model, (name,)))}"
    return replace(legend, title=title, subtitle=subtitle, signed=True)


def sheet_statistics(pictures: Sequence[Picture]) -> Table:
    labelled = [(drawn.legend.title, drawn) for drawn in pictures]
    return statistics_table(f"In {pictures[0].legend.unit}, weighted by area", labelled)


def pixel_note(pictures: Sequence[Picture]) -> str:
    """For the caption."""
    return "Each pixel shows the mean over its area." if any(drawn.is_averaged for drawn in pictures) else ""


def pixel_facts(pictures: Sequence[Picture]) -> dict[str, str]:
    return {"pixels": "area means"} if any(drawn.is_averaged for drawn in pictures) else {}
