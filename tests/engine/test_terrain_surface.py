"""Places on the terrain and above the geoid: where they lie, and that grids on them equal direct sums."""

import lzma

import numpy as np
import pytest

import gravapp
from gravapp import Grid, InputError, Points, load_model, load_terrain, synthesize
from gravapp.engine.geodesy.places import with_tolerance
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.engine.terrain.draping import DrapedSites

pytestmark = [
    pytest.mark.filterwarnings("ignore:The water height of a whole field"),
    pytest.mark.filterwarnings("ignore:The hard cut"),
    pytest.mark.filterwarnings("ignore:Points lie up to"),
]

MGAL = 1e-5
# Both poles, the Himalaya with its mirror image, the Andes and the date line.
LATS = [90, 72.3, 35.5, 28, -16.2, -28, -79, -90]
LONS = np.append(np.arange(-180, 181, 12.0), [-68, 86.9, 87.4])


def heights_of(result):
    return result.to_xarray()["height"].values


def largest_errors(model, names, grid, **settings):
    """Against sums at each node's own height, as shares of the RMS."""
    draped = synthesize(model, names, grid, **settings)
    nodes = Points.geodetic(grid.lats[:, None], grid.lons, heights_of(draped))
    direct = synthesize(model, names, nodes, direct=True, **settings)
    rms = {name: np.sqrt(np.mean(values**2)) for name, values in direct.items()}
    # Some components of the normal field are 0 but for rounding.
    rms |= {name: rms["U" + "z" * (len(name) - 1)] for name in rms if name[0] == "U"}
    return {name: abs(draped[name] - direct[name]).max() / rms[name] for name in direct}


@pytest.mark.parametrize(
    ("name", "above", "settings"),
    [
        ("EGM96", 0, {}),
        ("EGM96", 2000, {"frame": "ecef", "nmin": 100, "taper": 300, "ellipsoid": "GRS80"}),
        ("EGM96", 0, {"frame": "enu", "up": "normal_gravity", "cut": "ellipsoidal", "nmax": 200}),
        ("GMM-3", 0, {"up": "ellipsoid"}),
        ("GRGM1200A-300", 0, {}),
    ],
)
def test_every_quantity_on_the_terrain_equals_the_direct_sum(name, above, settings):
    model = load_model(name)
    undefined = () if model.body == "earth" else ("water_height", "geoid_icgem", "gravity_anomaly_cl")
    names = [quantity for quantity in FUNCTIONALS if quantity not in (*undefined, "geoid")]  # the geoid is not draped
    errors = largest_errors(model, names, Grid.on_terrain(LATS, LONS, above), **settings)
    assert {name: error for name, error in errors.items() if not error < 1e-9} == {}


@pytest.mark.parametrize("settings", [{}, {"nmax": 2000}], ids=["whole", "ringing"])
def test_third_derivatives_at_degree_2190(egm2008, settings):
    grid = Grid.on_terrain([28, -79, -90], np.arange(60, 100, 0.9))
    errors = largest_errors(egm2008, ["T", "gravity_anomaly", "Tzzz", "Txyz"], grid, **settings)
    assert max(errors.values()) < 1e-9


@pytest.mark.parametrize("tolerance", [1e-9, 0.05])
def test_the_rows_of_a_close_view_share_their_heights(tolerance, monkeypatch):
    shared_spans = []
    within_one_span = DrapedSites._within_one_span

    def spy(sites):
        shared_spans.append(np.ptp(sites.half_span))
        return within_one_span(sites)

    monkeypatch.setattr(DrapedSites, "_within_one_span", spy)
    grid = with_tolerance(Grid.on_terrain(np.linspace(31, 25, 400), np.linspace(84, 90, 9)), tolerance)
    errors = largest_errors(load_model("EGM2008-720"), ["T", "gravity_anomaly", "Tzz"], grid)
    assert max(errors.values()) < tolerance
    assert min(shared_spans) > 1000  # the plain and the Himalaya


def test_a_difference_and_a_classical_method_are_draped_too(egm96):
    grid = Grid.on_terrain([28, 60], LONS)
    difference = load_model("EGM2008-720") - egm96
    assert max(largest_errors(difference, ["deflection", "Txx", "bouguer_anomaly"], grid).values()) < 1e-9
    assert max(largest_errors(egm96, ["Txz"], grid, method="pines", nmax=60).values()) < 1e-9


