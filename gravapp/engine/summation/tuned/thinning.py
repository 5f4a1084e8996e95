"""Summing on fewer rows, where those of a grid lie closer together than the series can vary.

Along a meridian of a sphere, every component is a trigonometric polynomial in the latitude, of the series' degree N.
So band_limited.py gives it to within rounding, from little more than N/180 rows to a degree.

On an ellipsoid, ln r is close to a multiple of sin²φ. The factor (a/r)^N is then exp(G cos 2φ / 2), for G = N f, which
widens the band by a few times sqrt(G). Rows near a pole are always summed, since there the sum rounds less.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.band_limited import Nodes, blend_rows, node_count, nodes_for
from gravapp.engine.numerics.double_double import Twofold
from gravapp.engine.numerics.simd import LANES
from gravapp.engine.numerics.threads import Run, blocks

from .plan import Plan
from .rings import POLAR_COSINE, latitude_error

_EPSILON = float(np.finfo(float).eps)
_EXPONENT = 36  # exp(-36) is one rounding
# With a larger G, the short waves of one latitude would drown in the rounding of another's.
_LARGEST_GROWTH = 10.0
_HIGHEST_POWER = 5  # of sin²φ in ln r; enough for any height above an ellipsoid like the Earth's
_MOST_NODES = 2048  # their weights take the square of this in memory
_ROWS_TESTED = 48
_ROWS_PER_TASK = 160
_BLENDING_PER_TASK = 2e8

# Costs, in multiply-adds.
_COST_OF_PLANNING = 6e7
_COST_ALONG_A_ROW = 60  # for each order and column
_COST_OF_BLENDING = 1.4  # for each node, row and column
_LARGEST_SHARE = 0.9  # of the cost of summing every row


class _Span(NamedTuple):
    """Of latitudes, in radians."""

    middle: float
    half_width: float

    def position_of(self, sin: np.ndarray, cos: np.ndarray) -> np.ndarray:
        """From -1 to 1."""
        middle = np.exp(1j * self.middle)
        across, _ = (Twofold(sin) * middle.real - Twofold(cos) * middle.imag).pair
        return np.arctan2(across, cos * middle.real + sin * middle.imag) / self.half_width

    def sin_and_cos(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        phase = np.exp(1j * self.half_width * positions) * np.exp(1j * self.middle)
        return phase.imag, phase.real

    def band(self, degree: int, growth: float) -> tuple[int, int]:
        """The arguments of `nodes_for`. The frequency goes in steps, so that a panned view finds its nodes again."""
        frequency = (degree + 8 + 20 * math.sqrt(growth)) * self.half_width
        return 4 * math.ceil(frequency / 4), _EXPONENT + math.ceil(growth)


@dataclass(frozen=True, eq=False)
class Thinning:
    """How a grid's rows follow from those of `sites`, which are the nodes and then the polar rows."""

    sites: Sites
    radius_rest: np.ndarray  # what rounding has taken from their radii
    nodes: Nodes
    rows: np.ndarray  # those that are interpolated
    positions: np.ndarray  # of these, as the nodes count them
    polar_rows: np.ndarray
    summing_cost: float
    blending_cost: float

    def fill(self, summed: list[np.ndarray], results: list[np.ndarray], run: Run) -> None:
        count = len(self.nodes.positions)

        def blend(part: slice) -> None:
            shares = self.nodes.shares(self.positions[part])
            for values, result in zip(summed, results, strict=True):
                run.check()
                blend_rows(shares, values[:count], result, self.rows[part])

        most_rows = min(_ROWS_PER_TASK, _BLENDING_PER_TASK / (count * len(self.sites.lon)))
        tasks = run.threads * math.ceil(len(self.rows) / most_rows / run.threads)
        run.map(blend, blocks(len(self.rows), math.ceil(len(self.rows) / tasks)))
        for values, result in zip(summed, results, strict=True):
            result[self.polar_rows] = values[count:]


