"""The default engine as a method. Its parts are in summation/tuned."""

from collections.abc import Sequence

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.jit import is_without_compiler
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation.series import Series
from gravapp.engine.summation.tuned import zonals
from gravapp.engine.summation.tuned.grids import evaluate_grid
from gravapp.engine.summation.tuned.plan import Plan
from gravapp.engine.summation.tuned.points import evaluate_points

from . import plain


def error_bound(degree: int) -> float:
    """What the default engine is held to, as a share of a component's RMS."""
    if degree <= 360:
        return 1e-12
    return 1e-10 * max(degree / 2190, 1) ** 2


def evaluate(
    series: Series, components: Sequence[str], sites: Sites, run: Run, recursion: str = "column"
) -> dict[str, np.ndarray]:
    if is_without_compiler():
        return plain.evaluate(series, components, sites)
    if zonals.suits(series, sites):
        return zonals.evaluate_zonals(series, components, sites, run)
    plan = Plan(series, components, sites.radius)
    if sites.is_grid:
        return evaluate_grid(plan, sites, run)
    return evaluate_points(plan, sites, run)