@pytest.mark.parametrize("name", ["EGM2008-720", "GMM-3", "GRGM1200A-300"])
def test_a_looser_tolerance_is_kept_and_stated(name):
    model = load_model(name)
    grid = with_tolerance(Grid.on_terrain(np.arange(-72, 90, 20), np.arange(0, 360, 2.3)), 0.05)
    errors = largest_errors(model, ["gravity_anomaly", "Tzz"], grid)
    assert 1e-9 < max(errors.values()) < 0.05
    assert synthesize(model, "T", grid).metadata["tolerance"] == "0.05 of the RMS"


def test_h_is_the_elevation_plus_the_geoid_on_land_and_the_geoid_at_sea():
    model = load_model("EGM2008-720")
    places = Points.on_terrain([33, 29.7, 31.5, 4.7, 11.35], [88, 27.1, 35.5, 78.8, 142.2])
    result = synthesize(model, ["elevation", "geoid"], places)
    tibet, qattara, dead_sea, indian_ocean, mariana = heights_of(result) - result["geoid"]
    assert [tibet, qattara, dead_sea] == pytest.approx(result["elevation"][:3], abs=0.2)
    assert 4500 < tibet < 5500 and -140 < qattara < -20 and dead_sea < -200
    assert [indian_ocean, mariana] == pytest.approx([0, 0], abs=0.2)
    assert result["elevation"][4] < -8000


def test_the_caspian_has_its_own_level():
    result = synthesize(load_model("EGM2008-720"), ["elevation", "geoid"], Points.on_terrain(39, 51))
    assert heights_of(result) - result["geoid"] == pytest.approx(-28, abs=0.1)
    assert result["elevation"] < -28


def test_the_surface_stays_whatever_the_model_band_or_ellipsoid(egm96):
    grid = Grid.on_terrain(LATS, LONS)
    surface = heights_of(synthesize(egm96, "T", grid))
    assert (heights_of(synthesize(egm96, "T", grid, nmin=20, nmax=30)) == surface).all()
    assert (heights_of(synthesize(load_model("EGM2008-720") - egm96, "T", grid)) == surface).all()
    lower = gravapp.Ellipsoid(6378137 - 100, 1 / 298.257223563, 3.986004418e14, 7.292115e-5)
    assert heights_of(synthesize(egm96, "T", grid, ellipsoid=lower))[[0, -1]] - surface[[0, -1]] == pytest.approx(
        np.full((2, len(LONS)), 100 * (1 - lower.flattening))
    )


@pytest.mark.parametrize("name", ["EGM96", "GRGM1200A-300", "GMM-3"])
def test_poles_and_the_date_line_have_no_seam(name):
    model = load_model(name)
    poles = heights_of(synthesize(model, "T", Grid.on_terrain([90, 89.99999, -89.99999, -90], LONS), nmax=2))
    assert np.ptp(poles[[0, 3]], axis=1).max() < 1e-9
    assert abs(poles[[1, 2]] - poles[[0, 3]]).max() < 0.5
    sides = [-180, 180, 179.99999, -179.99999, 0, 360, -1e-5]
    heights = heights_of(synthesize(model, "T", Grid.on_terrain(np.arange(-85, 90, 5), sides), nmax=2))
    assert np.ptp(heights[:, :4], axis=1).max() < 0.5 and np.ptp(heights[:, 4:], axis=1).max() < 0.5


def test_summits_of_the_moon_and_mars():
    """Smith et al. (2001): Olympus Mons is 21.2 km above the areoid. LOLA: the Moon's summit has r = 1748.19 km."""
    olympus = synthesize(
        load_model("GMM-3"), "elevation", Grid.geodetic(np.arange(16, 21, 0.1), np.arange(224, 229, 0.1))
    )
    assert olympus["elevation"].max() == pytest.approx(21200, abs=150)
    around = Grid.on_terrain(np.arange(5, 6, 0.0625), np.arange(201, 202, 0.0625))
    summit = heights_of(synthesize(load_model("GRGM1200A-300"), "T", around, nmax=2)).max()
    assert 1738e3 + summit == pytest.approx(1748.19e3, abs=300)


def test_the_free_air_anomaly_on_everest(egm2008):
    summit = synthesize(egm2008, ["gravity_anomaly", "geoid"], Points.orthometric(27.988, 86.925, 8848))
    assert summit["gravity_anomaly"] / MGAL == pytest.approx(337, abs=1.5)
    assert heights_of(summit) == pytest.approx(8848 + summit["geoid"], abs=1e-9)


