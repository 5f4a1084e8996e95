"""The ways to look at a comparison: each is a figure with a caption."""

from collections.abc import Callable
from typing import Literal, NamedTuple, get_args

import numpy as np

from gravapp.drawing.maps.bodies import body_of
from gravapp.drawing.maps.caps import Pole, cap_sampling
from gravapp.drawing.maps.colours import robust_limits
from gravapp.drawing.maps.picture import Legend, MapStyle
from gravapp.drawing.maps.viewport import Viewport
from gravapp.drawing.panels import GUIDE, Curve, Figure, PageSize, Panel, Plot, Table
from gravapp.engine.comparison.placement import coordinates_of, distance_from_pole
from gravapp.engine.comparison.residuals import correct_digits
from gravapp.engine.geodesy.places import latitude_kind

from . import tables
from .maps import Layer, Mapper, viewport_over
from .shown import Shown

ViewName = Literal["overview", "difference", "poles", "outliers", "degrees", "laplace"]
VIEWS: dict[ViewName, str] = {
    "overview": "Overview",
    "difference": "Difference",
    "poles": "Towards the poles",
    "outliers": "Outliers",
    "degrees": "Misfit by degree",
    "laplace": "Laplace check",
}
# In degrees from the pole. The first that holds enough places is shown.
_CAPS = (0.001, 0.1, 1.0, 10.0, 30.0)
_ENOUGH_IN_A_CAP = 50
_MOST_OUTLIERS_LISTED = 100
_MOST_DOTS = 2000
_MOST_LAPLACE_MAPS = 4
_WIDE_SPAN = 30


class View(NamedTuple):
    figure: Figure
    caption: str


