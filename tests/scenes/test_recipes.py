"""The copied script and the copied commands both give the numbers that the tab shows."""

import csv
import shlex
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np
import pytest
import xarray
from oracles import gfc_text

import gravapp
from gravapp.cli import main
from gravapp.engine.geodesy.orbits import Orbit
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Conventions
from gravapp.scenes import recipes, sessions
from gravapp.scenes.loading import ModelCache
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import ModelSource, ViewState
from gravapp.scenes.tabs import checks, integrals, legendre, poles, profile, spectrum
from gravapp.scenes.tabs import map as map_scene
from gravapp.scenes.terrains import TerrainSource

REGION = Region(170, -170, -5, 5)
BASE = ViewState().edited(field={"model": ModelSource("EGM96"), "nmax": 12}, map={"view": REGION})
MODELS = ModelCache()
MILLIGAL = 1e-5
EOTVOS = 1e-9


@dataclass
class Copied:
    page: Page
    variables: dict


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """Builds a tab's page, runs its script, and runs its commands in the working folder."""
    monkeypatch.chdir(tmp_path)

    def copy(scene_module, **changes):
        state = BASE.edited(**changes)
        model, compared = MODELS.load(state, Run())
        script = recipes.as_python(state, model, REGION, compared)
        assert {line for line in script.splitlines() if "import" in line} <= {"import gravapp", "import numpy as np"}
        variables = {}
        exec(script, variables)
        for line in recipes.as_commands(state, model, REGION, compared, platform="linux").splitlines():
            assert main(shlex.split(line)[1:]) == 0
        scene = Scene(scene_module.used_part(state), model, 700, 500, compared=compared)
        return Copied(scene_module.build(scene, Run()), variables)

    return copy


def grid_in(file, name):
    with xarray.open_dataset(file) as data:
        return data[name].values


def column_in(file, title):
    lines = Path(file).read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    index = [cell.partition(" [")[0] for cell in header].index(title)
    return np.array([float(row[index]) for row in rows])


def assert_shows(picture, grid, values):
    """A pixel is not a node, so they agree only as far as the field is smooth."""
    for share in (0.3, 0.6):
        row, column = (int(share * size) for size in values.shape)
        x, y = picture.viewport.to_pixels(grid.lats[row], grid.lons[column])
        assert picture.values[int(y), int(x)] == pytest.approx(values[row, column], abs=0.02 * np.ptp(values))


def test_a_map_with_its_probe(copied):
    conventions = {"frame": "enu", "nmin": 3, "smoothing": 1e5, "taper": 8, "surface": "sphere", "height": 5e3}
    found = copied(map_scene, field={"quantity": "Txy", **conventions}, probe=(-5.0, 170.0))
    result = found.variables["result"]
    assert_shows(found.page.panels[0], result.where, result["Txy"] / EOTVOS)
    assert grid_in("Txy.nc", "Txy") == pytest.approx(result["Txy"] / EOTVOS, rel=1e-9)
    assert found.variables["probe"]["Txy"] / EOTVOS == pytest.approx(result["Txy"][0, 0] / EOTVOS, rel=1e-9)


def test_two_maps_side_by_side_of_which_one_ends_sooner(copied, tmp_path, egm96):
    (tmp_path / "-it's R&D.gfc").write_text(gfc_text(egm96, 6))
    found = copied(map_scene, field={"other": ModelSource("-it's R&D.gfc"), "side_by_side": True, "quantity": "T"})
    for picture, suffix in zip(found.page.panels, ("", "_2"), strict=True):
        result = found.variables[f"result{suffix}"]
        assert_shows(picture, result.where, result["T"])
        assert grid_in(f"T{suffix}.nc", "T") == pytest.approx(result["T"], rel=1e-9)


