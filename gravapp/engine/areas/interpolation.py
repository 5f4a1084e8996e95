"""Between evenly spaced nodes, of which the shortest wave has four.

The weights of eight nodes are exact for cubics, so a strong smooth field leaves no pattern. Within that, they fit the
waves of the band best by least squares. The shortest is then off by 0.3 % of its amplitude at most, where Lagrange's
weights would be off by 2 %.
"""

import math
from functools import cache

import numpy as np

from gravapp.engine.numerics.jit import helper, inlined

TAPS = 8
_BEFORE = TAPS // 2 - 1  # nodes before the one that starts the interval
_PHASES = 4096
_HIGHEST_FREQUENCY = 1.03 * math.pi / 2  # in radians per step
_EXACT_POWERS = 4


@cache
def weight_table() -> np.ndarray:
    """[phase, tap], for places evenly spaced from one node to the next."""
    nodes = np.arange(TAPS, dtype=float) - _BEFORE
    places = np.linspace(0, 1, _PHASES + 1)
    powers = np.arange(_EXACT_POWERS)[:, None]

    def covariance(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.sinc(_HIGHEST_FREQUENCY / math.pi * (first[:, None] - second))

    # The normal equations, bordered by the conditions.
    conditions = nodes**powers
    matrix = np.block([[covariance(nodes, nodes), conditions.T], [conditions, np.zeros((len(powers), len(powers)))]])
    wanted = np.vstack([covariance(nodes, places), places**powers])
    return np.ascontiguousarray(np.linalg.solve(matrix, wanted)[:TAPS].T)


@inlined
def _fits(index: float, count: int) -> bool:
    return _BEFORE <= index < count - _BEFORE - 1


@inlined
def interpolate(nodes: np.ndarray, table: np.ndarray, row: float, column: float) -> float:
    """At fractional indices. It is bilinear beside a gap, and NaN where the stencil does not fit."""
    if not (_fits(row, nodes.shape[0]) and _fits(column, nodes.shape[1])):
        return np.nan
    i = int(row)
    j = int(column)
    up = row - i
    right = column - j
    # Unsigned indices spare the test for negative ones.
    row_phase = np.uint64(up * _PHASES + 0.5)
    column_phase = np.uint64(right * _PHASES + 0.5)
    base = nodes[i, j]  # taking it off keeps the digits of a field that is nearly constant
    total = 0.0
    for row_tap in range(TAPS):
        along_row = 0.0
        for tap in range(TAPS):
            node = nodes[np.uint64(i - _BEFORE + row_tap), np.uint64(j - _BEFORE + tap)]
            along_row += table[column_phase, tap] * (node - base)
        total += table[row_phase, row_tap] * along_row
    if math.isfinite(total):
        return float(base + total)
    lower = base + right * (nodes[i, j + 1] - base)
    upper = nodes[i + 1, j] + right * (nodes[i + 1, j + 1] - nodes[i + 1, j])
    return float(lower + up * (upper - lower))


@helper
def interpolate_grid(
    nodes: np.ndarray, table: np.ndarray, rows: np.ndarray, columns: np.ndarray, out: np.ndarray
) -> None:
    """The same for every pairing of these indices, at a quarter of the cost: first across the rows, then along."""
    first = max(int(columns.min()) - _BEFORE, 0)
    end = min(int(columns.max()) - _BEFORE + TAPS, nodes.shape[1])
    line = np.empty(max(end - first, 0))
    for i in range(len(rows)):
        if not _fits(rows[i], nodes.shape[0]):
            out[i] = np.nan
            continue
        row_phase = int(rows[i] % 1 * _PHASES + 0.5)
        line[:] = 0.0
        for tap in range(TAPS):
            weight = table[row_phase, tap]
            source = nodes[int(rows[i]) - _BEFORE + tap, first:end]
            for j in range(len(line)):
                line[j] += weight * source[j]
        for j in range(len(columns)):
            total = np.nan
            if _fits(columns[j], nodes.shape[1]):
                column = int(columns[j])
                column_phase = np.uint64((columns[j] - column) * _PHASES + 0.5)
                total = 0.0
                for tap in range(TAPS):
                    total += table[column_phase, tap] * line[np.uint64(column - _BEFORE - first + tap)]
            out[i, j] = total if math.isfinite(total) else interpolate(nodes, table, rows[i], columns[j])
