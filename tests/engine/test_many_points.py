"""Many points are interpolated from a grid. They must equal the direct sum, and must really have been interpolated."""

import threading
import tracemalloc
import warnings

import numpy as np
import pytest
from oracles import COMPONENTS, GM, RADIUS, names, point_mass_field, point_mass_model, relative_error, rms

import gravapp
from gravapp import Points
from gravapp.cli import main
from gravapp.engine.checks import long_orbits
from gravapp.engine.checks.subject import Subject
from gravapp.engine.geodesy.ellipsoid import GRS80
from gravapp.engine.geodesy.places import Sites, locate
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.engine.summation import series
from gravapp.engine.summation.methods import fast
from gravapp.engine.summation.scattered import evaluation, job, patches, stencils
from gravapp.engine.summation.tuned import zonals

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TO_DEGREE_360 = 1e-12
TO_DEGREE_2190 = 1e-10
COUNT = 3000
# The first so many places hold the awkward ones, and are summed directly to compare.
COMPARED = 400
EDGES = [
    *((lat, lon) for lat in (90, -90, 89.9999999, -89.99, 89.7) for lon in (0, 180, -97.3)),
    *((lat, lon) for lat in (0, 1e-9, -45) for lon in (180, -180, 179.9999999, -1e-13, 0, 360, 540.25, -7e6)),
]


@pytest.fixture
def patches_made(monkeypatch):
    """The indices of the points of each patch, or None where its interpolated values were rejected."""
    accepted = []
    original = evaluation._is_interpolated

    def spy(work, scatter, sites, patch, out, run):
        stands = original(work, scatter, sites, patch, out, run)
        accepted.append(patch.members if stands else None)
        return stands

    monkeypatch.setattr(evaluation, "_is_interpolated", spy)
    return accepted


@pytest.fixture
def interpolated(patches_made, monkeypatch):
    """The same, with direct sums priced so high that these small jobs are interpolated wherever they can be."""
    monkeypatch.setattr(job, "_DIRECT_POINT", 1e7)
    return patches_made


def members_of(patches_made):
    assert all(members is not None for members in patches_made), "a patch failed its own check"
    return set(np.concatenate([[], *patches_made]).astype(int).tolist())


def random_model(degree, redness, **keywords):
    """Each coefficient of degree n has the size n^-redness."""
    size = 1e-6 / np.maximum(np.arange(degree + 1), 1)[:, None] ** float(redness)
    c, s = np.tril(np.random.default_rng(degree).normal(size=(2, degree + 1, degree + 1)) * size)
    s[:, 0] = 0
    return gravapp.Model(c, s, **{"gm": GM, "radius": RADIUS, **keywords})


def everywhere(count=COUNT):
    lat, lon = np.random.default_rng(1).uniform([[-90], [-180]], [[90], [180]], (2, count))
    lat[: len(EDGES)], lon[: len(EDGES)] = np.transpose(EDGES)
    return lat, lon


def between(lowest, highest, count=COUNT):
    """The edges take the two ends in turn."""
    heights = np.random.default_rng(2).uniform(lowest, highest, count)
    heights[: len(EDGES)] = np.resize([lowest, highest], len(EDGES))
    return heights


def largest_error(model, quantities, make, coordinates, compared=COMPARED, **settings):
    """Against the direct sum, as a share of each quantity's RMS."""
    coordinates = np.broadcast_arrays(*coordinates)
    found = gravapp.synthesize(model, quantities, make(*coordinates), **settings)
    some = make(*(axis[:compared] for axis in coordinates))
    direct = gravapp.synthesize(model, quantities, some, direct=True, **settings)
    return np.max([abs(found[name][:compared] - direct[name]).max() / rms(found[name]) for name in found])


