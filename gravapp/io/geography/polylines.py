"""Lines on the sphere, from which a map takes only the vertices that it can show.

Each vertex has a level: how far the line would stray without it, as Douglas and Peucker's splitting finds.
A map asks for the levels that matter at its scale, and gets only the stretches that lie near its bounds.
"""

from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run

_FINEST_TOLERANCE = 1e-6  # degrees, of level 0
_LEVELS_PER_DOUBLING = 2
_ALWAYS_KEPT = 255
# A segment that crosses a map's edge or horizon is left out, so none may be long.
LONGEST_SEGMENT = 1.0  # degrees
_MOST_VERTICES_SPANNED = 128  # by one segment, which bounds the rounds of splitting
_STRETCH_LENGTH = 48  # vertices that share a bounding box


class Vertices(NamedTuple):
    lat: np.ndarray
    lon: np.ndarray
    joined: np.ndarray  # whether a segment leads to the next vertex; never so for the last


def _level(tolerance: np.ndarray | float) -> np.ndarray:
    doublings = np.log2(np.maximum(tolerance, _FINEST_TOLERANCE) / _FINEST_TOLERANCE)
    return np.minimum(doublings * _LEVELS_PER_DOUBLING, _ALWAYS_KEPT).astype(np.uint8)


def _starts_line(joined: np.ndarray) -> np.ndarray:
    return ~np.roll(joined, 1)


def _deviation(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """From the chord, of places given as lon + i·lat."""
    chord = end - start
    length = abs(chord)
    share = (((point - start) * chord.conj()).real / np.maximum(length**2, 1e-30)).clip(0, 1)
    # What is straight in longitude and latitude bends on a map, by about a radian for each radian.
    bulge = np.radians(length) * length * share * (1 - share) / 2
    return abs(point - start - share * chord) + bulge


def vertex_levels(vertices: Vertices, run: Run) -> np.ndarray:
    """All stretches are split at once, round by round, each at the vertex that strays farthest."""
    places = vertices.lon + 1j * vertices.lat
    index = np.arange(len(places))
    is_placed = _starts_line(vertices.joined) | ~vertices.joined | (index % _MOST_VERTICES_SPANNED == 0)
    tolerances = np.where(is_placed, np.inf, 0.0)
    waiting = index[~is_placed]
    before = np.maximum.accumulate(np.where(is_placed, index, 0))[waiting]
    after = np.minimum.accumulate(np.where(is_placed, index, len(index))[::-1])[::-1][waiting]
    while len(waiting):
        run.check()
        deviations = _deviation(places[waiting], places[before], places[after])
        opens_stretch = np.diff(before, prepend=-1) != 0
        firsts = np.flatnonzero(opens_stretch)
        stretch = np.cumsum(opens_stretch) - 1
        largest = np.maximum.reduceat(deviations, firsts)
        splits = np.maximum.reduceat(np.where(deviations == largest[stretch], waiting, 0), firsts)
        starts = before[firsts]
        ends = after[firsts]
        chord = abs(places[ends] - places[starts])
        is_needed = (chord > LONGEST_SEGMENT) | (chord == 0)  # an islet must not shrink to nothing
        # No vertex may outlast those that its deviation was measured from.
        inherited = np.minimum(tolerances[starts], tolerances[ends])
        tolerances[splits] = np.minimum(np.where(is_needed, np.inf, largest), inherited)

        split = splits[stretch]
        before = np.where(waiting > split, split, before)
        after = np.where(waiting < split, split, after)
        goes_on = (waiting != split) & (is_needed | (largest > _FINEST_TOLERANCE))[stretch]
        waiting = waiting[goes_on]
        before = before[goes_on]
        after = after[goes_on]
    return _level(tolerances)


def subdivided(vertices: Vertices, longest: float) -> Vertices:
    """With more vertices, evenly spaced along each segment that is longer."""
    lat, lon, joined = vertices
    lengths = np.hypot(np.roll(lat, -1) - lat, np.roll(lon, -1) - lon)
    pieces = np.where(joined, np.maximum(np.ceil(lengths / longest), 1), 1).astype(int)
    origin = np.repeat(np.arange(len(lat)), pieces)
    following = np.minimum(origin + 1, len(lat) - 1)
    share = _counting_within(pieces) / pieces[origin]
    return Vertices(
        lat=lat[origin] + share * (lat[following] - lat[origin]),
        lon=lon[origin] + share * (lon[following] - lon[origin]),
        joined=joined[origin],
    )


def _counting_within(counts: np.ndarray) -> np.ndarray:
    """0 to count − 1, for one count after another."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


class _Stretches:
    """Lines cut into short runs of vertices, each with a bounding box."""

    def __init__(self, vertices: Vertices) -> None:
        lat, lon, joined = vertices
        index = np.arange(len(lat))
        self._vertices = vertices
        self._firsts = np.flatnonzero(_starts_line(joined) | (index % _STRETCH_LENGTH == 0))
        self._counts = np.diff(self._firsts, append=len(lat))
        lasts = self._firsts + self._counts - 1
        self._leads_on = joined[lasts]
        reached = lasts + self._leads_on
        self._south = np.minimum(np.minimum.reduceat(lat, self._firsts), lat[reached])
        self._north = np.maximum(np.maximum.reduceat(lat, self._firsts), lat[reached])
        self._west = np.minimum(np.minimum.reduceat(lon, self._firsts), lon[reached])
        self._width = np.maximum(np.maximum.reduceat(lon, self._firsts), lon[reached]) - self._west

    def near(self, bounds: Region, margin: float) -> Vertices:
        is_near = (self._north >= bounds.south - margin) & (self._south <= bounds.north + margin)
        east_edge_from_bounds = (self._west + self._width - bounds.west + margin) % 360
        is_near &= east_edge_from_bounds <= bounds.width + 2 * margin + self._width
        if is_near.all():
            return self._vertices
        needs_next_vertex = self._leads_on & ~np.roll(is_near, -1)
        counts = (self._counts + needs_next_vertex)[is_near]
        taken = np.repeat(self._firsts[is_near], counts) + _counting_within(counts)
        lat, lon, joined = self._vertices
        next_is_taken = np.diff(taken, append=-1) == 1
        return Vertices(lat[taken], lon[taken], joined[taken] & next_is_taken)


class Polylines:
    """Threads may share it: at worst, two of them prepare the same level."""

    def __init__(self, vertices: Vertices, levels: np.ndarray) -> None:
        self.vertices = vertices
        self._levels = levels
        self._prepared: dict[int, _Stretches] = {}

    def near(self, bounds: Region, *, margin: float, tolerance: float) -> Vertices:
        """What lies within `margin` of the bounds, true to `tolerance`. Both are in degrees."""
        if not len(self._levels):
            return self.vertices
        level = int(_level(tolerance))
        if level not in self._prepared:
            is_kept = self._levels >= level
            self._prepared[level] = _Stretches(Vertices(*(values[is_kept] for values in self.vertices)))
        return self._prepared[level].near(bounds, margin)
