"""A short zonal series, such as the normal field, at many points. The general kernel would spend its time setting up.

With t = sin φ, c = cos φ, and primes for derivatives by t, a term P(t)/r^(n+1) has these along north and west:

    x    c P'                                   xxx    c (c² P''' - 3t P'' - 3 (n+2) P')
    yy   -t P' - (n+1) P                        xyy    c (-t P'' - (n+2) P')
    xx   c² P'' - t P' - (n+1) P

each over one more r for every derivative. Those that are odd in y vanish, and radial ones only scale each degree.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.jit import kernel
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.summation.series import Series

# The recursion rounds sin φ, which costs N² units in the last place near a pole.
_HIGHEST_DEGREE = 20
_FEWEST_POINTS = 20_000
_POINTS_PER_TASK = 2**14
_POINTS_AT_ONCE = 256


class _Term(NamedTuple):
    """(constant + per_degree · n) t^sin_power c^cos_power times a derivative of P."""

    derivative: int
    sin_power: int = 0
    cos_power: int = 0
    constant: int = 1
    per_degree: int = 0


_WEST_WEST = (_Term(1, sin_power=1, constant=-1), _Term(0, constant=-1, per_degree=-1))
_TERMS: dict[str, tuple[_Term, ...]] = {
    "": (_Term(0),),
    "x": (_Term(1, cos_power=1),),
    "yy": _WEST_WEST,
    "xx": (_Term(2, cos_power=2), *_WEST_WEST),
    "xyy": (_Term(2, sin_power=1, cos_power=1, constant=-1), _Term(1, cos_power=1, constant=-2, per_degree=-1)),
    "xxx": (
        _Term(3, cos_power=3),
        _Term(2, sin_power=1, cos_power=1, constant=-3),
        _Term(1, cos_power=1, constant=-6, per_degree=-3),
    ),
}


def suits(series: Series, sites: Sites) -> bool:
    is_short = series.max_order == 0 and series.nmax <= _HIGHEST_DEGREE
    return is_short and not sites.is_grid and len(sites.lon) >= _FEWEST_POINTS


def evaluate_zonals(series: Series, components: Sequence[str], sites: Sites, run: Run) -> dict[str, np.ndarray]:
    degrees = np.arange(series.nmax + 1)
    in_band = np.where(degrees >= series.nmin, series.zonal[: series.nmax + 1], 0.0)
    coefficients = in_band * np.sqrt(2 * degrees + 1) * series.weights
    terms = [(component, term) for component in components for term in _TERMS.get(component.rstrip("z"), ())]
    weights = np.empty((len(terms), len(degrees)))
    for row, (component, term) in zip(weights, terms, strict=True):
        row[:] = coefficients * (term.constant + term.per_degree * degrees)
        for step in range(len(component.rstrip("z")) + 1, len(component) + 1):
            row *= -(degrees + step)
    derivatives = np.array([term.derivative for _, term in terms], np.int64)
    results = {component: np.zeros(sites.shape) for component in components}

    def fill(part: slice) -> None:
        points = sites.subset(part)
        sums = np.zeros((len(terms), *points.shape))
        with np.errstate(all="ignore"):  # near the centre the series overflows, which the caller reports
            _add_degrees(weights, derivatives, np.array(points.sin), series.radius / points.radius, sums)
            for values, (component, term) in zip(sums, terms, strict=True):
                angles = points.sin**term.sin_power * points.cos**term.cos_power
                results[component][part] += values * angles * (series.gm / points.radius ** (1 + len(component)))

    run.map(fill, blocks(len(sites.lon), _POINTS_PER_TASK))
    return results


@kernel
def _add_degrees(
    weights: np.ndarray, derivatives: np.ndarray, sin: np.ndarray, ratio: np.ndarray, sums: np.ndarray
) -> None:
    """sums[term, point] += Σ weights[term, n] ratio^n times that derivative of P(n)."""
    older = np.empty(_POINTS_AT_ONCE)
    power = np.empty(_POINTS_AT_ONCE)
    functions = np.empty((4, _POINTS_AT_ONCE))
    highest_derivative = 0
    for derivative in derivatives:
        highest_derivative = max(highest_derivative, derivative)
    for start in range(0, len(sin), _POINTS_AT_ONCE):
        t = sin[start : start + _POINTS_AT_ONCE]
        q = ratio[start:]
        legendre = functions[0]
        functions.fill(0.0)
        legendre.fill(1.0)
        older.fill(0.0)
        power.fill(1.0)
        for n in range(1, weights.shape[1]):
            for k in range(highest_derivative, 0, -1):
                higher = functions[k]
                lower = functions[k - 1]
                for i in range(len(t)):
                    higher[i] = t[i] * higher[i] + (n + k - 1) * lower[i]
            for i in range(len(t)):
                following = (2 - 1 / n) * t[i] * legendre[i] - (1 - 1 / n) * older[i]
                older[i] = legendre[i]
                legendre[i] = following
                power[i] *= q[i]
            for term in range(len(weights)):
                weight = weights[term, n]
                if weight != 0:
                    function = functions[derivatives[term]]
                    total = sums[term, start:]
                    for i in range(len(t)):
                        total[i] += weight * power[i] * function[i]
    for term in range(len(weights)):  # degree 0 comes last, so that the central mass is rounded only once
        if derivatives[term] == 0:
            total = sums[term]
            for i in range(len(total)):
                total[i] += weights[term, 0]
