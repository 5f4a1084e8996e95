"""The Integrals tab: input, result, the model's own value and their difference, the kernel and the cap."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gravapp.api.benchmarks import Benchmarks, benchmark_table
from gravapp.drawing.comparison.maps import Layer, Mapper
from gravapp.drawing.maps import overlays, picture
from gravapp.drawing.maps.nodes import is_finer_than_pixels, nodes_in_view, pixel_means
from gravapp.drawing.maps.picture import STATISTICS_NAMES, Legend, Picture
from gravapp.drawing.maps.sampling import Sampling, Statistics, sample
from gravapp.drawing.maps.viewport import Viewport
from gravapp.drawing.panels import Mean, Panel, Table
from gravapp.engine.comparison.residuals import FITS
from gravapp.engine.geodesy.bodies import body_of_size
from gravapp.engine.geodesy.places import latitude_kind
from gravapp.engine.integrals.advice import format_error
from gravapp.engine.integrals.closed_loop import AreaStatistics, area_statistics, judged_nodes
from gravapp.engine.integrals.modifications import MODIFICATIONS, PLAIN
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.functional import Functional
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.points.questions import without_flags
from gravapp.io.text.values import format_length
from gravapp.scenes.integral_job import Outcome, benchmarks_of, outcome_of
from gravapp.scenes.integral_plan import Plan, expected_errors
from gravapp.scenes.integral_plots import cap_plot, compared_kernels, kernel_plot, kernel_title
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import ViewState

_COLUMNS = 3
_RECORDED = (
    "integral",
    "kernel",
    "kernel_degree",
    "cap",
    "boundary",
    "terrain_correction",
    "indirect_effect",
    "input",
    "ellipsoid",
)

_INPUT = "Input"
_RESULT = "Result"
_MODEL = "Model"
_DIFFERENCE = "Result − model"


class _Layer(NamedTuple):
    """What one map shows."""

    quantity: Functional
    values: np.ndarray  # in its display unit


def used_part(state: ViewState) -> ViewState:
    view = state.map.framing()
    return ViewState(field=state.field.without_quantity(), style=state.style, map=view, integrals=state.integrals)


def build(scene: Scene, run: Run) -> Page:
    chosen = scene.state.integrals
    computing, comparing = run.split([4, 1 if chosen.compare_kernels else 0])
    outcome = outcome_of(scene.state, scene.model, computing)
    benchmarks = benchmarks_of(chosen, outcome, run.quiet())
    loop = outcome.loop
    names = list(loop.result)
    name = names[chosen.output] if chosen.output < len(names) else names[0]

    layers = _layers(outcome, name)
    row_count = 2 if _MODEL in layers or benchmarks else 1
    viewport = scene.state.map.viewport(*scene.room(_COLUMNS, row_count))
    sampling = sample(viewport)
    in_view = nodes_in_view(loop.target, sampling)
    judged = np.zeros_like(in_view)
    judged[in_view] = judged_nodes(loop.covered[in_view])
    statistics = {}
    if judged.any():
        statistics = {title: area_statistics(layer.values, loop.target, judged) for title, layer in layers.items()}
    maps = _maps(scene, sampling, outcome, layers, statistics)
    panels: list[Panel] = [maps[_INPUT], maps[_RESULT], kernel_plot(outcome, _radius_of_result(scene, outcome.plan))]
    if _MODEL in maps:
        panels += [maps[_MODEL], maps[_DIFFERENCE]]
    compared = compared_kernels(scene.model, outcome, comparing) if chosen.compare_kernels else None
    if compared is not None:
        panels[2], error_plot = compared
        panels.append(error_plot)
    elif benchmarks is not None:
        panels.append(_benchmark_map(scene, viewport, outcome, benchmarks))
    elif loop.cap_errors is not None:
        panels.append(cap_plot(loop.cap_errors, FUNCTIONALS[name]))

    sentences = [_opening(scene, outcome)]
    if benchmarks is None:
        sentences.append(_agreement(scene, outcome, name, statistics))
    sentences.append(_far_zone(scene, outcome, run.quiet()))
    if not loop.covered.all():
        sentences.append("Hatched: the cap leaves the data there.")
    return Page(
        scene.state,
        panels,
        columns=_COLUMNS,
        caption=" ".join(filter(None, sentences)),
        warnings=(*outcome.warnings, *map(without_flags, benchmarks.warnings if benchmarks else ())),
        table=benchmark_table(benchmarks) if benchmarks else _table(in_view, judged, layers, statistics),
        grid=(loop.target, loop.result),
        facts=_facts(outcome),
    )


def _radius_of_result(scene: Scene, plan: Plan) -> float:
    body_radius = scene.model.radius if plan.compares else plan.ellipsoid.semimajor_axis
    return 1 + plan.height / body_radius


def _body(plan: Plan) -> str:
    return body_of_size(plan.ellipsoid.semimajor_axis)


def _layers(outcome: Outcome, name: str) -> dict[str, _Layer]:
    """By the title of each map."""

    def layer(quantity_name: str, in_si: np.ndarray) -> _Layer:
        quantity = FUNCTIONALS[quantity_name]
        return _Layer(quantity, in_si / quantity.unit.in_si)

    loop = outcome.loop
    input_name, input_values = next(iter(outcome.integral.values.items()))
    layers = {_INPUT: layer(input_name, input_values), _RESULT: layer(name, loop.result[name])}
    if loop.truth is not None:
        layers[_MODEL] = layer(name, loop.truth[name])
        layers[_DIFFERENCE] = layer(name, loop.result[name] - loop.truth[name])
    return layers


def _maps(
    scene: Scene, sampling: Sampling, outcome: Outcome, layers: dict[str, _Layer], statistics: dict[str, AreaStatistics]
) -> dict[str, Picture]:
    state = scene.state
    grid = outcome.loop.target
    lons = np.unwrap(grid.lons, period=360)
    rising = np.ix_(np.argsort(grid.lats), np.argsort(lons))
    axes = (np.sort(grid.lats), np.sort(lons))
    on_nodes = sampling.onto(*axes)
    is_margin = ~outcome.loop.covered[rising]
    hatching = overlays.hatching(on_nodes.to_pixels(is_margin.astype(float)) > 0.5, scene.pixel_ratio)

    maps: dict[str, Picture] = {}
    for title, (quantity, values) in layers.items():
        limits = maps[_RESULT].limits if title == _MODEL else None
        heading = _with_kernel(title, outcome.plan)
        drawn = picture.draw(
            Legend(heading, quantity.title, quantity.unit.symbol, signed=True, latitude_kind=latitude_kind(grid)),
            on_nodes,
            pixel_means(values[rising], *axes, sampling),
            state.style.for_drawing(limits),
            body=_body(outcome.plan),
            pixel_ratio=scene.pixel_ratio,
            more_lines=[hatching] if title in (_RESULT, _DIFFERENCE) else [],
        )
        if title in statistics:
            drawn = replace(drawn, statistics=Statistics(*statistics[title]), is_exact=True)
        maps[title] = replace(drawn, is_averaged=is_finer_than_pixels(*axes, sampling))
    return maps


def _with_kernel(title: str, plan: Plan) -> str:
    if title == _RESULT and plan.kernel.name != PLAIN:
        return f"{title} by {MODIFICATIONS[plan.kernel.name].title}"
    return title


def _benchmark_map(scene: Scene, viewport: Viewport, outcome: Outcome, benchmarks: Benchmarks) -> Picture:
    subtitle = f"std {format_error(benchmarks.statistics.std)}"
    if benchmarks.fit != "none":
        subtitle += f" after {FITS[benchmarks.fit]}"
    is_centred = benchmarks.fit != "none"  # a datum's bias would give every dot one colour
    legend = Legend("Benchmarks − result", subtitle, "cm", is_centred, latitude_kind(benchmarks.where))
    style = scene.state.style.for_drawing()
    mapper = Mapper(benchmarks.where, viewport, style, _body(outcome.plan), scene.pixel_ratio)
    return mapper.draw(Layer(legend, 100 * benchmarks.residuals, ringed=benchmarks.outliers))


def _table(
    in_view: np.ndarray, judged: np.ndarray, layers: dict[str, _Layer], statistics: dict[str, AreaStatistics]
) -> Table:
    title = "In view, weighted by area"
    if not in_view.any():
        title = "No node lies in view"
    elif judged.sum() < in_view.sum():
        title += ", without the hatched margin"
    rows: list[tuple[str | float, ...]] = []
    for name, (quantity, _) in layers.items():
        numbers: tuple[str | float, ...] = ("",) * len(STATISTICS_NAMES)
        if name in statistics:
            minimum, maximum, mean, rms = statistics[name]
            numbers = (minimum, maximum, Mean.beside(rms, mean), rms)
        rows.append((f"{name}: {quantity.title.lower()} [{quantity.unit.symbol}]", *numbers))
    return Table(title, ("", *STATISTICS_NAMES), rows)


def _opening(scene: Scene, outcome: Outcome) -> str:
    plan = outcome.plan
    rows, columns = outcome.integral.source.shape
    words = f"{outcome.integral.formula.title} on {rows} × {columns} nodes"
    if outcome.integral.is_on_terrain:
        words += " on the terrain"
    if plan.height:
        words += f", to {format_length(plan.height)} above them"
    if plan.kernel.name != PLAIN:
        words += f", with the {kernel_title(plan.kernel)}"
    if plan.compares:
        words += f", against {scene.model.name} from degree {plan.settings.nmin} to {plan.settings.nmax}"
    if plan.compares and plan.settings.cut == "ellipsoidal":
        words += " in ellipsoidal harmonics"
    return f"{words}."


def _agreement(scene: Scene, outcome: Outcome, name: str, statistics: dict[str, AreaStatistics]) -> str:
    if _MODEL not in statistics or not statistics[_MODEL].rms:
        return ""
    offset = outcome.plan.settings.geoid_offset(scene.model)
    if name == "geoid" and offset:
        return f"The model's geoid has an offset of {offset:g} m, and the result none."
    share = statistics[_DIFFERENCE].rms / statistics[_MODEL].rms
    return f"In view, the difference is {100 * share:.2g} % of the model's RMS."


def _far_zone(scene: Scene, outcome: Outcome, run: Run) -> str:
    kernel = outcome.plan.kernel
    cap = outcome.integral.cap
    if kernel.far_zone is None or cap is None:
        return ""
    errors = expected_errors(scene.model, kernel.far_zone, (cap,), run)
    sentence = f"Expected error from beyond the cap: {format_error(errors[kernel.name][0])}"
    if kernel.name != PLAIN:
        sentence += f", and {format_error(errors[PLAIN][0])} with the plain kernel"
    return f"{sentence}."


def _facts(outcome: Outcome) -> dict[str, str]:
    plan = outcome.plan
    metadata = outcome.loop.result.metadata
    if not plan.compares:
        body = body_of_size(plan.ellipsoid.semimajor_axis)
        return {"model": "none", "body": body, "degrees": "none", "tide_system": "unknown", **metadata}
    degrees = f"{plan.settings.nmin}-{plan.settings.nmax}"
    if "degrees" in metadata:
        degrees += f", {metadata['degrees']}"
    facts = {"degrees": degrees, "height": f"{plan.height:.12g} m above the input"}
    return facts | {key: metadata[key] for key in _RECORDED if key in metadata}
