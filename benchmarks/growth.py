"""Time and memory as the job grows. The peer is the smaller job, scaled by what the larger one needs."""

import tempfile
from pathlib import Path

import numpy as np
import psutil

import gravapp
from gravapp.cli import main

from .common import RADIUS, THREADS, in_fresh_process, medians, random_model, report, seconds

# For noise, and for tables that fall out of the processor's cache.
_ALLOWANCE = 1.3


def _points(count: int) -> float:
    model, rng = random_model(360), np.random.default_rng(0)
    points = gravapp.Points.geodetic(*rng.uniform(-90, 90, (3, count)))
    return medians(lambda: gravapp.synthesize(model, "T", points, threads=THREADS), repeats=3)[0]


def _degree(degree: int) -> tuple[float, float]:
    """Seconds, and the MB held before the synthesis."""
    import tracemalloc

    model, grid = random_model(degree), gravapp.Grid.spherical(np.linspace(-90, 90, 1081), np.arange(2160) / 6, RADIUS)
    gravapp.synthesize(model, "T", grid, nmax=2)
    tracemalloc.start()
    gravapp.synthesize(model, "T", grid, threads=THREADS)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return medians(lambda: gravapp.synthesize(model, "T", grid, threads=THREADS), repeats=3)[0], peak


def _export(folder: str) -> float:
    return seconds(
        lambda: main(["grid", "EGM2008", "-f", "geoid", "--step", "1m", "-o", str(Path(folder, "geoid.nc"))])
    )


def run() -> None:
    (time, memory), (more_time, more_memory) = (in_fresh_process(_points, count) for count in (10**5, 10**6))
    report("A million points, degree 360", more_time, "s", ("10 × 100 000 points", 10 * time), _ALLOWANCE)
    report("Their peak memory", more_memory, "MB", ("10 × 100 000 points", 10 * memory), 1)
    (time, memory), _ = in_fresh_process(_degree, 2190)
    report("Degree 2190 on a global 10′ grid", time, "s")
    for degree in (5400, 10800):
        if psutil.virtual_memory().available > 50 * degree**2:
            (more_time, more_memory), _ = in_fresh_process(_degree, degree)
            report(
                f"Degree {degree}, the same grid",
                more_time,
                "s",
                ("degree 2190 × (N/2190)²", time * (degree / 2190) ** 2),
                _ALLOWANCE,
            )
            report(
                "Its working memory, without the model",
                more_memory,
                "MB",
                ("degree 2190 × N/2190", memory * degree / 2190),
                _ALLOWANCE,
            )
    with tempfile.TemporaryDirectory() as folder:
        time, memory = in_fresh_process(_export, folder)
    report("Exporting the EGM2008 geoid on a global 1′ grid", time, "s")
    report("Its peak memory", memory, "MB", most=2000)
