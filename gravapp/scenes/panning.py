"""Keeping the rows of the last map, so that a pan sums only the new ones.

At a high degree a row costs much, and a column next to nothing. So the rows are made longer than the view needs: a pan
to the side then finds them all, and one up or down most of them. A free view's nodes lie on a lattice for this.
"""

import threading
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from gravapp.api.result import Result

Synthesise = Callable[[np.ndarray, np.ndarray], Result]  # on the grid of these latitudes and longitudes

LOWEST_DEGREE = 1000  # below it, the longer rows would cost about as much as they save
_MARGIN = 0.3  # of a row's length, on either side
_SAME_NODE = 1e-10  # degrees


class _Rows(NamedTuple):
    lats: np.ndarray
    lons: np.ndarray
    result: Result


class _Found(NamedTuple):
    kept: _Rows
    rows: np.ndarray  # of the kept grid, for each latitude wanted; −1 where it has none
    columns: slice


_kept: LRUCache[Hashable, _Rows] = LRUCache(maxsize=2)  # for two models side by side
_lock = threading.Lock()


def _find(key: Hashable, lats: np.ndarray, lons: np.ndarray) -> _Found | None:
    """None unless the kept rows have all these longitudes, give or take a whole turn."""
    with _lock:
        kept = _kept.get(key)
    if kept is None:
        return None
    turns = np.floor((lons[0] - kept.lons[0] + _SAME_NODE) / 360)
    wanted_lons = lons - 360 * turns
    first = int(np.searchsorted(kept.lons, wanted_lons[0] - _SAME_NODE))
    columns = slice(first, first + len(lons))
    if columns.stop > len(kept.lons) or abs(kept.lons[columns] - wanted_lons).max() > _SAME_NODE:
        return None
    from_south = np.argsort(kept.lats)
    places = np.searchsorted(kept.lats[from_south], lats - _SAME_NODE)
    rows = from_south[places.clip(max=len(from_south) - 1)]
    is_kept = abs(kept.lats[rows] - lats) <= _SAME_NODE
    return _Found(kept, np.where(is_kept, rows, -1), columns) if is_kept.any() else None


def missing_share(key: Hashable, lats: np.ndarray, lons: np.ndarray) -> float:
    """Of the rows, from 0 to 1."""
    found = _find(key, lats, lons)
    return 1.0 if found is None else float(np.mean(found.rows < 0))


def on_grid(key: Hashable, lats: np.ndarray, lons: np.ndarray, synthesise: Synthesise) -> Result:
    """What `synthesise` gives. `key` stands for all that it depends on, apart from the grid."""
    found = _find(key, lats, lons)
    if found is not None:
        rows = _completed(found, lats, synthesise)
        if rows is not None:
            return _keep_and_cut(key, rows, found.columns)
    longer_lons, columns = _lengthened(lons)
    return _keep_and_cut(key, _Rows(lats, longer_lons, synthesise(lats, longer_lons)), columns)


def _lengthened(lons: np.ndarray) -> tuple[np.ndarray, slice]:
    """More of the same lattice, short of a whole turn; and where the given ones are among them."""
    count = round(360 * (len(lons) - 1) / (lons[-1] - lons[0]))
    first = round(lons[0] / 360 * count)
    more = max(min(round(_MARGIN * len(lons)), (count - len(lons)) // 2), 0)
    longer_lons = 360 * np.arange(first - more, first + len(lons) + more) / count
    columns = slice(more, more + len(lons))
    if abs(longer_lons[columns] - lons).max() > _SAME_NODE:
        return lons, slice(0, len(lons))
    return longer_lons, columns


def _completed(found: _Found, lats: np.ndarray, synthesise: Synthesise) -> _Rows | None:
    """None if the new rows come with other remarks than the old, since neither would then speak for the whole."""
    old = found.kept.result
    is_new = found.rows < 0
    values = {name: old[name][found.rows] for name in old}
    if is_new.any():
        new = synthesise(lats[is_new], found.kept.lons)
        if (new.notes, new.warnings) != (old.notes, old.warnings):
            return None
        for name in values:
            values[name][is_new] = new[name]
    return _Rows(lats, found.kept.lons, _holding(values, like=old))


def _keep_and_cut(key: Hashable, rows: _Rows, columns: slice) -> Result:
    with _lock:
        _kept[key] = rows
    return _holding(
        {name: np.ascontiguousarray(rows.result[name][:, columns]) for name in rows.result}, like=rows.result
    )


def _holding(values: dict[str, np.ndarray], like: Result) -> Result:
    return Result(values, like.metadata, like.notes, like.warnings, ellipsoid=like.ellipsoid)
