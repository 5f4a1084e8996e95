"""The levels at which a band of rows is summed, to serve the heights of its points."""

from dataclasses import dataclass

import numpy as np

from gravapp.engine.summation.levels import Levels, levels_for, node_of

from .gathering import Heights
from .job import Job
from .shell import Shell


class TooManyLevels(Exception):
    """The heights span more than a polynomial can follow."""


@dataclass(frozen=True)
class Layer:
    middle: float
    half_span: float
    levels: Levels  # as those of a single row

    @property
    def count(self) -> int:
        return int(self.levels.counts[0])

    def above_middle(self) -> np.ndarray:
        """The height of each level."""
        return self.half_span * self.levels.height_position(np.arange(self.count), np.zeros(1, int))

    def positions(self, heights: np.ndarray, members: np.ndarray) -> np.ndarray:
        """Of these points among the levels' nodes."""
        if self.count == 1:
            return np.zeros(len(members))
        return self.levels.bent((heights[members] - self.middle) / self.half_span, slice(None))[0]

    def from_level(self, first: int) -> Heights:
        nodes = node_of(np.arange(self.count), self.count)
        differences = nodes[:, None] - nodes + np.eye(self.count)
        return Heights(nodes, scales=1 / differences.prod(axis=1), first=first)


def amplitudes_within(job: Job, shell: Shell, poleward: float, lowest: float, highest: float) -> np.ndarray:
    """Of each degree, in allowed errors, between these heights and up to this latitude.

    Towards the poles a flattened shell dips into the series' sphere. A random series grows there, whereas the degrees
    of a real field cancel, and it is as strong as at the equator. Both must be served.
    """
    floors = shell.rows(np.array([0.0, poleward]), np.zeros(1), lowest).radius
    rise = (shell.radius + highest) / (shell.radius + lowest)
    return np.max([job.strength.in_allowed_errors(job.order, job.tolerance, r, r * rise) for r in floors], axis=0)


def layer_for(job: Job, shell: Shell, degree: int, poleward: float, lowest: float, highest: float) -> Layer:
    """For the series up to this degree."""
    half_span = float(shell.half_span(lowest, highest))
    amplitudes = amplitudes_within(job, shell, poleward, lowest, highest)[: degree + 1]
    levels = levels_for(amplitudes, job.order, np.array([half_span / (shell.radius + lowest)]))
    if levels is None:
        raise TooManyLevels
    return Layer((lowest + highest) / 2, half_span, levels)