def test_heights_above_the_geoid_take_a_whole_field(egm96):
    place = Points.orthometric(5, 78, 100)
    expected = 100 + synthesize(load_model("EGM2008-720"), "geoid", Points.geodetic(5, 78))["geoid"]
    for model, band in ((egm96 - egm96, {}), (load_model("EGM2008-720"), {"nmin": 300})):
        assert heights_of(synthesize(model, "T", place, **band)) == pytest.approx(expected, abs=0.05)


def test_what_has_no_terrain_is_refused_or_undefined(egm96):
    venus = gravapp.Model(np.eye(1), np.zeros((1, 1)), gm=3.24859e14, radius=6051e3)
    with pytest.raises(InputError, match="no terrain is bundled"):
        synthesize(venus, "V", Points.on_terrain(0, 0))
    result = synthesize(venus, ["elevation", "bouguer_anomaly", "V"], Points.geodetic(0, 0))
    assert np.isnan([result["elevation"], result["bouguer_anomaly"]]).all() and np.isfinite(result["V"])
    assert "no terrain is bundled" in " ".join(result.notes)
    with pytest.raises(InputError, match="another body"):
        synthesize(egm96, "T", Points.on_terrain(0, 0, terrain=load_terrain("moon")))


def test_a_grid_on_the_terrain_reports_progress_and_stops(egm96):
    grid = Grid.on_terrain(np.arange(-90, 91), np.arange(360))
    done = []
    synthesize(egm96, "Tzz", grid, progress=done.append)
    assert done == sorted(done) and len(set(done)) > 5 and done[-1] == 1
    done.clear()
    with pytest.raises(gravapp.Cancelled):
        synthesize(egm96, "Tzz", grid, progress=done.append, cancel=lambda: len(done) > 3)


def test_the_hard_cut_warns_on_the_terrain_too():
    result = synthesize(load_model("EGM2008-720"), "gravity_anomaly", Grid.on_terrain([-85, 85], LONS))
    assert "rings here" in " ".join(result.warnings)


def test_new_mexico_stations(shared, egm2008):
    """The standard deviations are those found with the heights made ellipsoidal by hand."""
    _, lat, lon, height, observed = np.loadtxt(shared / "observations" / "new_mexico_nmfa").T
    found = synthesize(egm2008, "gravity_anomaly", Points.orthometric(lat, lon, height))["gravity_anomaly"]
    assert np.std(observed - found / MGAL) == pytest.approx(7.9, abs=0.06)

    _, lat, lon, height, xi, eta = np.loadtxt(shared / "observations" / "new_mexico_nmdfv").T
    found = synthesize(egm2008, ["xi", "eta"], Points.orthometric(lat, lon, height))
    misfits = [np.std(given - np.degrees(found[name]) * 3600) for name, given in (("xi", xi), ("eta", eta))]
    assert misfits == pytest.approx([0.86, 1.21], abs=0.03)


@pytest.mark.filterwarnings("ignore:.*More grids follow")
def test_new_mexico_stations_on_their_own_elevation_grid(shared, egm2008):
    _, lat, lon, height, _ = np.loadtxt(shared / "observations" / "new_mexico_nmfa")[::16].T
    terrain = load_terrain(shared / "observations" / "new_mexico_nmdtm.gz")
    on_grid = synthesize(egm2008, ["gravity_anomaly", "elevation"], Points.on_terrain(lat, lon, terrain=terrain))
    levelled = synthesize(egm2008, "gravity_anomaly", Points.orthometric(lat, lon, height))
    assert np.std(on_grid["elevation"] - height) < 40
    assert np.std(on_grid["gravity_anomaly"] - levelled["gravity_anomaly"]) < 0.5 * MGAL


def test_south_african_stations(shared, egm2008):
    with lzma.open(shared / "observations" / "south-africa-gravity.ast.xz") as stream:
        stations = np.loadtxt(stream)
    lat, lon, height, observed = stations[stations[:, 2] > 0][::10].T
    misfit = observed - synthesize(egm2008, "gravity", Points.orthometric(lat, lon, height))["gravity"] / MGAL
    assert misfit.std() == pytest.approx(7.4, abs=0.1)
