"""Fits, outliers, digits, the Laplace check on their columns, and reports."""

import csv

import numpy as np
import pytest

import gravapp
from gravapp.api.comparison import shown_of
from gravapp.drawing.comparison.views import Views
from gravapp.drawing.maps.picture import MapStyle
from gravapp.drawing.panels import PageSize
from gravapp.io.compared.digits import last_digits

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RNG = np.random.default_rng(0)
LAT = RNG.uniform(-1, 1, 60)
LON = RNG.uniform(179, 181, 60)
PLACES = gravapp.Points.geodetic(LAT, (LON + 180) % 360 - 180)


def geoid(model, places=PLACES):
    return gravapp.synthesize(model, "geoid", places, nmax=10)["geoid"]


def views(found):
    return Views(shown_of(found), PageSize(800, 500), MapStyle())


def test_a_tilt_across_the_date_line_is_recovered(egm96):
    metres_per_degree = np.radians(egm96.radius)
    values = geoid(egm96) + 0.4 + metres_per_degree * (2e-6 * (LAT - LAT.mean()) - 1e-6 * (LON - LON.mean()))
    found = gravapp.compare(egm96, (PLACES, values), "geoid", nmax=10, fit="tilt")
    assert found.parameters == pytest.approx({"bias": 0.4, "north": 2e-6, "east": -1e-6}, rel=1e-3)
    assert found.statistics.std < 1e-4


def test_four_parameters_take_up_a_shift_of_the_datum(egm96):
    lat, lon = np.radians(80 * LAT), np.radians(170 * LON)
    places = gravapp.Points.geodetic(np.degrees(lat), np.degrees(lon) % 360)
    shift = 0.3 + 1 * np.cos(lat) * np.cos(lon) - 2 * np.cos(lat) * np.sin(lon) + 3 * np.sin(lat)
    found = gravapp.compare(egm96, (places, geoid(egm96, places) + shift), "geoid", nmax=10, fit="four_parameter")
    assert found.parameters == pytest.approx({"bias": 0.3, "X": 1, "Y": -2, "Z": 3})
    with pytest.raises(gravapp.InputError, match="needs more than 4 values"):
        gravapp.compare(egm96, (gravapp.Points.geodetic(LAT[:4], 0), LAT[:4]), "geoid", fit="four_parameter")


def test_outliers_are_flagged_gaps_left_out_and_stations_coloured(egm96):
    errors = np.random.default_rng(1).uniform(-0.02, 0.02, 60)
    errors[[7, 31]] = 0.5, -0.3
    errors[3] = np.nan
    found = gravapp.compare(egm96, (PLACES, geoid(egm96) + errors), "geoid", nmax=10)
    assert (np.flatnonzero(found.outliers).tolist(), found.statistics.size) == ([7, 31], 59)
    (picture,) = views(found).view("difference").figure.panels
    assert picture.bounds.width < 3
    assert picture.value_at(LAT[7], LON[7]) == pytest.approx(0.5)
    x, y = map(int, picture.viewport.to_pixels(LAT[7], LON[7]))
    assert picture.image[y, x, :3].tolist() == picture.scale.colours[-1].astype(int).tolist()


def test_digits_fall_towards_the_pole_as_the_errors_grow(egm96):
    distances = np.array([1e-4, 1e-2, 1.0])
    places = gravapp.Points.geodetic(distances - 90, 0)
    ours = geoid(egm96, places)
    found = gravapp.compare(egm96, (places, ours + 1e-9 * np.sqrt(np.mean(ours**2)) / distances), "geoid", nmax=10)
    cap, digits = views(found).view("poles").figure.panels
    assert "south cap" in cap.legend.title
    assert digits.curves[0].x == pytest.approx(distances)
    assert digits.curves[0].y == pytest.approx([5, 7, 9], abs=0.01)