class _Costs:
    """Of the ways to the rows that are not polar."""

    def __init__(self, plan: Plan, cos: np.ndarray, columns: int) -> None:
        components = len(plan.recipes)
        self._of_ring = plan.series.size / 2 * float(cos.mean()) * (4 + 4 * plan.set_count)
        self._of_row = _COST_ALONG_A_ROW * components * (plan.series.max_order + columns)
        self._of_node = _COST_OF_BLENDING * components * len(cos) * columns

    def summing(self, rings: int, rows: int) -> float:
        return LANES * math.ceil(rings / LANES) * self._of_ring + rows * self._of_row

    def summing_nodes(self, span: _Span, count: int) -> float:
        return self.summing(count // 2 if span.middle == 0 else count, count)

    def blending(self, count: int) -> float:
        return count * self._of_node

    def thinned(self, span: _Span, degree: int, growth: float) -> float:
        count = node_count(*span.band(degree, growth))
        return _COST_OF_PLANNING + self.summing_nodes(span, count) + self.blending(count)


def thinning_for(plan: Plan, sites: Sites) -> Thinning | None:
    """None where it would not save time, or the rows do not lie on one smooth surface."""
    is_polar = sites.cos < POLAR_COSINE
    rows = np.flatnonzero(~is_polar)
    if len(rows) <= LANES:
        return None
    sin = sites.sin[rows]
    cos = sites.cos[rows]
    radius = sites.radius[rows]
    degree = plan.sets.highest_degree
    costs = _Costs(plan, cos, len(sites.lon))
    rings = len(np.unique(abs(sin).round(12)))
    budget = _LARGEST_SHARE * costs.summing(rings, len(rows))
    if budget < _COST_OF_PLANNING or np.ptp(sin**2) == 0:
        return None

    log_radius = np.log1p((radius - radius[0]) / radius[0])
    growth = degree * float(np.ptp(log_radius) / np.ptp(sin**2))
    if not growth <= _LARGEST_GROWTH:
        return None
    span = min(_spans(np.arctan2(sin, cos)), key=lambda span: costs.thinned(span, degree, growth))
    if node_count(*span.band(degree, growth)) > _MOST_NODES:
        return None
    if span.half_width == 0 or costs.thinned(span, degree, growth) > budget:
        return None
    surface = _surface(sin**2, log_radius)
    if surface is None:
        return None

    nodes = nodes_for(*span.band(degree, growth))
    node_sin, node_cos = span.sin_and_cos(nodes.positions)
    nodes = nodes.moved_to(span.position_of(node_sin, node_cos) + latitude_error(node_sin, node_cos) / span.half_width)
    node_log_radius = surface(node_sin**2)
    positions = span.position_of(sin, cos)

    # The fastest wave that the series may hold must come out as well as rounding lets any sum have it.
    tested = np.linspace(0, len(rows) - 1, _ROWS_TESTED).astype(np.intp)
    at_nodes = np.exp(degree * (1j * span.half_width * nodes.positions - node_log_radius))
    at_rows = np.exp(degree * (1j * span.half_width * positions[tested] - log_radius[tested]))
    interpolated = (nodes.shares(positions[tested]) * at_nodes).sum(axis=1)
    if not abs(interpolated / at_rows - 1).max() < 4 * _EPSILON * (degree + 30):
        return None

    rise = radius[0] * np.expm1(node_log_radius)
    node_radius = radius[0] + rise
    fewer = Sites(
        sin=np.append(node_sin, sites.sin[is_polar]),
        cos=np.append(node_cos, sites.cos[is_polar]),
        radius=np.append(node_radius, sites.radius[is_polar]),
        lon=sites.lon,
        is_grid=True,
    )
    return Thinning(
        sites=fewer,
        radius_rest=np.append(rise - (node_radius - radius[0]), np.zeros(is_polar.sum())),
        nodes=nodes,
        rows=rows,
        positions=positions,
        polar_rows=np.flatnonzero(is_polar),
        summing_cost=costs.summing_nodes(span, len(node_sin)),
        blending_cost=costs.blending(len(node_sin)),
    )


def _spans(latitudes: np.ndarray) -> list[_Span]:
    """Their own; and across the equator a wider one too, whose nodes are mirror images that share their sums."""
    south = float(latitudes.min())
    north = float(latitudes.max())
    spans = [_Span(middle=(north + south) / 2, half_width=(north - south) / 2)]
    if south < 0 < north:
        spans.append(_Span(middle=0.0, half_width=max(north, -south)))
    return spans


def _surface(sin_square: np.ndarray, log_radius: np.ndarray) -> Polynomial | None:
    """The lowest polynomial that meets all the radii to within their rounding."""
    for power in range(_HIGHEST_POWER + 1):
        surface, _ = Polynomial.fit(sin_square, log_radius, power, full=True)  # `full` keeps it from warning
        if abs(surface(sin_square) - log_radius).max() <= 2 * _EPSILON:
            return surface
    return None
