"""How values become colours: evenly, by logarithm, by rank or in steps. A position runs from 0 to 1 along the bar."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from gravapp.drawing.formatting import colour_ticks, format_value, round_ticks

from .colours import ColourChoice, colour_table, robust_limits, some_values

ScaleKind = Literal["linear", "logarithmic", "equalised", "stepped"]
Limits = tuple[float, float]

SCALE_TITLES: dict[ScaleKind, str] = {
    "linear": "Linear",
    "logarithmic": "Logarithmic",
    "equalised": "Equalised",
    "stepped": "Stepped",
}

_POSITIONS = np.linspace(0, 1, 257)
_MOST_STEPS = 16
# Zero has no logarithm, so a scale that reaches it is linear within this share of its larger limit.
_LINEAR_CORE = 0.01


class Tick(NamedTuple):
    position: float
    text: str


@dataclass(frozen=True, eq=False)
class ColourScale:
    kind: ScaleKind
    edges: np.ndarray  # the rising values at evenly spaced positions, between which the scale is linear
    colours: np.ndarray  # RGB rows, each for an equal share of the bar

    @property
    def limits(self) -> Limits:
        return float(self.edges[0]), float(self.edges[-1])

    def position(self, values: float | np.ndarray) -> np.ndarray:
        """Values beyond the limits lie at the ends."""
        return _position(self.edges, values)

    def as_linear(self, values: np.ndarray) -> tuple[np.ndarray, Limits]:
        """Numbers and limits which, spread evenly over the colours, colour `values` by this scale."""
        if self.kind == "linear":
            return values, self.limits
        count = len(self.colours)
        rows = np.minimum(np.floor(self.position(values) * count), count - 1)
        return np.where(np.isfinite(values), rows, np.nan), (0.0, count - 1.0)

    def ticks(self, most: int) -> list[Tick]:
        """About so many at most, but never fewer than two."""
        most = max(most, 2)
        if self.kind == "linear":
            values, precision = colour_ticks(*self.limits, most)
        elif self.kind == "stepped":
            values = _thinned_steps(self.edges, most)
            precision = self.edges[1] - self.edges[0]
        else:
            return self._uneven_ticks(most)
        return [Tick(float(self.position(value)), format_value(value, precision)) for value in values]

    def _uneven_ticks(self, most: int) -> list[Tick]:
        """The roundest values that keep their distance along the bar."""
        least_gap = 1 / most
        ticks: list[Tick] = []
        for value, precision in self._round_values(most):
            position = float(self.position(value))
            if all(abs(position - tick.position) >= least_gap for tick in ticks):
                ticks.append(Tick(position, format_value(value, precision)))
        if len(ticks) < 2:
            low, high = self.limits
            precision = min(high - low, abs(low) or math.inf) / 100
            return [Tick(0.0, format_value(low, precision)), Tick(1.0, format_value(high, precision))]
        return sorted(ticks)

    def _round_values(self, most: int) -> list[tuple[float, float]]:
        """Candidates for ticks with their precision, the roundest first."""
        low, high = self.limits
        highest_power = math.floor(math.log10(max(abs(low), abs(high))))
        finest_step = np.diff(self.edges).min()
        lowest_power = min(math.floor(math.log10(finest_step)) + 1, highest_power)
        powers = [10.0**power for power in range(highest_power, max(lowest_power, highest_power - 30) - 1, -1)]
        candidates = [(0.0, 1.0)]
        for factor in (1, 5, 2):
            candidates += [(sign * factor * power, power) for power in powers for sign in (1, -1)]
        if sum(low <= value <= high for value, _ in candidates) < most / 2:  # as for gravity, far from zero
            candidates = []
            for count in (most // 2, 2 * most, 10 * most):
                values, step = round_ticks(low, high, count)
                candidates += [(value, step) for value in values]
        return [(value, precision) for value, precision in candidates if low <= value <= high]


def _position(edges: np.ndarray, values: float | np.ndarray) -> np.ndarray:
    return np.asarray(np.interp(values, edges, np.linspace(0, 1, len(edges))))


def _thinned_steps(edges: np.ndarray, most: int) -> np.ndarray:
    """Every so many of the steps' edges, counted from zero."""
    every = math.ceil((len(edges) - 1) / most)
    multiples = np.rint(edges / (edges[1] - edges[0]))
    kept = edges[multiples % every == 0]
    return kept if len(kept) > 1 else edges[[0, -1]]