@pytest.mark.parametrize("redness", [0, 2])
@pytest.mark.parametrize(
    ("make", "level"),
    [
        (Points.spherical, RADIUS),
        (Points.geodetic, 0.0),
        (Points.geodetic, 250e3),
        (Points.geodetic, between(-400, 9000)),
        (Points.spherical, between(RADIUS + 240e3, RADIUS + 270e3)),
        (Points.spherical, between(0.8 * RADIUS, 0.802 * RADIUS)),
    ],
    ids=["sphere", "ellipsoid", "above it", "relief", "orbit", "deep inside"],
)
def test_all_components_equal_the_direct_sum_at_the_poles_the_date_line_and_both_ends(
    make, level, redness, interpolated
):
    error = largest_error(random_model(90, redness), names("T"), make, (*everywhere(), level))
    assert error < TO_DEGREE_360
    assert members_of(interpolated) >= set(range(COMPARED))


def test_a_buried_mass_equals_its_closed_form(interpolated):
    mass = (88.0, 170.0, 0.7)
    lat, lon = everywhere()
    lon = np.fmod(lon, 360)
    radius = between(RADIUS, RADIUS + 20e3)
    found = gravapp.synthesize(point_mass_model(150, *mass), names("V"), Points.spherical(lat, lon, radius))
    truth = point_mass_field(mass, lat, lon, radius)
    assert max(relative_error(found[name], truth[name]) for name in truth) < TO_DEGREE_360
    assert len(members_of(interpolated)) == COUNT


def test_egm96_keeps_its_accuracy_to_the_third_order(egm96, interpolated):
    lat, lon = everywhere()
    lat[200:400] = np.linspace(26, 36, 200)  # across the Himalaya
    lon[200:400] = np.linspace(96, 75, 200)
    error = largest_error(egm96, ["T", "Ty", "Txz", "Tzzz"], Points.geodetic, (lat, lon, between(0, 9000)))
    assert error < TO_DEGREE_360
    assert members_of(interpolated) >= set(range(COMPARED))


@pytest.mark.parametrize(("south", "west"), [(27, 85), (-90, 179)], ids=["Himalaya", "South Pole"])
def test_egm2008_keeps_its_accuracy_in_a_region(egm2008, south, west, interpolated):
    count = 4000
    lat, lon = np.random.default_rng(3).uniform([[south], [west]], [[south + 1.5], [west + 2]], (2, count))
    lat[:2] = south, south + 1.5
    error = largest_error(egm2008, ["T", "Tzz"], Points.geodetic, (lat, lon, between(0, 9000, count)), compared=64)
    assert error < TO_DEGREE_2190
    assert len(members_of(interpolated)) == count


def test_the_central_mass_does_not_swamp_the_rest(egm96, interpolated):
    places = (*everywhere(), 0.0)
    assert largest_error(egm96, ["V", "Vz", "Vzz", "gravity"], Points.geodetic, places, nmax=90) < 2e-15
    assert len(members_of(interpolated)) == COUNT


def test_every_quantity_on_the_terrain(egm96, interpolated):
    quantities = [name for name, row in FUNCTIONALS.items() if not row.follows_frame]
    lat, lon = everywhere()
    found = gravapp.synthesize(egm96, quantities, Points.on_terrain(lat, lon), nmax=80)
    assert len(members_of(interpolated)) == COUNT
    direct = gravapp.synthesize(egm96, quantities, Points.on_terrain(lat[:COMPARED], lon[:COMPARED]), nmax=80)
    for name in quantities:
        # These keep the rounding of the central mass's field, which is 1e5 times larger.
        is_remainder = "anomaly" in name or "disturbance" in name or name.startswith(("V_", "W_"))
        tolerance = 1e-9 if is_remainder else 1e-11
        assert found[name][:COMPARED] == pytest.approx(direct[name], rel=0, abs=tolerance * rms(direct[name])), name


@pytest.mark.parametrize(
    "settings",
    [
        {"nmin": 85},
        {"nmin": 90},
        {"max_order": 30},
        {"smoothing": 1500e3},
        {"taper": 40, "cut": "ellipsoidal"},
        {"frame": "ecef", "zero_degree": True},
        {"frame": "enu", "up": "normal_gravity"},
    ],
    ids=str,
)
def test_bands_filters_and_axes(egm96, settings, interpolated):
    places = (*everywhere(), between(0, 5000))
    assert largest_error(egm96, ["T", "Tx", "Tyz"], Points.geodetic, places, nmax=90, **settings) < TO_DEGREE_360
    assert members_of(interpolated) >= set(range(COMPARED))


