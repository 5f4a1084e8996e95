"""A patch's points in the order of their tiles, so that neighbours find the grid in the processor's cache."""

import math

import numpy as np

from .gathering import ROWS_PER_STRIP, SECTORS, Coordinates, find_tiles, sort_by_tile


class Tiles:
    """For a grid with so many rings, each of which is a row in either hemisphere. Strips are given as slices."""

    def __init__(self, points: Coordinates, members: np.ndarray, rings: int) -> None:
        self._rings = rings
        strips = math.ceil(2 * rings / ROWS_PER_STRIP)
        tiles = np.empty(len(members), np.uint32)
        counts = np.zeros(strips * SECTORS, np.int64)
        self._height_ranges = np.tile([np.inf, -np.inf], (strips, 1))
        find_tiles(points, members, rings, tiles, counts, self._height_ranges)

        starts = np.append(0, np.cumsum(counts))
        self._strip_starts = starts[::SECTORS].copy()
        self._is_occupied = counts.reshape(strips, SECTORS) > 0
        self._ordered = np.empty_like(members)
        sort_by_tile(members, tiles, starts, self._ordered)

    def strips_near(self, start: int, stop: int, width: int) -> slice:
        """Those whose points may reach into these rows with a stencil so wide."""
        reach = width // 2 + 1
        first = max(self._rings + start - reach, 0) // ROWS_PER_STRIP
        last = max(self._rings + stop + reach, 0) // ROWS_PER_STRIP
        strips = len(self._is_occupied)
        return slice(min(first, strips), min(last + 1, strips))

    def members(self, strips: slice) -> np.ndarray:
        return self._ordered[self._strip_starts[strips.start] : self._strip_starts[strips.stop]]

    def height_range(self, strips: list[slice]) -> tuple[float, float]:
        ranges = np.vstack([self._height_ranges[some] for some in strips])
        return float(ranges[:, 0].min()), float(ranges[:, 1].max())

    def arc(self, strips: list[slice]) -> tuple[float, float]:
        """The western end and the length, in degrees, of the shortest arc of sectors that holds their points."""
        occupied = np.flatnonzero(np.vstack([self._is_occupied[some] for some in strips]).any(axis=0))
        gaps = np.diff(occupied, prepend=occupied[-1] - SECTORS)
        widest = gaps.argmax()
        degrees = 360 / SECTORS
        west = (occupied[widest] * degrees + 180) % 360 - 180
        return float(west), float((SECTORS + 1 - gaps[widest]) * degrees)
