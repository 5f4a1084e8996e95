"""A series at scattered points: interpolated where that is quicker and as good, and summed directly elsewhere."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gravapp.engine.geodesy.ellipsoid import Ellipsoid
from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation.methods import fast
from gravapp.engine.summation.series import Series
from gravapp.engine.summation.strength import LAST_NORMAL_DEGREE, Strength
from gravapp.engine.summation.tuned.plan import Plan

from .job import Costs, Job
from .planning import ROUNDING_PER_DEGREE, Patch, patches_of
from .shell import Scatter, scatter_of

Tensor = dict[str, np.ndarray]

# Fewer points, or a quicker direct sum in ns, would not repay the planning and the loading of its kernels.
_FEWEST_POINTS = 500
_LEAST_COST = 5e7
# A shorter series is summed about as soon as it is interpolated.
_FEWEST_TERMS = 500
_CHECKED_POINTS = 16
_SAMPLED_POINTS = 4096


def may_gain(series: Series, components: Sequence[str], sites: Sites) -> bool:
    """Whether `evaluate` is worth trying."""
    if sites.is_grid or len(sites.lon) < _FEWEST_POINTS or series.size < _FEWEST_TERMS:
        return False
    return len(sites.lon) * Costs(series, tuple(components)).direct_point() >= _LEAST_COST


def evaluate(series: Series, components: Sequence[str], sites: Sites, ellipsoid: Ellipsoid | None, run: Run) -> Tensor:
    """The points may well follow the ellipsoid, if one is given."""
    count = len(sites.lon)
    job, normal_zonals = _job(series, components)
    scatter = scatter_of(sites, series.radius, ellipsoid, run.quiet())
    patches = patches_of(job, scatter) if np.isfinite(job.strength.total).all() else []
    if not patches:
        return fast.evaluate(series, components, sites, run)

    out = np.zeros((len(job.components), count))
    is_direct = np.ones(count, bool)
    direct_count = count - sum(len(patch.members) for patch in patches)
    *shares, rest = run.split([*(patch.cost for patch in patches), direct_count * job.costs.direct_point()])
    for patch, share in zip(patches, shares, strict=True):
        if _is_interpolated(job, scatter, sites, patch, out, share):
            is_direct[patch.members] = False
    if is_direct.any():
        direct = np.flatnonzero(is_direct)
        out[:, direct] = _directly(job.series, job.components, sites.subset(direct), rest)
    if normal_zonals is not None:
        out += _directly(normal_zonals, job.components, sites, run.quiet())
    return dict(zip(job.components, out, strict=True))


def _job(series: Series, components: Sequence[str]) -> tuple[Job, Series | None]:
    """With the zonals that are to be summed apart: an error in the central mass's eleventh digit would be felt."""
    strength = Strength.of(series)
    normal_zonals = None
    if np.linalg.norm(strength.total) > 2 * np.linalg.norm(strength.signal):
        normal_zonals = series.to_order(0).to_degree(min(LAST_NORMAL_DEGREE, series.nmax))
        is_normal = np.arange(len(series.zonal)) <= LAST_NORMAL_DEGREE
        series = replace(series, zonal=np.where(is_normal, 0.0, series.zonal))
        strength = Strength(series, total=strength.signal, signal=strength.signal)
    in_order_of_grids = [recipe.component for recipe in Plan(series, components, np.array([series.radius])).recipes]
    return Job(series, tuple(in_order_of_grids), strength, fast.error_bound(series.nmax)), normal_zonals


def _directly(series: Series, components: Sequence[str], sites: Sites, run: Run) -> np.ndarray:
    """[component, point]."""
    tensor = fast.evaluate(series, components, sites, run)
    return np.array([tensor[component] for component in components])


def _is_interpolated(job: Job, scatter: Scatter, sites: Sites, patch: Patch, out: np.ndarray, run: Run) -> bool:
    """Fills in the patch, and says whether its values may stand.

    The bounds that shaped its grid assume a field no rougher than the Earth's. So its extreme places, its largest
    values and a few others are summed directly too.
    """
    # Their kernels import numba.
    from .layers import TooManyLevels
    from .patches import PatchSum

    members = patch.members
    try:
        patch_sum = PatchSum(job, scatter, members)
        patch_sum.add_to(out, run)
    except TooManyLevels:
        return False

    values = out if len(members) == out.shape[1] else out[:, members]
    peaks = members[np.concatenate([values.argmin(axis=1), values.argmax(axis=1)])]
    others = members[np.linspace(0, len(members) - 1, _CHECKED_POINTS).astype(int)]
    checked = np.concatenate([patch_sum.extremes, peaks[-_CHECKED_POINTS // 2 :], others])[:_CHECKED_POINTS]
    direct = _directly(job.series, job.components, sites.subset(checked), run.quiet())
    errors = abs(out[:, checked] - direct).max(axis=1)

    sample = values[:, :: max(len(members) // _SAMPLED_POINTS, 1)]
    floor = scatter.shell.radius + scatter.height[patch_sum.extremes].min()
    orders = np.array([len(component) for component in job.components])
    for order in set(orders.tolist()):
        over_the_body = math.exp(job.strength.log_signal(order, floor))
        over_the_patch = np.sqrt(np.mean(sample[orders == order] ** 2, axis=1)).max()
        rounding = ROUNDING_PER_DEGREE * job.series.nmax * abs(direct[orders == order]).max()
        if not errors[orders == order].max() <= job.tolerance * max(over_the_body, over_the_patch) + rounding:
            return False
    return True
