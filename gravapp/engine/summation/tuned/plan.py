"""Which sets of coefficients the wanted components need, and how to weigh them.

With D± = ∂X ± i∂Y, the local axes at latitude φ and longitude λ are

    north = -sin φ (D+ e^-iλ + D- e^iλ)/2 + cos φ ∂Z
    west  =  i (D+ e^-iλ - D- e^iλ)/2
    up    =  cos φ (D+ e^-iλ + D- e^iλ)/2 + sin φ ∂Z

and D+ D- = -∂Z² outside the masses. So h of them make 2h + 1 sets, with weights that are polynomials
in sin φ and cos φ: nothing is singular. Further radial derivatives only scale each degree.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product
from math import prod
from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.simd import LANES
from gravapp.engine.summation.series import Series

from .columns import Coefficients, Sets, root_tables
from .rings import CHUNK, Rings, lay_out

# Recursion steps times (2 + sets) in a task: some 10 ms, which bounds the wait for a cancel.
_TASK_STEPS = 2e8 / LANES
_SMALLEST_TASK_STEPS = _TASK_STEPS / 20


class _Monomial(NamedTuple):
    """sin^sin_power φ cos^cos_power φ times the set that shifts the order by j."""

    j: int
    sin_power: int
    cos_power: int


_AXES: dict[str, dict[_Monomial, complex]] = {
    "x": {_Monomial(1, 1, 0): -0.5, _Monomial(-1, 1, 0): -0.5, _Monomial(0, 0, 1): 1.0},
    "y": {_Monomial(1, 0, 0): 0.5j, _Monomial(-1, 0, 0): -0.5j},
    "z": {_Monomial(1, 0, 1): 0.5, _Monomial(-1, 0, 1): 0.5, _Monomial(0, 1, 0): 1.0},
}


@cache
def _multiplied_out(axes: str) -> dict[_Monomial, complex]:
    """The product of the derivatives along those axes."""
    polynomial: dict[_Monomial, complex] = defaultdict(complex)
    for choice in product(*(_AXES[axis] for axis in axes)):
        shifts = [monomial.j for monomial in choice]
        combined = _Monomial(
            j=sum(shifts),
            sin_power=sum(monomial.sin_power for monomial in choice),
            cos_power=sum(monomial.cos_power for monomial in choice),
        )
        opposite_pairs = min(shifts.count(1), shifts.count(-1))  # each is D+ D- = -∂Z²
        factor = prod(_AXES[axis][monomial] for axis, monomial in zip(axes, choice, strict=True))
        polynomial[combined] += (-1) ** opposite_pairs * factor
    return polynomial


@dataclass(frozen=True)
class Recipe:
    """A component as the 2h + 1 sets from `first_set` on."""

    component: str
    h: int
    first_set: int

    @property
    def sets(self) -> slice:
        return slice(self.first_set, self.first_set + 2 * self.h + 1)

    def weights(self, series: Series, sin: np.ndarray, cos: np.ndarray, radius: np.ndarray) -> np.ndarray:
        """[h + j, ring]."""
        weights = np.zeros((2 * self.h + 1, len(sin)), complex)
        for monomial, factor in _multiplied_out(self.component[: self.h]).items():
            weights[self.h + monomial.j] += factor * sin**monomial.sin_power * cos**monomial.cos_power
        radial_derivatives = len(self.component) - self.h
        return weights * (series.gm / series.radius**self.h / radius ** (1 + radial_derivatives))


def _families(components: Sequence[str]) -> list[list[str]]:
    """Those that share their sets: the components of one order.

    From the second order on, a purely radial one keeps a set of its own, so that a Laplace trace compares two paths.
    """
    families: dict[tuple[int, bool], list[str]] = defaultdict(list)
    for component in components:
        stands_alone = len(component) >= 2 and component.strip("z") == ""
        families[len(component), stands_alone].append(component)
    return list(families.values())


class Plan:
    """One series and the sets that its wanted components need, at places with the given radii.

    Several levels may share the recursion: level k has the radii times exp(log_scales[k]), which only weighs the
    degrees. Each component then has a recipe for every level, one after the other.
    """

    def __init__(
        self, series: Series, components: Sequence[str], radii: np.ndarray, log_scales: Sequence[float] = (0.0,)
    ) -> None:
        self.series = series
        self.coefficients = Coefficients(series.c, series.s, series.zonal, series.nmin, series.nmax)
        self.recipes: list[Recipe] = []
        self._on_sphere = bool(radii.min() == radii.max())

        degrees = np.arange(series.nmax + 1.0)
        band_weights = np.where(degrees >= series.nmin, np.sqrt(2 * degrees + 1), 0.0) * series.weights
        shifts: list[tuple[int, int]] = []
        weights = []
        for family in _families(components):
            h = max(len(component.rstrip("z")) for component in family)
            first_sets = [len(shifts) + level * (2 * h + 1) for level in range(len(log_scales))]
            self.recipes += [Recipe(component, h, first_set) for component, first_set in product(family, first_sets)]
            family_weights = band_weights
            for step in range(h + 1, len(family[0]) + 1):  # the further radial derivatives
                family_weights = family_weights * -(degrees + step)
            for log_scale in log_scales:
                level_weights = family_weights * np.exp(-(degrees + 1 + len(family[0])) * log_scale)
                for j in range(-h, h + 1):
                    shifts.append((h, j))
                    weights.append(level_weights)

        self._largest_h = max(recipe.h for recipe in self.recipes)
        highest_degree = series.nmax + self._largest_h
        shift_table = np.array(shifts, np.int64)
        weight_table = np.array(weights)
        if self._on_sphere:
            set_degrees = degrees + shift_table[:, :1]
            weight_table *= np.exp(set_degrees * self._log_ratio(radii[0]))
        self.sets = Sets(shift_table, weight_table, root_tables(highest_degree), highest_degree)
        self.set_count = len(shifts)

    def _log_ratio(self, radius: np.ndarray, radius_rest: np.ndarray | float = 0.0) -> np.ndarray:
        """log(a/r), without rounding a/r, and finite however far away."""
        return np.log1p(np.maximum((self.series.radius - radius - radius_rest) / radius, 2.0**-53 - 1))

    def reach(self, cos: np.ndarray) -> np.ndarray:
        """Per group of rings, the highest order whose functions exceed about 1e-18 (Debye's decay)."""
        turning_order = (self.sets.highest_degree + 1) * cos.reshape(-1, LANES).max(axis=1)
        decayed_order = turning_order + 13 * np.cbrt(turning_order) + 14
        return np.minimum(decayed_order, self.series.max_order + self._largest_h).astype(np.int64)

    def rings(
        self, sin: np.ndarray, cos: np.ndarray, radius: np.ndarray, radius_rest: np.ndarray | float = 0.0
    ) -> Rings:
        """For whole groups. `radius_rest` is what rounding has taken from the radii."""
        log_ratio = None if self._on_sphere else self._log_ratio(radius, radius_rest)
        return lay_out(sin, cos, self.reach(cos), log_ratio)

    def order_ranges(self, rings: Rings, fewest_tasks: int) -> list[range]:
        """Runs of orders of about equal work. There are fewer than `fewest_tasks` only where the work is slight."""
        orders = np.arange(rings.reach.max() + 1)
        groups_in_reach = len(rings.reach) - np.searchsorted(np.sort(rings.reach), orders)
        steps = self.sets.highest_degree + 2 * CHUNK - orders
        # Preparing a column costs about half of what one group does.
        work_so_far = np.cumsum(steps * (groups_in_reach + 0.5) * (2 + self.set_count))
        work = work_so_far[-1]
        tasks = max(1, int(work / _TASK_STEPS), min(fewest_tasks, int(work / _SMALLEST_TASK_STEPS)))
        inner_edges = np.searchsorted(work_so_far, work * np.arange(1, tasks) / tasks).tolist()
        edges = sorted({0, *inner_edges, len(orders)})
        return [range(start, stop) for start, stop in pairwise(edges)]
