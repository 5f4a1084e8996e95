"""A field around a view that moves. Rows are what a synthesis costs, so they are kept, and made longer than needed.

They are no denser than the degree needs, nor than the view's own grid. That grid is interpolated from them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gravapp.engine.quantities.evaluation import Evaluation

from .detail import Detail
from .lattice import Columns, Patch, Rows, round_count, widened

_FEWEST_NODES = 96  # along a side of the view: a close one has its colours stretched over a small part of a wave
_ROUNDING_UP = 1.1  # what `round_count` adds on average
_SPARE_WIDTH = 0.6  # on either side, as a share of the view's
_SPARE_HEIGHT = 1.0  # kept above and below, but never computed ahead


@dataclass(frozen=True, eq=False)
class Mosaic:
    patch: Patch
    remarks: Evaluation  # the metadata, notes and warnings, without values

    def on_grid(self, lats: np.ndarray, lons: np.ndarray) -> dict[str, np.ndarray]:
        return {name: self.patch.on_grids(name, lats[None], lons[None])[0] for name in self.patch.values}


class Extension(NamedTuple):
    """The way from a mosaic to one that covers a new view."""

    rows: Rows
    columns: Columns
    old: Mosaic | None
    below: range  # the rows to compute
    kept: range
    above: range

    @property
    def new_row_count(self) -> int:
        return len(self.below) + len(self.above)

    def carry_out(self, synthesise: Callable[[np.ndarray, np.ndarray], Evaluation]) -> Mosaic:
        """`synthesise` takes latitudes and longitudes."""
        if self.old is not None and not self.new_row_count:
            return self.old
        result = synthesise(self.rows.lats(np.array([*self.below, *self.above])), self.columns.lons)
        values = dict(result)
        warnings = result.warnings
        if self.old is not None:
            warnings = warnings or self.old.remarks.warnings
            first_kept = self.kept.start - self.old.patch.held_rows.start
            for name, new in result.items():
                kept = self.old.patch.values[name][first_kept : first_kept + len(self.kept)]
                values[name] = np.concatenate([new[: len(self.below)], kept, new[len(self.below) :]])
        first_row = self.kept.start - len(self.below)
        held_rows = range(first_row, self.kept.stop + len(self.above))
        remarks = Evaluation({}, result.metadata, result.notes, warnings)
        return Mosaic(Patch(self.rows, held_rows, self.columns, values), remarks)


def extension_for(old: Mosaic | None, detail: Detail, lats: np.ndarray, lons: np.ndarray) -> Extension:
    """For a view whose grid has these axes. The longitudes rise, and do not go all around."""
    south = float(lats.min())
    north = float(lats.max())
    west = float(lons[0])
    east = float(lons[-1])
    rows = Rows(_count(180, north - south, len(lats), detail))
    around = _count(360, east - west, len(lons), detail)
    wanted = widened(rows.between(south, north))
    if old is not None and _serves(old.patch, rows, around, wanted) and old.patch.columns.covers(west, east):
        held = old.patch.held_rows
        worth_keeping = widened(wanted, round(_SPARE_HEIGHT * len(wanted)))
        kept = range(max(held.start, worth_keeping.start), min(held.stop, worth_keeping.stop))
        below = range(wanted.start, kept.start)
        above = range(kept.stop, wanted.stop)
        return Extension(old.patch.rows, old.patch.columns, old, below, kept, above)
    spare = min(_SPARE_WIDTH * (east - west), (360 - (east - west)) / 2)
    columns = Columns.over(west - spare, east + spare, around)
    nothing = range(wanted.stop, wanted.stop)
    return Extension(rows, columns, old=None, below=wanted, kept=nothing, above=nothing)


def _count(whole: float, extent: float, nodes: int, detail: Detail) -> int:
    """Of intervals in `whole` degrees, where the view's grid has so many nodes over its extent."""
    count = whole * (nodes - 1) / extent / _ROUNDING_UP
    if detail.is_smooth:
        count = min(count, max(whole * detail.degree / 90, whole * _FEWEST_NODES / extent))
    return round_count(count)


def _serves(patch: Patch, rows: Rows, around: int, wanted: range) -> bool:
    """Its columns may be a little sparser than wanted, since a pan towards the pole changes those of the view."""
    overlaps = patch.held_rows.start < wanted.stop and wanted.start < patch.held_rows.stop
    return patch.rows == rows and patch.columns.around >= around / 1.21 and overlaps