@pytest.mark.parametrize("name", ["GMM-3", "GRGM1200A-300"])
def test_other_bodies_with_their_relief_and_solved_geoid(name, interpolated):
    places = (*everywhere(), between(-7000, 12000))
    error = largest_error(gravapp.load_model(name), ["T", "Tx", "Tzz", "geoid"], Points.geodetic, places, nmax=80)
    assert error < 10 * TO_DEGREE_360  # the geoid is the root of U + T, and keeps the rounding of U
    assert members_of(interpolated) >= set(range(COMPARED))


@pytest.mark.parametrize("flattening", [0.025, 0.1, 0.15])
def test_small_and_flat_bodies(flattening, interpolated):
    ellipsoid = gravapp.Ellipsoid(500.0, flattening, 5.0, 1e-5)
    model = random_model(70, 2, gm=5.0, radius=500.0, body="unknown")
    places = (*everywhere(), 3.0)
    assert largest_error(model, ["T", "Txz"], Points.geodetic, places, ellipsoid=ellipsoid) < TO_DEGREE_360
    assert len(members_of(interpolated)) == COUNT


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        (37.25, everywhere()[1]),
        (0.0, everywhere()[1]),
        (-90.0, everywhere()[1]),
        (everywhere()[0], 180.0),
        (np.full(COUNT, -12.5), 77.0),
        (between(-3, 2), between(178, 183)[::-1]),
        (between(-60, -50), between(-4, 3)[::-1]),
        (between(84, 88), between(10, 20)[::-1]),
    ],
    ids=["a parallel", "equator", "pole", "a meridian", "one place", "date line", "Greenwich", "short of the pole"],
)
def test_degenerate_and_regional_layouts(lat, lon, interpolated):
    places = (lat, lon, between(0, 3000))
    assert largest_error(random_model(120, 1), ["T", "Tzz"], Points.geodetic, places) < 2 * TO_DEGREE_360
    assert len(members_of(interpolated)) == COUNT


def test_clusters_get_grids_of_their_own_and_outliers_none(egm96, patches_made):
    count = 60_000
    rng = np.random.default_rng(4)
    centres = np.resize([(5.0, -170.0, 500.0), (-70.0, 40.0, 2000.0), (5.0, 100.0, 200e3)], (count, 3))
    lat, lon, height = (centres + rng.uniform(-1, 1, (count, 3)) * [1, 1, 300]).T
    height[:4] = 36e6, 1e12, 90e3, -150e3
    lat[4] = 40
    found = gravapp.synthesize(egm96, "Tzz", Points.geodetic(lat, lon, height))["Tzz"]
    direct = gravapp.synthesize(egm96, "Tzz", Points.geodetic(lat[:305], lon[:305], height[:305]))["Tzz"]
    assert min(members_of(patches_made)) == 5
    assert len(members_of(patches_made)) > 0.999 * count
    assert len(patches_made) == 3
    assert found[:5] == pytest.approx(direct[:5], rel=1e-13, abs=0)
    for cluster in (slice(5, 305, 3), slice(6, 305, 3), slice(7, 305, 3)):
        assert relative_error(found[cluster], direct[cluster]) < TO_DEGREE_360


def test_the_top_of_a_deep_layer_keeps_its_own_digits(interpolated):
    count = 6000
    lat, lon = np.random.default_rng(5).uniform(10, 12, (2, count))
    height = between(0, 1500e3, count)
    model = random_model(120, 0)
    found = gravapp.synthesize(model, "T", Points.geodetic(lat, lon, height), nmin=100)["T"]
    direct = gravapp.synthesize(model, "T", Points.geodetic(lat, lon, height), nmin=100, direct=True)["T"]
    assert len(members_of(interpolated)) > 0.9 * count
    for layer in np.array_split(np.argsort(height), 50):
        assert relative_error(found[layer], direct[layer]) < TO_DEGREE_360


