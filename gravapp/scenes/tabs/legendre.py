"""The Legendre tab: one function, its derivatives, its harmonic, and where plain doubles fail it."""

from dataclasses import replace

import numpy as np

from gravapp.drawing.maps import picture
from gravapp.drawing.maps.bodies import body_of
from gravapp.drawing.maps.picture import Legend, Picture
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.drawing.panels import GUIDE, Curve, Panel, Plot
from gravapp.engine.analysis.harmonic import LOG_SMALLEST_DOUBLE, LegendreFunction, legendre_function
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation.legendre.recursions import RECURSIONS
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import ViewState

HIGHEST_DEGREE = 5400
_LATITUDE = "latitude [°]"
# The seed falls without bound towards the poles, and would squeeze the other curves.
_LOWEST_LOG_SHOWN = 4 * LOG_SMALLEST_DOUBLE


def used_part(state: ViewState) -> ViewState:
    return ViewState(style=state.style, legendre=state.legendre)


def build(scene: Scene, run: Run) -> Page:
    chosen = scene.state.legendre
    plotting, mapping = run.split([3, 1])
    function = legendre_function(chosen.degree, chosen.order, None, plotting, chosen.recursion)
    panels: list[Panel] = [
        _globe(scene, mapping),
        _values_plot(function),
        _derivatives_plot(function),
        _underflow_plot(function) if chosen.recursion == "column" else _difference_plot(function),
    ]
    return Page(scene.state, panels, 2, _caption(function))


def _name(function: LegendreFunction) -> str:
    return f"P({function.degree}, {function.order})"


def _globe(scene: Scene, run: Run) -> Picture:
    chosen = scene.state.legendre
    sampling = sample(fit("globe", Camera(25, 20, 180), *scene.room(2, 2)))
    function = legendre_function(chosen.degree, chosen.order, sampling.lats, run)
    legend = Legend(
        f"{_name(function)} cos {function.order}λ",
        subtitle="fully normalised",
        unit="",
        signed=True,
        latitude_kind="geocentric",
    )
    return picture.draw(
        legend,
        sampling,
        sampling.to_pixels(function.surface_harmonic(sampling.lons)),
        replace(scene.state.style.for_drawing(), shading=False),
        body=body_of(scene.model),
        pixel_ratio=scene.pixel_ratio,
    )


def _values_plot(function: LegendreFunction) -> Plot:
    curves = [Curve("", function.lats, function.values)]
    is_wrong = function.plain_doubles_fail
    if function.recursion == "column" and is_wrong.any():
        curves.append(Curve("wrong in plain doubles", function.lats, np.where(is_wrong, function.values, np.nan)))
    return Plot(f"{_name(function)}, fully normalised", _LATITUDE, "value", curves)


def _derivatives_plot(function: LegendreFunction) -> Plot:
    """Each derivative is about n times the one before, so they are scaled to share an axis."""
    scale = max(function.degree, 1)
    labels = {1: "P′/n", 2: "P″/n²", 3: "P‴/n³"}
    curves = [Curve(label, function.lats, function.derivatives[k] / scale**k) for k, label in labels.items()]
    return Plot("Derivatives by latitude", _LATITUDE, "per radian", curves)


def _underflow_plot(function: LegendreFunction) -> Plot:
    lats = function.lats
    seed = function.log_seed
    curves = [
        Curve(_name(function), lats, function.log_size),
        Curve(
            f"its seed P({function.order}, {function.order})", lats, np.where(seed > _LOWEST_LOG_SHOWN, seed, np.nan)
        ),
        Curve("smallest double", lats[[0, -1]], np.full(2, LOG_SMALLEST_DOUBLE), "dashed", GUIDE),
    ]
    return Plot("Where plain doubles underflow", _LATITUDE, "log₁₀ of the size", curves)


def _difference_plot(function: LegendreFunction) -> Plot:
    curve = Curve("", function.lats, abs(function.values - function.by_column), "dots")
    return Plot(
        f"{RECURSIONS[function.recursion]} against the forward column", _LATITUDE, "|difference|", [curve], log_y=True
    )


def _caption(function: LegendreFunction) -> str:
    parallels = function.degree - function.order
    meridians = 2 * function.order
    if meridians == 0:
        kind = "zonal"
    elif parallels == 0:
        kind = "sectorial"
    else:
        kind = "tesseral"
    shape = f"A {kind} harmonic: {parallels} parallels and {meridians} meridians on which it is zero."

    if function.recursion != "column":
        difference = abs(function.values - function.by_column).max()
        return (
            f"{shape} This recursion mixes the orders, and so needs no tiny seed. "
            f"It differs from the forward column by at most {difference:.1e}; a gap is a difference of exactly 0."
        )
    zone = function.failing_zone()
    if zone is None:
        return (
            f"{shape} Plain doubles suffice here; "
            "they fail from about degree 1900, first near order 700 and latitude 68°."
        )
    lowest, highest = zone
    return (
        f"{shape} From {lowest:.1f}° to {highest:.1f}° of latitude, plain doubles get it wrong, "
        "because its seed has underflowed. The engine carries an exponent of its own."
    )
