"""The table of what each tab heeds, against what its page really does."""

from dataclasses import replace

import numpy as np
import pytest

from gravapp import Ellipsoid
from gravapp.drawing.maps.picture import Picture
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.heeded import Control, heeded, usable_degrees
from gravapp.scenes.integral_plan import plan_for
from gravapp.scenes.page import Scene
from gravapp.scenes.state import ViewState
from gravapp.scenes.tabs import checks, integrals, legendre, poles, spectrum

START = ViewState().edited(
    field={"nmax": 8, "quantity": "Tzz", "surface": "ellipsoid", "method": "legendre"}, integrals={"grid_step": 5.0}
)
CHANGES = {
    Control.QUANTITY: {"field": {"quantity": "Txz"}},
    Control.LOWEST_DEGREE: {"field": {"nmin": 4}},
    Control.HIGHEST_DEGREE: {"field": {"nmax": 6}},
    Control.HEIGHT: {"field": {"height": 300e3}},
    Control.SURFACE: {"field": {"surface": "sphere"}},
    Control.REGION: {"map": {"view": Region(0, 90, 0, 60)}},
    Control.FILTERS: {"field": {"smoothing": 2000e3}},
    Control.ORDERS: {"field": {"max_order": 1}},
    Control.ELLIPSOID: {"field": {"ellipsoid": Ellipsoid(6378137.0, 0.0034, 3.986e14, 7.29e-5)}},
    Control.AXES: {"field": {"frame": "ecef"}},
    Control.METHOD: {"field": {"method": "pines"}},
    Control.RECURSION: {"field": {"recursion": "belikov"}},
    Control.ZERO_DEGREE: {"field": {"zero_degree": True}},
}
PAGES = {
    "poles": (poles, {"tab": "Poles"}),
    "legendre": (legendre, {"tab": "Legendre"}),
    "stokes": (integrals, {"tab": "Integrals"}),
    **{kind: (spectrum, {"tab": "Spectrum", "spectrum": {"kind": kind}}) for kind in ("degree", "triangle")},
    **{
        check: (checks, {"tab": "Checks", "checks": {"check": check}})
        for check in ("identities", "normal_field", "cut", "true_error")
    },
}


def numbers_of(tab, state, model):
    page = tab.build(Scene(tab.used_part(state), model, 400, 260), Run())
    numbers = [page.caption, repr(page.table and page.table.rows)]
    for panel in page.panels:
        if isinstance(panel, Picture):
            numbers.append(panel.values.tobytes())
        else:
            numbers += [np.asarray(curve.y).tobytes() for curve in panel.curves]
            numbers.append(None if panel.image is None else panel.image.tobytes())
    return numbers


@pytest.mark.parametrize("page", PAGES)
def test_a_control_shows_where_it_changes_the_page_and_nowhere_else(egm96, page):
    tab, changes = PAGES[page]
    state = START.edited(**changes)
    model = replace(egm96, gm=egm96.gm * 1.000001)  # so that degree 0 counts
    before = numbers_of(tab, state, model)
    effective = {control for control, edit in CHANGES.items() if numbers_of(tab, state.edited(**edit), model) != before}
    assert effective == {control for control in CHANGES if control in heeded(state)}


@pytest.mark.parametrize(("step", "nmin", "nmax"), [(1.0, 0, None), (0.5, 10, 60), (5.0, 30, None), (0.1, 0, 1)])
def test_the_degrees_shown_are_those_that_the_integral_uses(egm96, step, nmin, nmax):
    state = ViewState().edited(tab="Integrals", field={"nmin": nmin, "nmax": nmax}, integrals={"grid_step": step})
    used = plan_for(state, egm96, None, Run()).settings
    assert usable_degrees(state, egm96.max_degree).narrowed(nmin, nmax) == (used.nmin, used.nmax)