@pytest.mark.parametrize("surface", ["terrain", "ellipsoid", "sphere"])
@pytest.mark.parametrize(("kind", "job"), [("line", "profile"), ("vertical", "profile"), ("orbit", "orbit")])
def test_the_plot_under_the_map(copied, kind, job, surface):
    orbit = Orbit(400e3, 51.6, 0.001, node=-10, perigee=20, revolutions=0.5)
    found = copied(
        profile,
        field={"quantity": "Tzz", "height": 2e4, "surface": surface, "ellipsoid": "GRS80"},
        probe=(-28.0, 87.0),
        profile={"kind": kind, "line": (-10.0, np.float64(-20.5), 30.0, 40.0), "orbit": orbit},
    )
    (curve,) = found.page.panels[0].curves
    assert found.variables[job]["Tzz"] / EOTVOS == pytest.approx(curve.y, rel=1e-12)
    assert column_in(f"{job}.csv", "Tzz") == pytest.approx(curve.y, rel=1e-9)


def test_both_caps_of_a_difference_of_models(copied):
    found = copied(poles, tab="Poles", field={"quantity": "T", "other": ModelSource("EGM2008-720")})
    for picture, suffix in zip(found.page.panels, ("", "_2"), strict=True):
        result = found.variables[f"result{suffix}"]
        assert_shows(picture, result.where, result["T"])
        assert grid_in(f"T{suffix}.nc", "T") == pytest.approx(result["T"], rel=1e-9)


def test_a_sheet_by_two_methods(copied):
    variables = copied(poles, tab="Poles", poles={"shown": "south", "sheet": 2, "versus": "pines"}).variables
    assert "pines" in variables["result_2"].metadata["method"].lower()
    assert list(variables["difference"]) == ["Txx", "Txy", "Txz", "Tyy", "Tyz", "Tzz"]
    assert 0 < abs(variables["difference"]["Tyy"]).max() < 1e-9 * abs(variables["result"]["Tyy"]).max()
    assert grid_in("tensor_2.nc", "Tyy") == pytest.approx(variables["result_2"]["Tyy"] / EOTVOS, rel=1e-9)


@pytest.mark.parametrize("surface", ["ellipsoid", "sphere"])
def test_the_checks(copied, surface):
    found = copied(checks, tab="Checks", field={"nmax": 4, "height": 1e5, "surface": surface})
    assert found.page.verdicts and set(found.page.verdicts) <= set(found.variables["report"].verdicts)
    assert "degrees 0–4" in Path("report.html").read_text(encoding="utf-8")


def test_an_experiment_leaves_out_what_its_paper_decides(copied):
    field = {"nmax": 8, "height": 1e5, "smoothing": 3e5, "method": "pines"}
    found = copied(checks, tab="Checks", field=field, checks={"check": "papers", "experiment": "pines_recursion"})
    assert tuple(found.page.verdicts) == found.variables["report"].verdicts
    assert "zonals to degree 8" in Path("report.html").read_text(encoding="utf-8")


def test_spectra(copied):
    found = copied(
        spectrum,
        tab="Spectrum",
        field={"quantity": "gravity_anomaly_sa", "height": 1e5, "smoothing": 5e5},
        spectrum={"models": (ModelSource("EGM2008-720"),)},
    )
    curves = {curve.label: curve.y for curve in found.page.panels[0].curves}
    # The tab takes an added model to the sphere of the first, which is 0.7 m away.
    for suffix, label, tolerance in (("", "filtered", 1e-9), ("_2", "EGM96", 1e-9), ("_3", "EGM2008-720", 1e-4)):
        signal = found.variables[f"spectrum{suffix}"].signal / MILLIGAL
        assert signal[2:] == pytest.approx(curves[label][2:], rel=tolerance)
        assert column_in(f"spectrum{suffix}.csv", "signal") == pytest.approx(signal, rel=1e-9)


def test_a_spectrum_by_ellipsoidal_degree(copied):
    found = copied(spectrum, tab="Spectrum", field={"quantity": "T"}, spectrum={"harmonics": "ellipsoidal"})
    shown = found.page.panels[0].curves[0].y[2:361]
    assert found.variables["spectrum_2"].signal[2:361] == pytest.approx(shown, rel=1e-9)
    assert column_in("spectrum_2.csv", "signal")[2:361] == pytest.approx(shown, rel=1e-9)


