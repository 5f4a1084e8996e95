"""Several quantities over one viewport, and their table of statistics."""

from collections.abc import Sequence
from dataclasses import replace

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
from .page import Scene
from .state import Limits, Sheet

SHEETS: dict[Sheet, str] = {0: "One quantity", 2: "All 6 gradients", 3: "All 10 curvatures"}


def names_for(quantity: str, sheet: Sheet) -> tuple[str, ...]:
    """A sheet is of the potential that the quantity is a derivative of, or else of T."""
    if not sheet:
        return (quantity,)
    is_derivative = FUNCTIONALS[quantity].reads == (quantity,)
    potential = quantity[0] if is_derivative else "T"
    return tuple(potential + component for component in components_of(sheet))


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
) -> tuple[list[Picture], Result]:
    """The field's quantity or a whole sheet, by the field's method less the method `versus`."""
    names = names_for(scene.state.field.quantity, sheet)
    result = _values(scene, names, versus, sampling, run)
    style = scene.state.style.for_drawing(limits)
    is_earth = scene.model.body == "earth"
    if names == ("elevation",) and is_earth and style.colours == "auto":
        style = replace(style, colours="oleron")
    relief = None
    if scene.state.style.shaded_by_relief and style.shading:
        relief = fields.relief_pixels(scene.model, scene.state.field, sampling, run)
    pictures: list[Picture] = []
    for name in names:
        if pictures:  # a lone picture is finished even if superseded: during a drag, all of them are
            run.check()
        legend = _legend(scene, name, sheet, versus)
        dots, words = undefined_marks(result[name], sampling)
        drawn = picture.draw(
            replace(legend, title=legend.title + title_suffix),
            sampling,
            fields.pixels_of(result, name, sampling),
            style,
            body_of(scene.model),
            scene.pixel_ratio,
            [*overlay, *dots],
            words,
            relief=relief,
        )
        pictures.append(drawn)
    return pictures, result


def _values(scene: Scene, names: tuple[str, ...], versus: MethodName | None, sampling: Sampling, run: Run) -> Result:
    field = scene.state.field
    if versus is None:
        return fields.synthesise(scene.model, field, names, sampling, run)
    first_share, second_share = run.split([1, 1])
    first = fields.synthesise(scene.model, field, names, sampling, first_share)
    second = fields.synthesise(scene.model, replace(field, method=versus), names, sampling, second_share)
    notes = tuple(dict.fromkeys(first.notes + second.notes))
    return Result({name: first[name] - second[name] for name in names}, first.metadata, notes, first.warnings)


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
