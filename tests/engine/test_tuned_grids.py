"""The short cuts that the default engine takes on large grids, against sums that take none."""

import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import gravapp
from gravapp.engine.checks.reference import reference_field
from gravapp.engine.geodesy.ellipsoid import NAMED
from gravapp.engine.geodesy.places import geodetic_sites, locate
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation import series
from gravapp.engine.summation.tuned import grids, thinning
from gravapp.engine.summation.tuned.plan import Plan
from gravapp.engine.summation.tuned.rings import DIFFERENCES, DOUBLE_STEPS, SINGLE_STEPS, fill_last_group

RADIUS = 6378137.0
LONS = np.arange(12) * 30.0
DENSE = np.linspace(20, 50, 900)


def white_series(degree, nmin=0):
    """Its shortest waves are as strong as any, so that nothing hides their errors."""
    c, s = 1e-9 * np.tril(np.random.default_rng(degree).normal(size=(2, degree + 1, degree + 1)))
    s[:, 0] = 0
    return series.gravitational(gravapp.Model(c, s, gm=3.986e14, radius=RADIUS), nmin, degree)


def on_grid(terms, components, grid):
    sites = locate(grid, NAMED["GRS80"])
    return grids.evaluate_grid(Plan(terms, components, sites.radius), sites, Run(2))


@pytest.fixture
def thinnings(monkeypatch):
    """Whether each grid was thinned."""
    outcomes = []

    def recording(*arguments):
        outcome = thinning.thinning_for(*arguments)
        outcomes.append(outcome is not None)
        return outcome

    monkeypatch.setattr(grids, "thinning_for", recording)
    return outcomes


@pytest.mark.parametrize("components", [[""], ["x", "y", "z", "xxy"]])
@pytest.mark.parametrize(("degree", "nmin"), [(1, 0), (2, 0), (3, 3), (149, 0), (150, 64), (151, 65), (152, 130)])
def test_every_form_of_the_recursion_meets_the_reference(monkeypatch, components, degree, nmin):
    monkeypatch.setattr(grids, "thinning_for", lambda *_: None)
    terms = white_series(degree, nmin)
    lats = np.linspace(-90, 90, 721)
    northern = np.radians(fill_last_group(lats[360:]))
    radii = np.full(len(northern), RADIUS)
    forms = Plan(terms, components, radii).rings(np.sin(northern), np.cos(northern), radii).forms
    assert set(forms) == {SINGLE_STEPS, DOUBLE_STEPS, DIFFERENCES}

    values = on_grid(terms, components, gravapp.Grid.spherical(lats, LONS, RADIUS))
    truth = reference_field(terms, lats[::24], LONS, RADIUS, Run(1))
    for component in components:
        assert abs(values[component][::24] - truth[component]).max() < 1e-13 * truth[component].std()


@pytest.mark.parametrize(("south", "north"), [(20, 50), (-10, 25), (-90, -60), (44, 44.01)])
def test_thinned_rows_meet_the_reference(thinnings, south, north):
    terms = white_series(360)
    lats = np.linspace(north, south, 1801)
    values = on_grid(terms, ["", "x", "yz"], gravapp.Grid.spherical(lats, LONS, RADIUS))
    assert thinnings == [True]
    truth = reference_field(terms, lats[::120], LONS, RADIUS, Run(1))
    for component, thinned in values.items():
        assert abs(thinned[::120] - truth[component]).max() < 2e-13 * truth[component].std()