def test_a_legendre_function(copied):
    found = copied(legendre, tab="Legendre", legendre={"degree": 70, "order": 3, "recursion": "cross"})
    curve = found.page.panels[1].curves[0]
    assert np.array_equal(found.variables["lats"], curve.x)
    assert np.array_equal(found.variables["value"], curve.y)
    assert column_in("legendre.csv", "P") == pytest.approx(curve.y, rel=1e-9)


@pytest.mark.parametrize(
    ("height", "chosen"),
    [
        (1e4, {"exact_input": True, "corrections": True, "removed": (2, 4), "cap": 40.0}),
        (0.0, {"formula": "inverse_vening_meinesz", "innermost": False}),
        (2e5, {"formula": "poisson", "element": "T"}),
        (1e4, {"grid_file": "R&D.xyz", "grid_unit": "mGal", "removed": (2, 4), "cap": 20.0}),
        (0.0, {"formula": "hotine", "removed": (2, 5), "cap": 30.0, "kernel": "heck_gruninger", "kernel_degree": 3}),
    ],
    ids=["remove-restore", "two inputs", "any element", "a file", "a kernel"],
)
def test_an_integral(copied, height, chosen):
    nodes = [f"{lon} {lat} {np.sin(lat) + lon / 9}\n" for lat in range(0, 41, 5) for lon in range(100, 141, 5)]
    Path("R&D.xyz").write_text("".join(["lon lat value\n", *nodes]))
    changes = {"field": {"height": height}, "integrals": {"grid_step": 7.5, **chosen}, "map": {"view": WORLD}}
    found = copied(integrals, tab="Integrals", **changes)
    _, shown = found.page.grid
    name = next(iter(shown))
    size = abs(shown[name]).max()
    assert found.variables["result"][name] == pytest.approx(shown[name], abs=1e-12 * size)
    in_file = grid_in("integral.nc", name)
    assert in_file * size / abs(in_file).max() == pytest.approx(shown[name], abs=1e-8 * size)
    model_row = found.page.table.rows[2]
    truth = found.variables["truth"][name] * abs(in_file).max() / size
    if "grid_file" not in chosen:  # the table of a regional grid leaves out the margin
        assert (truth.min(), truth.max()) == pytest.approx(model_row[1:3], rel=1e-7)


def test_every_convention_is_copied(egm96):
    """By its field in Conventions, so one that is added needs no word in the recipes."""
    state = BASE.edited(field={"cut_choice": "hard", **{field.name: 77 for field in fields(Conventions)}})
    script = recipes.as_python(state, egm96, REGION)
    command = recipes.as_commands(state, egm96, REGION)
    for field in fields(Conventions):
        assert f"{field.name}=77" in script
        assert f"--{field.name.replace('_', '-')}=77" in command


def test_text_from_a_session_stays_text_in_the_script(copied):
    name = "mine')\nraise SystemExit #"
    found = copied(map_scene, field={"ellipsoid": gravapp.Ellipsoid(6.378e6, 0.003, 4e14, 7e-5, name)})
    assert found.variables["result"].ellipsoid.name == name


def test_a_line_break_in_an_ellipsoids_name_leaves_a_saved_grid_whole(shared, egm96, tmp_path):
    state = sessions.read_document(shared / "cases" / "newline.gravapp")
    variables = {}
    exec(recipes.as_python(state.edited(tab="Poles"), egm96, REGION), variables)
    variables["result"].save(tmp_path / "cap.gdf")
    lines = (tmp_path / "cap.gdf").read_text(encoding="utf-8").splitlines()
    assert sum(line.startswith("end_of_head") for line in lines) == 1


def test_an_ampersand_from_a_session_stays_in_its_argument(shared, egm96):
    state = sessions.read_document(shared / "cases" / "amp.gravapp")
    assert ' "--unit=mGal&echo.hello&rem" ' in recipes.as_commands(state, egm96, REGION, platform="win32")


