"""Means and extremes over areas, against closed forms, dense grids and an optimiser on single points."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize

import gravapp
from gravapp import Grid, Points, synthesize
from gravapp.api.synthesise import synthesis_request
from gravapp.engine.areas import survey as survey_module
from gravapp.engine.areas.cell_means import cell_means
from gravapp.engine.areas.detail import Detail, detail_of, on_nodes
from gravapp.engine.areas.interpolation import TAPS, weight_table
from gravapp.engine.areas.lattice import Rows, row_at
from gravapp.engine.areas.mosaic import extension_for
from gravapp.engine.areas.peaks import Area
from gravapp.engine.areas.pixel_means import Pixels
from gravapp.engine.areas.survey import survey
from gravapp.engine.errors import Cancelled
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.synthesis import evaluate

ON_ELLIPSOID = Grid.geodetic([0], [0])
ON_TERRAIN = Grid.on_terrain([0], [0])
ON_UNIT_SPHERE = Grid.spherical([0], [0], 1.0)


def request_for(model, name, grid=ON_ELLIPSOID, **settings):
    return synthesis_request(model, [name], grid, Settings(**settings).checked(model))


def summary_of(request, box, contains=None):
    return survey(request, Area(box, contains), [], Run())[request.names[0]].summary


def harmonic(degree, order):
    """On the unit sphere, V is the one fully normalised harmonic."""
    c = np.zeros((degree + 1, degree + 1))
    c[degree, order] = 1.0
    return gravapp.Model(c=c, s=np.zeros_like(c), gm=1.0, radius=1.0, kind="anomaly")


def sectoral_amplitude(degree):
    return math.sqrt(2 * math.prod((2 * k + 1) / (2 * k) for k in range(1, degree + 1)))


def test_interpolation_keeps_the_shortest_wave_and_cubics():
    table = weight_table()
    places = np.linspace(0, 1, len(table))
    nodes = np.arange(TAPS) - 3.0
    for frequency in np.linspace(0, np.pi / 2, 9):
        assert abs(table @ np.exp(1j * frequency * nodes) - np.exp(1j * frequency * places)).max() < 3e-3
    assert table @ nodes**3 == pytest.approx(places**3, abs=1e-11)


def test_rows_reach_the_poles_mirror_exactly_and_hold_round_latitudes():
    rows = Rows(2160)
    lats = rows.lats(range(rows.last + 1))
    assert (lats[0], lats[-1]) == (-90, 90)
    assert np.array_equal(lats, -lats[::-1])
    assert np.diff(lats).max() < 1.000001 * rows.step
    assert abs(lats - 28.25).min() < 1e-12
    assert [row_at(lat, 2160) for lat in lats] == pytest.approx(range(len(lats)), abs=1e-6)


def test_a_sectoral_harmonic_has_its_closed_form_statistics():
    found = summary_of(request_for(harmonic(170, 170), "V", ON_UNIT_SPHERE), Region(-179.3, 180.7, -90, 90))
    assert found.is_exact
    assert found.highest.value == pytest.approx(sectoral_amplitude(170), rel=1e-4)
    assert found.lowest.value == pytest.approx(-sectoral_amplitude(170), rel=1e-4)
    assert (found.mean, found.rms) == pytest.approx((0, 1), abs=1e-4)


@pytest.mark.parametrize("box", [WORLD, Region(-180, 180, 89.99999, 90), Region(10, 20, 80, 90)])
def test_a_zonal_harmonic_peaks_on_the_pole(box):
    found = summary_of(request_for(harmonic(101, 0), "V", ON_UNIT_SPHERE), box)
    assert found.highest.value == pytest.approx(math.sqrt(203), rel=1e-6)
    assert found.highest.lat == pytest.approx(90, abs=2e-3)


def test_a_pinwheel_has_its_extremes_on_the_pole_along_their_meridians(egm96):
    xi, eta = synthesize(egm96, ["xi", "eta"], Points.geodetic(90, 0)).values()
    found = summary_of(request_for(egm96, "xi"), Region(-180, 180, 89.99999, 90))
    assert (found.lowest.value, found.highest.value) == pytest.approx(np.hypot(xi, eta) * np.array([-1, 1]), rel=1e-4)
    assert abs(found.highest.lon - found.lowest.lon) == pytest.approx(180, abs=1)


def test_extremes_on_the_edge_and_in_a_corner_across_the_date_line():
    """V = √15/2 cos²φ cos 2λ."""
    found = summary_of(request_for(harmonic(2, 2), "V", ON_UNIT_SPHERE), Region(170.3, -149.1, 20.7, 41.9))
    amplitude = math.sqrt(15) / 2
    assert found.is_exact
    assert found.highest.value == pytest.approx(amplitude * math.cos(math.radians(20.7)) ** 2, rel=1e-7)
    corner = amplitude * math.cos(math.radians(41.9)) ** 2 * math.cos(math.radians(2 * 149.1))
    assert found.lowest == pytest.approx((corner, 41.9, -149.1), rel=1e-9)
    sin_south, sin_north = np.sin(np.radians([20.7, 41.9]))
    across = 1 - (sin_north**3 - sin_south**3) / 3 / (sin_north - sin_south)
    along = np.diff(np.sin(np.radians([2 * 170.3, 2 * 210.9])))[0] / np.radians(2 * 40.6)
    assert found.mean == pytest.approx(amplitude * across * along, rel=1e-5)


def test_an_area_with_a_slanting_edge():
    """V = √3 sin φ over the cap of 25° around 30°N 40°E."""

    def in_cap(lat, lon):
        lat, east = np.radians(lat), np.radians(lon - 40)
        return 0.5 * np.sin(lat) + math.sqrt(0.75) * np.cos(lat) * np.cos(east) > math.cos(math.radians(25))

    found = summary_of(request_for(harmonic(1, 0), "V", ON_UNIT_SPHERE), Region(0, 80, 0, 60), in_cap)
    expected = math.sqrt(3) * np.sin(np.radians([5, 55]))
    assert (found.lowest.value, found.highest.value) == pytest.approx(expected, abs=2e-4)
    assert found.mean == pytest.approx(math.sqrt(3) * 0.5 * (1 + math.cos(math.radians(25))) / 2, abs=2e-4)


@pytest.mark.parametrize(
    ("name", "grid"), [("gravity_anomaly", ON_TERRAIN), ("Tzzz", ON_ELLIPSOID), ("invariant_3", ON_ELLIPSOID)]
)
def test_extremes_beat_a_dense_grid_and_are_values_of_the_field(egm96, name, grid):
    box = Region(84, 90, 26, 30)
    request = request_for(egm96, name, grid)
    dense = evaluate(on_nodes(request, *box.axes(1 / 72, 1 / 72)), Run())[name]
    found = summary_of(request, box)
    places = Points.on_terrain if grid is ON_TERRAIN else Points.geodetic
    tolerance = 1e-4 * np.ptp(dense)
    assert found.is_exact
    assert found.lowest.value < dense.min() + tolerance
    assert found.highest.value > dense.max() - tolerance
    for value, lat, lon in (found.lowest, found.highest):
        assert value == pytest.approx(float(synthesize(egm96, name, places(lat, lon))[name]), abs=tolerance / 10)


def test_the_world_in_many_bands_agrees_with_an_optimiser(egm96, monkeypatch):
    monkeypatch.setattr(survey_module, "_VALUES_PER_BAND", 1)
    grid = Grid.geodetic(*WORLD.axes(0.25, 0.25))
    dense = synthesize(egm96, "Tzz", grid, nmax=120)["Tzz"]
    row, column = np.unravel_index(dense.argmax(), dense.shape)

    def depth(place):
        return -1e9 * float(synthesize(egm96, "Tzz", Points.geodetic(*place), nmax=120)["Tzz"])

    start = np.array([grid.lats[row], grid.lons[column]])
    simplex = start + np.array([[0, 0], [0.1, 0], [0, 0.1]])
    best = minimize(depth, start, method="Nelder-Mead", options={"initial_simplex": simplex, "xatol": 1e-3})
    found = summary_of(request_for(egm96, "Tzz", nmax=120), WORLD)
    assert 1e9 * found.highest.value == pytest.approx(-best.fun, rel=1e-4)
    weights = np.broadcast_to(np.cos(np.radians(grid.lats))[:, None], dense[:, 1:].shape)
    assert found.rms == pytest.approx(math.sqrt(np.average(dense[:, 1:] ** 2, weights=weights)), rel=1e-4)


def test_a_method_that_is_undefined_on_the_pole_leaves_it_out(egm96):
    box = Region(-180, 180, 80, 90)
    found = summary_of(request_for(egm96, "Tx", nmax=30, method="legendre"), box)
    expected = summary_of(request_for(egm96, "Tx", nmax=30), box)
    assert found.highest.value == pytest.approx(expected.highest.value, rel=1e-4)
    assert found.rms == pytest.approx(expected.rms, rel=1e-4)


def test_a_quantity_without_any_value_has_no_summary():
    moon = gravapp.load_model("GRGM1200A-300")
    assert summary_of(request_for(moon, "water_height", nmax=10), Region(0, 10, 0, 10)) is None


def test_a_survey_stops_when_cancelled(egm96):
    fractions = []
    run = Run(progress=fractions.append, is_cancelled=lambda: bool(fractions))
    with pytest.raises(Cancelled):
        survey(request_for(egm96, "T"), Area(WORLD), [], run)
    assert max(fractions) < 0.5


def test_high_up_fewer_degrees_are_felt(egm96):
    assert detail_of(request_for(egm96, "Tzz")) == Detail(360)
    high = Grid.geodetic([0], [0], 2e6)
    felt = detail_of(request_for(egm96, "Tzzz", high)).degree
    whole, cut = (synthesize(egm96, "Tzzz", high, nmax=nmax)["Tzzz"] for nmax in (360, felt))
    assert felt < 180
    assert cut == pytest.approx(whole, rel=1e-10, abs=0)


def sectoral_means(degree, lats, lons, lat_step, lon_step):
    """The integral of cosⁿ⁺¹φ by its recursion, times that of cos nλ."""

    def integral(lat):
        sin, cos = np.sin(lat), np.cos(lat)
        total = sin if degree % 2 == 0 else lat
        for power in range(3 if degree % 2 == 0 else 2, degree + 2, 2):
            total = (cos ** (power - 1) * sin + (power - 1) * total) / power
        return total

    south, north = np.radians([lats - lat_step / 2, lats + lat_step / 2])
    across = (integral(north) - integral(south)) / (np.sin(north) - np.sin(south))
    along = np.cos(degree * np.radians(lons)) * np.sinc(degree * lon_step / 360)
    return sectoral_amplitude(degree) * across[:, None] * along


@pytest.mark.parametrize(("lon_step", "lat_step"), [(0.2, 0.3), (0.5, 1), (7, 45)])
def test_cell_means_of_a_harmonic(lon_step, lat_step):
    lats = lat_step * np.array([1.5, 0.5, -0.5, -1.5])
    lons = 171.3 + lon_step * np.arange(12)
    request = request_for(harmonic(180, 180), "V", Grid.spherical(lats, lons, 1.0))
    means = cell_means(request, (lon_step, lat_step), evaluate, most_nodes=3000, run=Run())["V"]
    assert means == pytest.approx(
        sectoral_means(180, lats, lons, lat_step, lon_step), abs=2e-9 * sectoral_amplitude(180)
    )


def fine_means(request, box, step, samples):
    """By the midpoint rule."""
    lats, lons = ((edges[1:] + edges[:-1]) / 2 for edges in box.axes(step / samples, step / samples))
    (values,) = evaluate(on_nodes(request, lats, lons), Run()).values()
    weights = np.broadcast_to(np.cos(np.radians(lats))[:, None], values.shape)
    cells = (len(lats) // samples, samples, len(lons) // samples, samples)
    return (values * weights).reshape(cells).sum(axis=(1, 3)) / weights.reshape(cells).sum(axis=(1, 3)), np.ptp(values)


@pytest.mark.parametrize(("name", "grid"), [("gravity", ON_TERRAIN), ("deflection", ON_ELLIPSOID)])
def test_means_of_what_is_rough(egm96, name, grid):
    box = Region(84, 88, 26, 30)
    request = request_for(egm96, name, grid)
    expected, spread = fine_means(request, box, step=1, samples=120)
    lats = np.arange(26.5, 30)
    lons = np.arange(84.5, 88)
    over_cells = cell_means(on_nodes(request, lats, lons), (1, 1), evaluate, most_nodes=10**6, run=Run())[name]
    assert over_cells == pytest.approx(expected, abs=2e-4 * spread)
    (over_pixels,) = survey(request, Area(box), [Pixels.around_nodes(lats, lons)], Run())[name].means
    assert over_pixels == pytest.approx(expected, abs=5e-3 * spread)


@pytest.mark.parametrize("step", [0.4, 1.25, 5])
def test_pixel_means_of_a_harmonic(step):
    lats = np.arange(-10 + step / 2, 10, step)
    lons = np.arange(170 + step / 2, 190, step)
    request = request_for(harmonic(180, 180), "V", ON_UNIT_SPHERE)
    (means,) = survey(request, Area(WORLD), [Pixels.around_nodes(lats, lons)], Run())["V"].means
    assert means == pytest.approx(sectoral_means(180, lats, lons, step, step), abs=0.01 * sectoral_amplitude(180))


def test_a_mosaic_sums_only_new_rows_and_stays_within_a_colour_step(egm96):
    request = request_for(egm96, "Txz", nmin=330)
    summed_rows = []

    def synthesise(lats, lons):
        summed_rows.append(len(lats))
        return evaluate(on_nodes(request, lats, lons), Run())

    mosaic = None
    for south, west in ((50, 150), (50, 160), (60, 160), (45, 165), (45, 240)):
        lats = np.linspace(south + 30, south, 300)
        lons = np.linspace(west, west + 50, 400)
        mosaic = extension_for(mosaic, Detail(360), lats, lons).carry_out(synthesise)
        expected = evaluate(on_nodes(request, lats, lons), Run())["Txz"]
        assert mosaic.on_grid(lats, lons)["Txz"] == pytest.approx(expected, abs=np.ptp(expected) / 512)
    assert summed_rows == [133, 43, 20, 133]
