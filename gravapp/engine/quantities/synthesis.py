"""From a request to its values: the one way that every quantity is evaluated."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gravapp.engine.geodesy.places import locate, with_heights
from gravapp.engine.models.arithmetic import before_and_after
from gravapp.engine.numerics.threads import Run

from . import placing, relief_terms, terrain_rows
from .description import describe
from .evaluation import Evaluation
from .fields import Fields
from .functional import Functional
from .remarks import notes_on, warnings_on
from .request import Request
from .table import functional, is_nonlinear, row_for

__all__ = ["Evaluation", "Request", "describe", "evaluate"]

# The first analysis of a relief, in sums of one scalar.
_ANALYSING_COST = 40


def evaluate(request: Request, run: Run) -> Evaluation:
    request = replace(request, settings=request.settings.checked(request.model))
    rows = [functional(name) for name in dict.fromkeys(request.names)]
    where = request.where
    if 0 in where.shape:
        values = {row.name: np.empty(where.shape) for row in rows}
        where = with_heights(where, np.empty(where.shape))
        return Evaluation(values, describe(request), where=where, ellipsoid=request.ellipsoid)

    request = replace(request, where=placing.placed(request, run.quiet()))
    computed = {row.name: np.full(where.shape, np.nan) for row in rows if terrain_rows.is_undefined(row, request)}
    defined = [row for row in rows if row.name not in computed]
    matched = request
    if any(row.holds_masses for row in defined):
        matched = relief_terms.matched(request)
    held = [row for row in defined if row.holds_masses and matched is not request]
    free = [row for row in defined if row not in held]
    analysing_cost = _ANALYSING_COST if terrain_rows.awaits_analysis(defined, matched) else 0
    analysing, freely, as_held = run.split([analysing_cost, _cost(free), _cost(held)])
    if analysing_cost:
        terrain_rows.analyse(matched, analysing)
    with np.errstate(all="ignore"):
        computed |= _of_any_kind(request, free, freely) | _of_any_kind(matched, held, as_held)
    values = placing.with_gaps(request, rows, {row.name: computed[row.name].reshape(where.shape) for row in rows})
    run.report(1.0)
    return Evaluation(
        values,
        describe(request),
        notes_on(request, values),
        warnings_on(request, values),
        where=request.where,
        ellipsoid=request.ellipsoid,
    )


def _of_any_kind(request: Request, rows: Sequence[Functional], run: Run) -> dict[str, np.ndarray]:
    indirect = [row for row in rows if request.model.kind != "whole" and is_nonlinear(row, request.model)]
    direct = [row for row in rows if row not in indirect]
    directly, as_changes = run.split([_cost(direct), 2 * _cost(indirect)])
    return _values(request, direct, directly) | _changes(request, indirect, as_changes)


def _cost(rows: Sequence[Functional]) -> int:
    """Rows share their sums, so the dearest decides."""
    return max((row.cost for row in rows), default=0)


def _values(request: Request, rows: Sequence[Functional], run: Run) -> dict[str, np.ndarray]:
    rows = [row_for(row, request.settings) for row in rows]
    at_places = [row for row in rows if row.depends_on_height]
    batches = [at_places, *([row] for row in rows if not row.depends_on_height)]
    values = {}
    for batch, share in zip(batches, run.split([_cost(batch) for batch in batches]), strict=True):
        if not batch:
            continue
        needs = [need for row in batch for need in row.needs(request.settings)]
        sites = None
        if batch is not at_places:  # these need no draping
            sites = locate(request.where, request.ellipsoid, run.quiet())
        fields = Fields(request, needs, share, sites)
        for row in batch:
            run.check()
            array = row.compute(fields)
            if array.shape != fields.sites.shape:
                array = np.broadcast_to(array, fields.sites.shape).copy()
            values[row.name] = array
    return values


def _changes(request: Request, rows: Sequence[Functional], run: Run) -> dict[str, np.ndarray]:
    """A nonlinear quantity of an anomaly is the change that it makes to that quantity of a whole field."""
    if not rows:
        return {}
    if request.model.kind == "multiple":
        return {row.name: np.full(request.where.shape, np.nan) for row in rows}
    rows = [terrain_rows.without_masses(row) for row in rows]
    before, after = before_and_after(request.model, request.ellipsoid)
    # The normal field stands in for a background that is not known, and it is zonal.
    is_zonal = request.model.background is None
    settings_before = replace(request.settings, max_order=0) if is_zonal else request.settings
    summing_after, summing_before = run.split([1, 0.1 if is_zonal else 1])
    values_after = _values(replace(request, model=after), rows, summing_after)
    values_before = _values(replace(request, model=before, settings=settings_before), rows, summing_before)
    return {name: values_after[name] - values_before[name] for name in values_after}
