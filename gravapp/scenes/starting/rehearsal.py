"""Building pages that nobody looks at, so that their kernels are compiled and cached.

`python -m gravapp.scenes.starting.rehearsal PART` is the process that warming.py starts for it.
"""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import cast

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.numerics import jit, kernel_cache
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation.methods import METHODS
from gravapp.engine.summation.tuned.lumping import lump
from gravapp.io.series.bundled import EXAMPLE_SERIES
from gravapp.scenes.loading import read_source
from gravapp.scenes.page import Build, Scene
from gravapp.scenes.probe import ProbeRequest, read_probe
from gravapp.scenes.state import ModelSource, PointSource, ViewState
from gravapp.scenes.tabs import checks, compare, integrals, legendre, poles, profile, series, spectrum
from gravapp.scenes.tabs import map as map_tab

from .warming import Act, Part, mark_of

ORPHANED = 3  # the exit status of a child whose parent has gone

_PAGE_SIZE = (990, 560)  # about the window's, since the number of rows decides between kernels
_LOW_DEGREE = 30
_HEARTBEAT_SECONDS = 0.25
_OPENING = ViewState()
_VALUES = PointSource("values", text="lat,lon,geoid\n10,20,5\n30,40,6\n-50,60,7\n70,-80,8\n")


def _other_pages() -> Iterator[tuple[Build, ViewState]]:
    """What a new user is likely to ask for comes first."""
    zoomed = _OPENING.edited(map={"view": Camera(lat=28, lon=87, span=20)})
    yield map_tab.build, zoomed.edited(field={"quantity": "gravity_anomaly"})
    yield map_tab.build, zoomed.edited(map={"projection": "equal_earth"})
    yield map_tab.build, _OPENING.edited(map={"projection": "globe", "view": Camera(lat=0, lon=0, span=180)})
    for tab in (poles, spectrum, legendre, checks, integrals):
        yield tab.build, _OPENING
    yield profile.build, _OPENING.edited(profile={"kind": "line", "line": (0.0, 0.0, 10.0, 10.0)})
    yield compare.build, _OPENING.edited(compare={"file": _VALUES})
    yield series.build, _OPENING.edited(series={"files": (EXAMPLE_SERIES,)})

    low_band = zoomed.edited(field={"nmax": _LOW_DEGREE})
    yield map_tab.build, low_band.edited(field={"quantity": "bouguer_anomaly"})
    yield checks.build, low_band.edited(checks={"check": "true_error"})
    for method in METHODS:
        yield poles.build, low_band.edited(field={"method": method})


def rehearse(act: Act) -> None:
    run = Run(threads=1)
    model = read_source(ModelSource(), run)
    opening = Scene(_OPENING, model, *_PAGE_SIZE)
    if act == "map":
        map_tab.build(opening, run)
    elif act == "refinement":
        map_tab.build(opening, run).refined(run)
    else:
        read_probe(ProbeRequest(model, _OPENING.field, lat=28.0, lon=87.0), run)
        for build, state in _other_pages():
            build(replace(opening, state=state), run).refined(run)


def _end_with_parent() -> None:
    """Writing to the parent fails once it is gone, however it went. Waiting to read would hang imports on Windows."""
    with suppress(OSError):
        while True:
            os.write(1, b".")
            time.sleep(_HEARTBEAT_SECONDS)
    os._exit(ORPHANED)


def main(part: Part) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    if part == "understudy":
        # That kernel is half of the compiling. Without it the numbers are wrong, but their types are right.
        with jit.leaving_out(lump):
            rehearse("map")
    else:
        rehearse(part)
        kernel_cache.leave_mark(mark_of(part))


if __name__ == "__main__":
    main(cast(Part, sys.argv[1]))