def test_places_that_are_nowhere_or_overflow_spoil_no_others(egm96, interpolated):
    terms = series.disturbing(egm96, GRS80, 0, 200, zero_degree=False)
    good = locate(Points.geodetic(*everywhere(), between(0, 2000)), GRS80)
    sites = Sites(good.sin.copy(), good.cos.copy(), good.radius.copy(), good.lon.copy(), is_grid=False)
    sites.radius[[100, 101, 102]] = np.nan, 1e-3, 0.3 * RADIUS
    with np.errstate(all="ignore"):
        found = evaluation.evaluate(terms, ["z"], sites, GRS80, Run())["z"]
    expected = fast.evaluate(terms, ["z"], good.subset(slice(COMPARED)), Run())["z"]
    assert members_of(interpolated) == set(range(COUNT)) - {100, 101, 102}
    assert not np.isfinite(found[100:102]).any()
    assert abs(found[102]) > 1e50
    assert relative_error(np.delete(found[:COMPARED], [100, 101, 102]), np.delete(expected, [100, 101, 102])) < 1e-12


def test_gaps_in_a_terrain_stay_gaps(egm96, tmp_path, interpolated):
    path = tmp_path / "hill.xyz"
    nodes = [(lon, lat, 4000 + 100 * lat - 30 * lon) for lat in range(28, 37) for lon in range(80, 91)]
    np.savetxt(path, nodes, header="lon lat height", comments="")
    lat = between(29, 35)
    lon = between(81, 99)[::-1]
    found = gravapp.synthesize(egm96, "Tz", Points.on_terrain(lat, lon, terrain=gravapp.load_terrain(path)))["Tz"]
    assert np.isnan(found[lon > 91]).all()
    assert np.isfinite(found[lon < 90]).all()
    assert members_of(interpolated)


def test_a_field_of_zeros_gives_zeros(egm96):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        found = gravapp.synthesize(egm96 - egm96, "Tz", Points.geodetic(*everywhere(), between(0, 100)), nmax=90)
    assert not found["Tz"].any()


def test_a_patch_that_misses_the_direct_sum_is_summed_directly(monkeypatch, interpolated):
    honest = stencils.sharpened
    model = random_model(90, 1)
    places = (*everywhere(), 0.0)
    assert largest_error(model, "T", Points.geodetic, places) < TO_DEGREE_360  # so that the stencil is the honest one
    monkeypatch.setattr(stencils, "sharpened", lambda *arguments: (1 + 1e-11) * honest(*arguments))
    assert largest_error(model, "T", Points.geodetic, places) < 1e-14
    assert interpolated[-1] is None


def test_few_or_thinly_spread_points_are_summed_directly(egm96, patches_made):
    gravapp.synthesize(egm96, "T", Points.geodetic(np.zeros(400), 0))
    gravapp.synthesize(egm96, "T", Points.geodetic(*everywhere(4000), between(0, 300e3, 4000)))
    assert not patches_made


def test_whatever_claims_to_be_direct_is(egm96, tmp_path, interpolated, capsys):
    lat = between(45, 46, 1000)
    places = Points.orthometric(lat, 8, 1000)
    gravapp.synthesize(egm96, ["geoid", "geoid_icgem", "Tz"], places, direct=True)
    gravapp.synthesize(egm96, "geoid", places, method="clenshaw", nmax=20)
    long_orbits.measure(Subject(egm96, Settings(nmax=60)), long_orbits.Sampling("ORBIT", 1000, 31), Run())
    np.savetxt(tmp_path / "places.txt", np.column_stack([lat, lat]), header="lat lon", comments="")
    command = ["points", "EGM96", str(tmp_path / "places.txt"), "-f", "T"]
    assert main([*command, "--direct"]) == 0
    assert not interpolated
    assert main(command) == 0
    assert len(members_of(interpolated)) == len(lat)
    with pytest.raises(gravapp.InputError, match="direct must be True or False"):
        gravapp.synthesize(egm96, "T", places, direct="no")


