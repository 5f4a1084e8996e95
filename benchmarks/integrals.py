"""Stokes's integral. The nearest thing to a peer is ducc0's way round through the spectrum."""

import numpy as np

import gravapp

from .common import RADIUS, THREADS, agree, in_fresh_process, medians, report


def _stokes(regional: bool) -> float:
    lats, lons = (
        (40 + np.arange(600) / 60, np.arange(600) / 60) if regional else (np.linspace(90, -90, 361), np.arange(720) / 2)
    )
    grid = gravapp.Grid.spherical(lats, lons, RADIUS)
    field = gravapp.synthesize(gravapp.load_model("EGM96"), ["gravity_anomaly_sa", "T"], grid, nmin=2, nmax=90)

    def work() -> gravapp.Result:
        return gravapp.integrate("stokes", grid, field, grid, 1 if regional else None, threads=THREADS)

    if not regional:
        agree(work()["T"], field["T"], 1e-3)
    return medians(work, repeats=3)[0]


def _spectral() -> float:
    import ducc0

    options, values = {"spin": 0, "lmax": 359, "geometry": "CC", "nthreads": THREADS}, np.ones((1, 361, 720))
    return medians(
        lambda: ducc0.sht.synthesis_2d(
            alm=ducc0.sht.analysis_2d(map=values, **options), ntheta=361, nphi=720, **options
        )
    )[0]


def run() -> None:
    for title, regional, most in (
        ("Stokes, global 0.5° grid", False, 3),
        ("Stokes, 600 × 600 cells of 1′, 1° cap", True, 2),
    ):
        time, memory = in_fresh_process(_stokes, regional)
        report(title, time, "s", None if regional else ("ducc0, by harmonics", _spectral()), most=most)
        report("Its peak memory", memory, "MB", most=1000)
