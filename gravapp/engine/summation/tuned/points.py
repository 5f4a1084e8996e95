"""The tuned kernel at scattered points: each is a ring of its own, summed over the orders as they come."""

from functools import partial

import numpy as np

from gravapp.engine.geodesy.places import Sites
from gravapp.engine.numerics.angles import multiple_phase, unit_phase
from gravapp.engine.numerics.simd import BUNDLE, BUNDLES, aligned_empty
from gravapp.engine.numerics.threads import Run, blocks, per_thread

from .combining import NORTH, SOUTH, combine_points, new_turns
from .lumping import Orders, lump, lumped_shape, new_scratch
from .plan import Plan
from .rings import fill_last_group

_POINTS_PER_BATCH = 512
# A series of fewer coefficients than this takes larger batches, or Python's share of the time would dominate.
_SHORT_SERIES = 2000
_POINTS_PER_SHORT_BATCH = 4096
# So many lumped coefficients, each of one order, set and group, stay in the processor's cache.
_LUMPED_AT_ONCE = 512
_FEWEST_ORDERS_AT_ONCE = 8
# With this many batches for each thread, the threads take whole batches. With fewer, they share each one's orders.
_BATCHES_PER_THREAD = 3


def evaluate_points(plan: Plan, sites: Sites, run: Run) -> dict[str, np.ndarray]:
    results = {recipe.component: np.empty(sites.shape) for recipe in plan.recipes}

    def sum_batch(batch: np.ndarray, batch_run: Run) -> None:
        points = fill_last_group(batch)
        sin = sites.sin[points]
        cos = sites.cos[points]
        radius = sites.radius[points]
        with np.errstate(all="ignore"):  # deep inside the body the series overflows, which the caller reports
            sums = _sum_sets(plan, Sites(sin, cos, radius, sites.lon[points], is_grid=False), batch_run)
            for recipe in plan.recipes:
                weights = recipe.weights(plan.series, sin, cos, radius)
                results[recipe.component][points] = (weights * sums[recipe.sets]).real.sum(axis=0)

    by_latitude = np.argsort(-sites.cos, kind="stable")  # neighbours in latitude skip the same orders
    batch_size = _POINTS_PER_SHORT_BATCH if plan.series.size < _SHORT_SERIES else _POINTS_PER_BATCH
    batches = [by_latitude[block] for block in blocks(len(by_latitude), batch_size)]
    if len(batches) < _BATCHES_PER_THREAD * run.threads:
        for batch, share in zip(batches, run.split([len(batch) for batch in batches]), strict=True):
            sum_batch(batch, share)
    else:
        one_thread = Run(threads=1, is_cancelled=run.is_cancelled)
        run.map(lambda batch: sum_batch(batch, one_thread), batches)
    return results


def _sum_sets(plan: Plan, points: Sites, run: Run) -> np.ndarray:
    """[set, point]: Σ lumped · exp(i (m - j) λ), for whole groups of points."""
    rings = plan.rings(points.sin, points.cos, points.radius)
    groups = len(rings.tables)
    step = unit_phase(points.lon)
    hemisphere = np.where(points.sin < 0, SOUTH, NORTH)
    orders_at_once = max(_FEWEST_ORDERS_AT_ONCE, _LUMPED_AT_ONCE // (groups * plan.set_count))
    scratch = per_thread(partial(new_scratch, plan.sets, rings))

    def sum_orders(span: range) -> np.ndarray:
        run.check()
        first_phase = multiple_phase(span.start, points.lon) if span.start else np.ones_like(step)
        turns = new_turns(first_phase, step, hemisphere)
        sums = np.zeros((groups * BUNDLES, plan.set_count, 2, BUNDLE))
        lumped = aligned_empty(*lumped_shape(groups, orders_at_once, plan.set_count))
        for start in span[::orders_at_once]:
            stop = min(start + orders_at_once, span.stop)
            orders = Orders(start, stop, first_in_output=start)
            lump(plan.coefficients, plan.sets, rings, orders, scratch(), lumped)
            combine_points(lumped, rings.reach, start, stop, turns, sums)
        return sums

    first, *others = run.map(sum_orders, plan.order_ranges(rings, fewest_tasks=2 * run.threads - 1))
    in_lanes = sum(others, start=first)
    by_bundle = in_lanes[:, :, 0] + 1j * in_lanes[:, :, 1]
    sums = by_bundle.transpose(1, 0, 2).reshape(plan.set_count, -1)
    order_shifts = plan.sets.shifts[:, 1:]
    sums *= step.conj() ** order_shifts
    return sums