def test_threads_and_the_shape_of_the_points_change_nothing(egm96, interpolated):
    coordinates = (*everywhere(), between(0, 4000))
    alone = gravapp.synthesize(egm96, "Tx", Points.geodetic(*coordinates), nmax=90, threads=1)["Tx"]
    as_table = Points.geodetic(*(axis.reshape(100, -1) for axis in coordinates))
    assert np.array_equal(gravapp.synthesize(egm96, "Tx", as_table, nmax=90, threads=3)["Tx"].ravel(), alone)
    assert members_of(interpolated)


def test_little_memory_gives_the_same_values_in_narrow_bands(egm96, monkeypatch, interpolated):
    def traced():
        tracemalloc.start()
        values = gravapp.synthesize(egm96, ["Tx", "Tzz"], places, nmax=200, threads=1)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return values, peak

    places = Points.geodetic(*everywhere(), between(0, 9000))
    gravapp.synthesize(egm96, ["Tx", "Tzz"], places, nmax=200)  # compiles
    roomy, roomy_peak = traced()
    monkeypatch.setattr(patches, "_MOST_VALUES", 40_000)
    tight, tight_peak = traced()
    assert max(relative_error(tight[name], roomy[name]) for name in roomy) < TO_DEGREE_360
    assert tight_peak < roomy_peak / 2
    assert len(members_of(interpolated)) == COUNT


def test_progress_rises_in_small_steps_and_cancel_stops_it(egm96, patches_made):
    places = Points.geodetic(*everywhere(50_000), between(0, 9000, 50_000))
    fractions = []
    gravapp.synthesize(egm96, "Tzz", places, progress=fractions.append, threads=1)
    assert members_of(patches_made)
    assert fractions[-1] == 1
    assert -1e-8 < np.diff(fractions).min() <= np.diff(fractions).max() < 0.1

    cancel = threading.Event()
    reached = []

    def stop_early(fraction):
        reached.append(fraction)
        if fraction > 0.3:
            cancel.set()

    with pytest.raises(gravapp.Cancelled):
        gravapp.synthesize(egm96, "Tzz", places, progress=stop_early, cancel=cancel)
    assert max(reached) < 0.5


@pytest.mark.parametrize("error", [stencils.LEAST_ERROR, 1e-12, 1e-10])
@pytest.mark.parametrize("oversampling", [None, 1.25, 1.5, 2.0, 6.0])
def test_a_stencil_carries_every_wave_of_its_band(oversampling, error):
    stencil = stencils.along_rows(error) if oversampling is None else stencils.along_meridians(oversampling, error)
    waves = np.linspace(0, np.pi / stencil.oversampling, 301)
    gain = stencils.sharpened(waves, stencil.oversampling) if oversampling is None else np.ones(len(waves))
    nodes = np.arange(stencil.width) - (stencil.width - 1) / 2
    for t in np.linspace(-1, 1, 13):
        weights = np.concatenate([np.polyval(window, t) for window in stencil.polynomials])[: stencil.width]
        carried = gain * (np.exp(1j * np.outer(waves, nodes)) * weights).sum(axis=1)
        assert abs(carried - np.exp(0.5j * waves * t)).max() < 1.2 * error


@pytest.mark.parametrize("nmin", [0, 3])
def test_short_zonal_series_equal_the_general_kernel(nmin):
    terms = series.gravitational(random_model(20, 1), nmin, 20).to_order(0)
    sites = locate(Points.spherical(*everywhere(20_000), between(0.9 * RADIUS, 2 * RADIUS, 20_000)), GRS80)
    assert zonals.suits(terms, sites)
    found = fast.evaluate(terms, COMPONENTS, sites, Run())
    general = fast.evaluate(terms, COMPONENTS, sites.subset(slice(COMPARED)), Run())
    for component in COMPONENTS:
        size = abs(general["z" * len(component)]).max()
        assert found[component][:COMPARED] == pytest.approx(general[component], rel=0, abs=2e-14 * size), component
