"""ORBIT1 and ORBIT2 of Fantino and Casotto's Table 15 at full length, timed as in their Table 16."""

import time
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gravapp.engine.geodesy.orbits import GOCE, Track, ground_track
from gravapp.engine.geodesy.places import Points, level_of
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.quantities.synthesis import Evaluation, Request, evaluate
from gravapp.engine.summation.methods import METHODS

from .subject import Subject
from .timing import ORDERS, names_up_to
from .verdict import Verdict, error_threshold, relative_to


class Sampling(NamedTuple):
    name: str
    points: int
    step: int  # seconds


# The paper's text has 32 s. Its table's 31 s is the one that fits both its 2·10⁶ s and its factor of 31.
ORBIT_1 = Sampling("ORBIT1", points=64_440, step=31)
ORBIT_2 = Sampling("ORBIT2", points=64_440 * 31, step=1)

_POINTS_AT_ONCE = 2**16
_SECONDS_PER_DAY = 86_400


@dataclass(frozen=True)
class Findings:
    sampling: Sampling
    seconds: np.ndarray  # for V and all its derivatives up to each of ORDERS
    first_day: Points  # in ORBIT1's steps
    verdict: Verdict


def track_of(subject: Subject, sampling: Sampling) -> Track:
    model = subject.model
    period = 2 * np.pi * np.sqrt((model.radius + GOCE.height) ** 3 / model.gm)
    orbit = replace(GOCE, revolutions=(sampling.points - 1) * sampling.step / period)
    return ground_track(orbit, sampling.points, gm=model.gm, radius=model.radius, omega=subject.ellipsoid.omega)


def measure(subject: Subject, sampling: Sampling, run: Run) -> Findings:
    """By the subject's method, in that method's own axes, and summed at every point as in the paper."""
    points = track_of(subject, sampling).points
    settings = replace(subject.settings, frame=METHODS[subject.settings.method].frame, direct=True)

    def synthesis(order: int, part: slice, share: Run) -> Evaluation:
        return evaluate(Request(subject.model, names_up_to(order), _part_of(points, part), settings), share)

    parts = blocks(sampling.points, _POINTS_AT_ONCE)
    seconds = np.zeros(len(ORDERS))
    residuals = []
    for order, of_order in zip(ORDERS, run.split([len(names_up_to(order)) + 2 for order in ORDERS]), strict=True):
        synthesis(order, slice(0, 64), run.quiet())  # so that no compiling is timed
        for part, share in zip(parts, of_order.split([1] * len(parts)), strict=True):
            start = time.perf_counter()
            result = synthesis(order, part, share)
            seconds[order] += time.perf_counter() - start
            if order >= 2:
                residuals.append(_laplace_residual(result))

    threshold = error_threshold(settings.method, subject.highest_degree)
    verdict = Verdict("Laplace's equation holds at every point", float(np.max(residuals)), threshold)
    first_day = _part_of(points, slice(0, _SECONDS_PER_DAY // sampling.step, ORBIT_1.step // sampling.step))
    return Findings(sampling, seconds, first_day, verdict)


def _part_of(points: Points, part: slice) -> Points:
    return Points.spherical(points.lat[part], points.lon[part], np.asarray(level_of(points))[part])


def _laplace_residual(result: Evaluation) -> float:
    terms = np.array([result["Vxx"], result["Vyy"], result["Vzz"]])
    return float(abs(relative_to(abs(terms).max(), terms.sum(axis=0))).max())