@pytest.mark.parametrize(
    ("heights", "is_thinned"),
    [
        pytest.param(0.0, True, id="ellipsoid"),
        pytest.param(250e3, True, id="orbit"),
        pytest.param(np.where(np.arange(900) == 457, 1e-6, 0.0), False, id="one row a micrometre up"),
        pytest.param(1e4 * np.sin(DENSE), False, id="hills"),
        pytest.param(3e6 * np.sin(np.radians(DENSE)) ** 2, False, id="steep"),
    ],
)
def test_rows_are_thinned_only_on_a_smooth_surface(thinnings, heights, is_thinned):
    terms = white_series(500)
    heights = np.broadcast_to(heights, DENSE.shape)

    def at_rows(rows):
        sites = geodetic_sites(NAMED["GRS80"], DENSE[rows], LONS, heights[rows], is_grid=True)
        return grids.evaluate_grid(Plan(terms, ["z"], sites.radius), sites, Run(2))["z"]

    values = at_rows(np.s_[:])
    assert thinnings == [is_thinned]
    few = np.s_[7::50]
    summed = at_rows(few)
    assert abs(values[few] - summed).max() < 5e-13 * summed.std()


@pytest.mark.parametrize("rows", [5, 900])
def test_further_levels_are_the_grid_at_other_radii(rows):
    terms = white_series(300)
    components = ["", "x", "zz"]
    log_scales = [-1e-3, 0.0, 2e-3]
    sites = locate(gravapp.Grid.spherical(DENSE[:rows], LONS, RADIUS), NAMED["GRS80"])
    out = np.empty((len(components), len(log_scales), *sites.shape))
    plan = Plan(terms, components, sites.radius, log_scales)
    grids.evaluate_grid(plan, sites, Run(2), out=out.reshape(-1, *sites.shape))
    for level, log_scale in enumerate(log_scales):
        alone = on_grid(terms, components, gravapp.Grid.spherical(DENSE[:rows], LONS, RADIUS * np.exp(log_scale)))
        for values, component in zip(out[:, level], components, strict=True):
            assert abs(values - alone[component]).max() < 5e-13 * alone[component].std()


def test_a_grid_may_repeat_a_latitude():
    terms = white_series(30)
    values = on_grid(terms, ["x"], gravapp.Grid.spherical([10, -10, 10, 55, -10, 10], LONS, RADIUS))["x"]
    once = on_grid(terms, ["x"], gravapp.Grid.spherical([10, -10, 55], LONS, RADIUS))["x"]
    assert np.array_equal(values, once[[0, 1, 0, 2, 1, 0]])


_ON_ANOTHER_PROCESSOR = """
import sys
import numpy as np
import gravapp
from gravapp.engine.numerics.simd import LANES

model = gravapp.load_model("EGM96")
lats = np.linspace(-90, 90, 361)
places = [
    gravapp.Grid.spherical(lats, np.arange(360), 6.4e6),
    gravapp.Grid.geodetic(lats / 20 + 30, np.linspace(3, 41.3, 403)),
    gravapp.Points.geodetic(lats, 7 * lats),
]
results = [gravapp.synthesize(model, names, where) for where in places for names in ("T", ["Txx", "Txy"])]
np.savez(sys.argv[1], LANES, *(values for result in results for values in result.values()))
"""


@pytest.fixture(scope="module")
def run_program(tmp_path_factory):
    def run(**environment):
        path = tmp_path_factory.mktemp("processor") / "values.npz"
        subprocess.run([sys.executable, "-c", _ON_ANOTHER_PROCESSOR, path], env=os.environ | environment, check=True)
        with np.load(path) as arrays:
            return list(arrays.values())

    return run


@pytest.mark.skipif(platform.machine().lower() not in ("x86_64", "amd64"), reason="the features are those of x86")
@pytest.mark.parametrize(("features", "lanes"), [("+sse2", 8), ("+avx", 16)])
def test_narrower_registers_give_the_same_values(run_program, tmp_path, features, lanes):
    _, *expected = run_program()
    width, *arrays = run_program(NUMBA_CPU_NAME="x86-64", NUMBA_CPU_FEATURES=features, NUMBA_CACHE_DIR=str(tmp_path))
    assert width == lanes
    for values, native in zip(arrays, expected, strict=True):
        assert abs(values - native).max() < 1e-12 * native.std()