def automatic_limits(kind: ScaleKind, values: np.ndarray, signed: bool) -> Limits:
    """The uneven scales have room for the extremes, which the even ones leave out."""
    low, high = robust_limits(values, signed)
    finite = values[np.isfinite(values)] if kind in ("logarithmic", "equalised") else np.empty(0)
    if not finite.size:
        return low, high
    if kind == "logarithmic" and low > 0:  # a magnitude comes as near to zero as the pixels happen to
        return low, max(high, float(finite.max()))
    if kind == "logarithmic" and high < 0:
        return min(low, float(finite.min())), high
    least = float(finite.min())
    greatest = float(finite.max())
    if greatest - least < (high - low) / 2:  # a constant, around which `robust_limits` has made room
        return low, high
    return least, greatest


def _logarithmic_edges(low: float, high: float) -> np.ndarray:
    if low > 0 or high < 0:
        return np.geomspace(low, high, len(_POSITIONS))
    core = _LINEAR_CORE * max(-low, high)
    return core * np.sinh(np.linspace(np.arcsinh(low / core), np.arcsinh(high / core), len(_POSITIONS)))


def _equalised_edges(low: float, high: float, values: np.ndarray) -> np.ndarray:
    """Each colour covers as many of the pixels within the limits."""
    even = np.linspace(low, high, len(_POSITIONS))
    within = some_values(values)
    within = within[(within >= low) & (within <= high)]
    if not within.size:
        return even
    # A trace of the even scale keeps the edges rising where many pixels have one value.
    return (1 - 1e-4) * np.quantile(within, _POSITIONS) + 1e-4 * even


def _stepped_edges(low: float, high: float) -> np.ndarray:
    """Round values, out to the limits or just beyond."""
    _, step = round_ticks(low, high, _MOST_STEPS)
    first = math.floor(low / step + 1e-9)
    last = math.ceil(high / step - 1e-9)
    return step * np.arange(first, last + 1.0)


def _edges(kind: ScaleKind, limits: Limits, values: np.ndarray) -> np.ndarray:
    if kind == "stepped":
        return _stepped_edges(*limits)
    if kind == "linear":
        return np.array(limits, float)
    edges = _logarithmic_edges(*limits) if kind == "logarithmic" else _equalised_edges(*limits, values)
    edges[[0, -1]] = limits
    return edges


def colour_scale(
    kind: ScaleKind, colours: ColourChoice, values: np.ndarray, *, signed: bool, limits: Limits | None
) -> ColourScale:
    """With no `limits`, they follow the values."""
    limits = limits or automatic_limits(kind, values, signed)
    edges = _edges(kind, limits, values)
    if len(edges) < 3 or not (np.diff(edges) > 0).all():  # the limits may be too close for doubles to divide
        return ColourScale("linear", np.array(limits, float), colour_table(colours, signed, limits))
    # A diverging colour map keeps its middle for zero, wherever along the bar that lies.
    extent = (float(edges[0]), float(edges[-1]))
    if edges[0] < 0 < edges[-1]:
        zero = float(_position(edges, 0.0))
        extent = (-zero, 1 - zero)
    table = colour_table(colours, signed, extent)
    if kind == "stepped":
        middles = (np.arange(len(edges) - 1) + 0.5) / (len(edges) - 1)
        table = table[(middles * len(table)).astype(int)]
    return ColourScale(kind, edges, table)