@pytest.mark.parametrize(
    ("cells", "steps"),
    [
        (["12.375", "0.125", "3"], [1e-3] * 3),
        (["1.25D+02", "-3.10e-01"], [1, 1e-3]),
        (["1234.567891", "0.01234567891", "2.5"], [1e-6, 1e-11, 1e-9]),
    ],
)
def test_the_last_digit_is_that_of_the_whole_column(cells, steps):
    values = np.array([float(cell.replace("D", "e")) for cell in cells])
    assert last_digits(values, cells) == pytest.approx(steps, rel=2e-3)


@pytest.mark.parametrize("potential", ["T", "W"])
def test_laplaces_equation_finds_the_wrong_row_of_their_tensor(egm96, tmp_path, potential):
    names = [potential + axes for axes in ("xx", "yy", "zz")]
    columns = [values / 1e-9 for values in gravapp.synthesize(egm96, names, PLACES, nmax=10).values()]
    columns[1][5] += 0.001
    np.savetxt(tmp_path / "t.txt", np.column_stack([LAT, LON, *columns]), "%.5f", header="lat lon " + " ".join(names))
    (trace,) = gravapp.compare(egm96, tmp_path / "t.txt", names[2], nmax=10).traces
    assert (trace.failures, abs(trace.residuals).argmax()) == (1, 5)


def test_reports_keep_their_text_as_text(egm96, tmp_path):
    rows = [f"=A{row},{LAT[row]},{LON[row]},{100 * value + (row == 2) * 900}" for row, value in enumerate(geoid(egm96))]
    (tmp_path / "t.csv").write_text("\n".join(["name,lat,lon,<script>$x^$ [cm]", *rows]))
    found = gravapp.compare(egm96, tmp_path / "t.csv", "geoid", nmax=10, fit="bias", by_degree=True)
    assert "line 4:" in str(found)
    found.save(tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert ("<script>" in page, "&lt;script&gt;" in page, page.count("<img")) == (False, True, 4)
    found.save(tmp_path / "r.csv")
    saved = list(csv.DictReader(row for row in (tmp_path / "r.csv").read_text().splitlines() if row[0] != "#"))
    assert (saved[2]["name"], saved[2]["outlier"]) == ("'=A2", "1")
    assert float(saved[2]["difference [m]"]) == pytest.approx(9)


def table_with(egm96, tmp_path, odd_value):
    values = geoid(egm96)
    values[3] = odd_value
    path = tmp_path / "theirs.txt"
    np.savetxt(path, np.column_stack([LAT, LON, values]), fmt=["%.12f", "%.12f", "%.3f"], header="lat lon N")
    return path


@pytest.mark.parametrize("marker", [-9999, 1e30])
def test_a_marker_in_a_table_is_a_gap(egm96, tmp_path, marker):
    found = gravapp.compare(egm96, table_with(egm96, tmp_path, marker), "geoid", nmax=10)
    assert found.statistics.rms < 5e-4
    assert any("at 1 of the points, which is taken to mean no data" in warning for warning in found.warnings)


def test_a_blunder_does_not_choose_the_unit(egm96, tmp_path):
    found = gravapp.compare(egm96, table_with(egm96, tmp_path, 21345.0), "geoid", nmax=10)
    assert np.median(abs(found.residuals)) < 5e-4


def test_a_grids_axes_may_be_phi_and_lambda_but_not_theta_and_phi(egm96, tmp_path):
    import xarray

    lats = [10.0, 20.0, 30.0]
    lons = [40.0, 50.0, 60.0]
    values = geoid(egm96, gravapp.Grid.geodetic(lats, lons))
    xarray.DataArray(values.T, {"lambda": lons, "phi": lats}, name="N").to_netcdf(tmp_path / "geodesy.nc")
    assert gravapp.compare(egm96, tmp_path / "geodesy.nc", "geoid", nmax=10).statistics.rms < 1e-9
    xarray.DataArray(values, {"theta": lats, "phi": lons}, name="N").to_netcdf(tmp_path / "physics.nc")
    with pytest.raises(gravapp.InputError, match="no axis of"):
        gravapp.compare(egm96, tmp_path / "physics.nc", "geoid", nmax=10)