class Views:
    def __init__(self, shown: Shown, size: PageSize, style: MapStyle) -> None:
        self._shown = shown
        self._found = shown.findings
        self._where = shown.file.where
        self._size = size
        self._style = style

    def view(self, name: ViewName) -> View:
        """One that has nothing to show gives way to the overview; but that there are no outliers is worth seeing."""
        makers: dict[ViewName, Callable[[], View]] = {
            "overview": self._overview,
            "difference": self._difference,
            "poles": self._poles,
            "outliers": self._outliers,
            "degrees": self._degrees,
            "laplace": self._laplace,
        }
        return makers[name if name in (*views_of(self._shown), "outliers") else "overview"]()

    def _overview(self) -> View:
        shown = self._shown
        theirs = self._found.theirs / shown.unit.in_si
        ours = self._found.ours / shown.unit.in_si
        limits = robust_limits(np.concatenate([theirs.ravel(), ours.ravel()]), shown.quantity.signed)
        # A tall region is much larger with the four panels in one row.
        viewports = {count: viewport_over(self._where, self._size.room(count, 4 // count)) for count in (2, 4)}
        columns = 4 if viewports[4].height > 1.3 * viewports[2].height else 2
        mapper = self._mapper(viewports[columns])
        panels: list[Panel] = [
            mapper.draw(Layer(self._legend("Theirs", shown.their_label, shown.quantity.signed), theirs, limits)),
            mapper.draw(Layer(self._legend("Ours", shown.our_label, shown.quantity.signed), ours, limits)),
            mapper.draw(self._residual_layer(shown.residual_title)),
            self._histogram(),
        ]
        return View(Figure(panels, columns, self._main_table()), self._caption())

    def _difference(self) -> View:
        mapper = self._mapper(viewport_over(self._where, self._size.room()))
        panel = mapper.draw(self._residual_layer(self._shown.residual_title))
        return View(Figure([panel], 1, self._main_table()), self._caption())

    def _poles(self) -> View:
        caps = {pole: cap for pole in get_args(Pole) if (cap := self._cap_around(pole))}
        room = self._size.room(columns=2, rows=max(len(caps), 1))
        panels: list[Panel] = []
        for pole, cap in caps.items():
            mapper = self._mapper(cap_sampling(pole, cap, room).viewport)
            panels.append(mapper.draw(self._residual_layer(f"{self._shown.residual_title}, {cap:g}° {pole} cap")))
        panels.append(self._digits())
        if len(caps) == 2:
            panels.append(self._by_latitude())
        caption = (
            "Correct digits are −log₁₀ of the difference over the RMS of the values. The worst at each distance is "
            "shown, and places at the pole itself stand apart at the left."
        )
        return View(Figure(panels, min(len(panels), 2), self._main_table()), caption)

    def _outliers(self) -> View:
        figure = self._difference().figure
        table = tables.outlier_table(self._shown, _MOST_OUTLIERS_LISTED)
        caption = "Outliers are judged by the median absolute deviation. They are flagged, and stay in the fit."
        return View(Figure(figure.panels, 1, table), caption)

    def _degrees(self) -> View:
        shown = self._shown
        curves = [Curve(curve.name[:40], curve.degrees, curve.std / shown.unit.in_si) for curve in shown.curves]
        y_label = f"standard deviation [{shown.unit.symbol}]"
        log_x = _spans_decades([curve.x for curve in curves])
        log_y = _spans_decades([curve.y for curve in curves])
        plot = Plot(shown.residual_title, "highest degree", y_label, curves, log_x=log_x, log_y=log_y)
        caption = "The misfit falls for as long as the model's further degrees hold signal that their values have too."
        return View(Figure([plot], 1, self._main_table()), caption)

    def _laplace(self) -> View:
        traces = sorted(self._shown.traces, key=lambda trace: -trace.failures)[:_MOST_LAPLACE_MAPS]
        columns = min(len(traces), 2)
        mapper = self._mapper(viewport_over(self._where, self._size.room(columns, (len(traces) + 1) // 2)))
        panels = []
        for trace in traces:
            legend = Legend(trace.title, self._shown.file.path.name, trace.unit[:20], True, latitude_kind(self._where))
            panels.append(mapper.draw(Layer(legend, trace.residuals, ringed=abs(trace.residuals) > trace.tolerances)))
        caption = "Each trace should be 0 to the digits of their own columns, whatever their model and conventions."
        return View(Figure(panels, columns, tables.laplace_table(self._shown)), caption)

    def _main_table(self) -> Table:
        shown = self._shown
        return tables.ranking_table(shown) if len(shown.ranking) > 1 else tables.statistics_table(shown)

    def _caption(self) -> str:
        count = np.count_nonzero(self._found.outliers)
        outliers = f"Outliers flagged: {count:,}." if count else ""
        return " ".join(filter(None, (f"{self._shown.heading}.", tables.fit_sentence(self._shown), outliers)))

    def _mapper(self, viewport: Viewport) -> Mapper:
        return Mapper(self._where, viewport, self._style, body_of(self._found.model), self._size.pixel_ratio)

    def _legend(self, title: str, subtitle: str, signed: bool) -> Legend:
        return Legend(title, subtitle, self._shown.unit.symbol, signed, latitude_kind(self._where))

    def _residual_layer(self, title: str) -> Layer:
        legend = self._legend(title, self._shown.heading, signed=True)
        return Layer(legend, self._found.residuals / self._shown.unit.in_si, ringed=self._found.outliers)

    def _cap_around(self, pole: Pole) -> float | None:
        lat, _ = coordinates_of(self._where)
        distances = 90 - lat if pole == "north" else 90 + lat
        counts = [int(((distances > 0) & (distances <= cap)).sum()) for cap in _CAPS]
        if not (distances <= _CAPS[-1]).any():
            return None
        enough = min(_ENOUGH_IN_A_CAP, counts[-1])
        return next(cap for cap, count in zip(_CAPS, counts, strict=True) if count >= enough)

    def _histogram(self) -> Plot:
        unit = self._shown.unit
        residuals = self._found.residuals[np.isfinite(self._found.residuals)] / unit.in_si
        curves = []
        if residuals.size:
            low = residuals.min()
            high = residuals.max()
            # Bins narrower than the rounding of their edges cannot be made.
            padding = 1e-9 * max(abs(low), abs(high)) or 1.0
            bins = int(np.clip(np.sqrt(residuals.size), 5, 60))
            counts, edges = np.histogram(residuals, bins, range=(low - padding, high + padding))
            curves.append(Curve("", edges, counts, "steps"))
        return Plot("Histogram", f"{self._shown.residual_title.lower()} [{unit.symbol}]", "places", curves)

    def _digits(self) -> Plot:
        found = self._found
        defined = np.isfinite(found.residuals)
        distances = distance_from_pole(self._where)[defined]
        digits = correct_digits(found.residuals, found.ours)[defined]
        off_pole = distances > 0
        curves = [Curve("", *_worst_by_distance(distances[off_pole], digits[off_pole]), "dots", 0)]
        nearest = distances[off_pole].min(initial=90.0)
        if not off_pole.all():
            nearest /= _WIDE_SPAN  # on an axis that is then logarithmic
            curves.append(Curve("at the pole", np.array([nearest]), digits[~off_pole].min(keepdims=True), "dots", 1))
        if defined.any():
            printed = float(np.median(correct_digits(found.tolerances / 2, found.ours)[defined]))
            ends = np.array([nearest, distances.max() or nearest])
            curves.append(Curve("their digits allow", ends, np.full(2, printed), "dashed", GUIDE))
        log_x = _spans_decades([curve.x for curve in curves])
        return Plot("Correct digits", "distance from the nearer pole [°]", "digits", curves, log_x=log_x)

    def _by_latitude(self) -> Plot:
        unit = self._shown.unit
        lat, _ = coordinates_of(self._where)
        some = np.random.default_rng(0).permutation(lat.size)[:_MOST_DOTS]
        curve = Curve("", lat.flat[some], self._found.residuals.flat[some] / unit.in_si, "dots")
        return Plot(self._shown.residual_title, "latitude [°]", unit.symbol, [curve])


def _spans_decades(arrays: list[np.ndarray]) -> bool:
    """A logarithmic axis over less would have hardly a label."""
    values = np.concatenate(arrays)
    positive = values[values > 0]
    return bool(positive.size and positive.max() >= 0.99 * _WIDE_SPAN * positive.min())


def _worst_by_distance(distances: np.ndarray, digits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Distances within half a percent of each other count as one."""
    _, firsts, bins = np.unique(np.round(200 * np.log(distances)), return_index=True, return_inverse=True)
    worst = np.full(len(firsts), np.inf)
    np.minimum.at(worst, bins, digits)
    return distances[firsts], worst


def views_of(shown: Shown) -> list[ViewName]:
    """Those that have something to show."""
    is_empty = {"outliers": not shown.findings.outliers.any(), "degrees": not shown.curves, "laplace": not shown.traces}
    return [name for name in VIEWS if not is_empty.get(name)]