@pytest.fixture
def ridge(tmp_path, egm96):
    """The sea floor around the region, in feet and 200 m higher."""
    grid = gravapp.Grid.geodetic(np.arange(-6, 6.5, 0.5), np.arange(169, 191.5, 0.5))
    feet = (gravapp.synthesize(egm96, "elevation", grid)["elevation"] + 200) / 0.3048
    lat, lon = np.meshgrid(grid.lats, grid.lons, indexing="ij")
    np.savetxt(tmp_path / "a ridge.xyz", np.column_stack([lon.ravel(), lat.ravel(), feet.ravel()]), header="lon lat z")
    return TerrainSource(str(tmp_path / "a ridge.xyz"), unit="ft")


def test_a_map_and_a_profile_above_a_users_terrain(copied, ridge):
    field = {"quantity": "isostatic_anomaly", "terrain": ridge, "surface": "terrain", "height": 2e3, "density": 2400.0}
    line = {"kind": "line", "line": (-4.0, 172.0, 4.0, -172.0)}
    found = copied(profile, field=field, profile=line, probe=(-5.0, 170.0))
    result = found.variables["result"]
    assert (result.metadata["surface"], result.metadata["terrain"]) == ("2000 m above the terrain", "a ridge.xyz")
    values = result["isostatic_anomaly"] / MILLIGAL
    assert grid_in("isostatic_anomaly.nc", "isostatic_anomaly") == pytest.approx(values, rel=1e-8)
    assert found.variables["probe"]["isostatic_anomaly"] / MILLIGAL == pytest.approx(values[0, 0], rel=1e-8)
    (curve,) = found.page.panels[0].curves
    assert found.variables["profile"]["isostatic_anomaly"] / MILLIGAL == pytest.approx(curve.y, rel=1e-9)
    assert column_in("profile.csv", "isostatic_anomaly") == pytest.approx(curve.y, rel=1e-9)


def test_gravity_and_relief(copied):
    found = copied(spectrum, tab="Spectrum", field={"crust_thickness": 40e3}, spectrum={"kind": "relief"})
    for name, curve in zip(("admittance", "airy", "rigid"), found.page.panels[0].curves, strict=True):
        assert getattr(found.variables["admittance"], name)[2:] * 1e8 == pytest.approx(curve.y[2:], rel=1e-12)
        assert column_in("admittance.csv", name)[2:] == pytest.approx(curve.y[2:], rel=1e-9)
    n = np.arange(2, 13)
    rigid = 4 * np.pi * 6.6743e-11 * 2670 * (n + 1) / (2 * n + 1)
    assert found.variables["admittance"].rigid[2:] == pytest.approx(rigid, rel=0.01)


@pytest.mark.filterwarnings("ignore:.*Check the")
@pytest.mark.parametrize("topography", ["indirect_effect", "boundary"])
def test_a_geoid_from_files(copied, capsys, topography):
    lat, lon = (axis.ravel() for axis in np.mgrid[44:48.1:0.25, 5:10.1:0.25])
    for name, values in (("dg", 30 * np.sin(3 * lat)), ("tc", lon), ("h", 1000 + 500 * np.cos(3 * lon))):
        np.savetxt(f"{name}.txt", np.column_stack([lat, lon, values]))
    Path("marks.csv").write_text("lat,lon,N\n45,6,50\n46,7.1,51\n47,8,48\n")
    files = {
        "grid_file": "dg.txt",
        "correction_file": "tc.txt",
        "benchmarks_file": "marks.csv",
    }
    chosen = {"grid_unit": "mGal", "latitude_first": True, "cap": 1.5, "removed": (2, 200), "fit": "bias"}
    found = copied(
        integrals,
        tab="Integrals",
        field={"density": 2000.0, "terrain": TerrainSource("h.txt", latitude_first=True)},
        integrals={**files, **chosen, "topography": topography},
    )
    _, shown = found.page.grid
    name = list(shown)[-1]
    assert shown.metadata["kernel"] != "stokes"
    assert found.variables["result"][name] == pytest.approx(shown[name], abs=1e-9)
    assert grid_in("integral.nc", name) == pytest.approx(shown[name], abs=1e-6)
    assert 100 * found.variables["benchmarks"].statistics.std == pytest.approx(found.page.table.rows[1][5])
    assert "After a bias" in capsys.readouterr().out
