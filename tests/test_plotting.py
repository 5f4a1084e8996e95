"""`Result.plot()` and `gravapp map`: figures with no window."""

import io
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import gravapp
from gravapp.cli import main

ROUGH = {"dpi": 50, "overlays": []}
MILLIGAL = 1e-5


def made_up(where, values):
    return gravapp.Result({"geoid": np.asarray(values, float)}, {}, where=where)


def words_of(figure):
    return [text.get_text() for text in figure.texts]


def colour_at(figure, lat, lon):
    image = io.BytesIO()
    figure.savefig(image, format="png")
    pixels = np.asarray(Image.open(image).convert("RGB")).astype(int)
    axes = figure.axes[0]
    x, y = axes.transData.transform(axes.projection.transform_point(lon, lat, axes.projection.as_geodetic()))
    return pixels[len(pixels) - 1 - int(y), int(x)]


def sign_at(figure, lat, lon):
    """By the colours vik, from blue to red. Grey has none."""
    red, _, blue = colour_at(figure, lat, lon)
    return int(np.sign(red - blue))


GAUSS_LATITUDES = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(18)[0]))


@pytest.mark.parametrize(
    ("lats", "lons"),
    [
        (np.arange(90, -91, -10), np.arange(0, 360, 10)),
        (np.arange(-85, 90, 10), np.arange(-180, 181, 10)),
        (GAUSS_LATITUDES, np.arange(355, 0, -10)),
    ],
    ids=["from Greenwich", "with a meridian twice", "Gauss's, westwards"],
)
def test_any_global_grid_fills_the_world_the_right_way_round(lats, lons):
    values = np.outer(np.sin(np.radians(lats)), np.cos(np.radians(lons - 45)))
    figure = made_up(gravapp.Grid.geodetic(lats, lons), values).plot(projection="plate_carree", **ROUGH)
    places = [(40, 45), (-40, 45), (40, -135), (40, -2), (40, 178), (86.5, 45)]
    assert [sign_at(figure, *place) for place in places] == [1, -1, -1, 1, -1, 1]
    (summary,) = (words for words in words_of(figure) if "RMS" in words)
    assert float(summary.rpartition(" ")[2]) == pytest.approx(np.sqrt(1 / 6), abs=0.004)  # over the sphere


def test_a_grid_across_the_date_line_is_one_piece():
    grid = gravapp.Grid.geodetic([-5, 0, 5], [170, 175, 180, -175, -170])
    figure = made_up(grid, [[-2, -1, 0, 1, 2]] * 3).plot(**ROUGH)
    assert [sign_at(figure, 0, 172), sign_at(figure, 0, -172)] == [-1, 1]
    assert figure.get_figheight() > 0.5 * figure.get_figwidth()  # and not a strip around the world


def test_points_are_dots_in_the_colours_of_their_values():
    figure = made_up(gravapp.Points.geodetic([10, 20, 14], [30, 41, 38]), [-1, 1, 0.5]).plot(dpi=100, overlays=[])
    assert [sign_at(figure, *place) for place in [(10, 30), (20, 41), (18, 32)]] == [-1, 1, 0]


def test_a_name_picks_a_quantity_and_its_extremes_are_the_results_own(egm96):
    grid = gravapp.Grid.geodetic(np.arange(20, 41.0), np.arange(70, 101.0), height=2e3)
    result = gravapp.synthesize(egm96, ["geoid", "gravity_anomaly"], grid, nmax=40)
    assert {"(a) Geoid height", "(b) Gravity anomaly"} <= set(words_of(result.plot(**ROUGH)))
    words = words_of(result.plot("gravity_anomaly", **ROUGH))
    assert {"Gravity anomaly", "mGal", "EGM96 · degrees 0–40, hard cut · 2 km above WGS84"} <= set(words)
    assert any(f"max {result['gravity_anomaly'].max() / MILLIGAL:.1f} " in line for line in words)


def test_profiles_and_orbits_are_curves(egm96):
    line = gravapp.profile(egm96, "gravity_anomaly", (0, 10), (0, 20), count=5, nmax=10)
    vertical = gravapp.profile(egm96, "gravity_anomaly", (0, 10), count=5, nmax=10)
    orbit = gravapp.orbit(egm96, "gravity_anomaly", nmax=10)
    for result, x, label in [
        (line, line.distance / 1000, "distance [km]"),
        (vertical, vertical.height / 1000, "height [km]"),
        (orbit, orbit.time / 60, "time [min]"),
    ]:
        (axes,) = result.plot().axes
        assert (axes.get_xlabel(), axes.get_ylabel()) == (label, "mGal")
        assert axes.lines[0].get_xydata() == pytest.approx(np.c_[x, result["gravity_anomaly"] / MILLIGAL])


def test_a_figure_saves_and_shows_well_whatever_the_users_settings():
    result = made_up(gravapp.Grid.geodetic([0, 1], [0, 1]), [[1, 2], [3, 4]])
    with matplotlib.rc_context({"svg.fonttype": "path", "savefig.bbox": "tight", "text.usetex": True}):
        before = dict(dict.items(matplotlib.rcParams))  # reading the backend would choose one
        figure = result.plot(title="$5 & <b>", preset="column", **ROUGH)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg")
        png, _ = figure._repr_png_()
        assert dict(dict.items(matplotlib.rcParams)) == before
    root = ElementTree.fromstring(svg.getvalue())
    assert "$5 & <b>" in [text.text for text in root.iter("{http://www.w3.org/2000/svg}text")]
    assert float(root.get("width").removesuffix("pt")) == pytest.approx(85 / 25.4 * 72, abs=1e-3)
    assert Image.open(io.BytesIO(png)).width > 1000


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"name": "xi"}, "has no 'xi'; it has geoid"),
        ({"limits": (2, 1)}, "must be below the high one"),
        ({"limits": 5}, r"limits must be \(low, high\)"),
        ({"region": (0, 1, 2)}, r"region must be \(west, east, south, north\)"),
        ({"overlays": ["rivers"]}, "unknown overlay 'rivers'"),
        ({"colours": "jet"}, "unknown colours 'jet'"),
        ({"projection": "mercador"}, "unknown projection 'mercador'"),
        ({"preset": "poster"}, "unknown preset 'poster'"),
    ],
)
def test_a_bad_argument_is_named(choices, words):
    with pytest.raises(gravapp.InputError, match=words):
        made_up(gravapp.Points.geodetic(0, 0), 1.0).plot(**choices)


def test_figures_need_no_display_no_qt_and_no_download(tmp_path):
    script = """
import sys
import gravapp
from gravapp.cli import main

result = gravapp.synthesize(gravapp.load_model("EGM96"), "geoid", gravapp.Grid.geodetic([40, 50], [0, 20]), nmax=8)
assert not {"cartopy", "matplotlib"} & set(sys.modules), "they are for figures only"

def refuse(event, arguments):
    assert not event.startswith(("socket.connect", "socket.getaddrinfo", "urllib.")), event

sys.addaudithook(refuse)
import cartopy.io
cartopy.io.Downloader.path = None  # nor may it look for data that it has kept
result.plot(dpi=50).savefig("plot.pdf")
assert main("map EGM96 -f geoid --nmax 8 --region 0/20/40/50 --dpi 50 -o map.pdf".split()) == 0
assert not {"PySide6", "matplotlib.pyplot"} & set(sys.modules)
"""
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    environment["PYTHONPATH"] = str(Path(__file__).parents[1])
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert sorted(path.name for path in tmp_path.glob("*.pdf")) == ["map.pdf", "plot.pdf"]


def run_map(tmp_path, words):
    output = tmp_path / "map.svg"
    status = main(["map", "EGM96", "--nmax=20", "--dpi=50", "-o", str(output), *words.split()])
    return status, output


def test_the_command_heeds_the_options_of_a_grid(tmp_path, egm96):
    words = "-f Tzz --region 70/100/20/40 --height 300km --cut ellipsoidal --smoothing 200km"
    status, output = run_map(tmp_path, words)
    assert status == 0
    texts = [text.text for text in ElementTree.parse(output).iter("{http://www.w3.org/2000/svg}text")]
    assert any("degrees 0–20, ellipsoidal cut, Gaussian 200 km · 300 km above WGS84" in text for text in texts)
    grid = gravapp.Grid.geodetic(np.linspace(20, 40, 201), np.linspace(70, 100, 301), height=300e3)
    eotvos = gravapp.synthesize(egm96, "Tzz", grid, nmax=20, cut="ellipsoidal", smoothing=200e3)["Tzz"] * 1e9
    (summary,) = (text for text in texts if "RMS" in text)
    low, high, *_ = (float(part.rpartition(" ")[2].replace("−", "-")) for part in summary.split(" · "))
    assert (low, high) == pytest.approx((eotvos.min(), eotvos.max()), abs=0.002 * np.ptp(eotvos))


def test_the_command_says_when_a_map_is_too_high_for_its_width(tmp_path, capsys):
    assert run_map(tmp_path, "-f geoid --region -80/-65/-55/-20")[0] == 0
    assert "to be at most 230 mm high; see --max-height" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-f geoyd", "did you mean geoid"),
        ("-f geoid -o map.jpg", "must end in .png, .pdf, .svg"),
        ("-f geoid --limits 5/-5", "must be below the high one"),
        ("-f geoid --nmax 400", "ends at degree 360"),
        ("-f geoid --width 5", "between 30 and 1200 mm"),
        ("-f geoid --span 20", "needs --centre"),
        ("-f geoid --centre 120/20", "latitude comes before longitude"),
        ("-f geoid --points nowhere.csv", "nowhere.csv"),
        ("-f geoid --outline nowhere.geojson", "nowhere.geojson"),
        ("-f Tzz --sheet gradients --limits 0/1", "does not go with --sheet"),
    ],
)
def test_the_command_refuses_bad_input_and_keeps_the_old_file(tmp_path, capsys, words, message):
    (tmp_path / "map.svg").write_text("old")
    status, output = run_map(tmp_path, words)
    assert status == 2
    assert message in capsys.readouterr().err
    assert output.read_text() == "old"


def test_a_coarse_figure_still_gives_the_fields_own_extremes(tmp_path, egm96):
    assert run_map(tmp_path, "-f gravity_anomaly --nmax 120 --width 60")[0] == 0
    texts = [text.text for text in ElementTree.parse(tmp_path / "map.svg").iter("{http://www.w3.org/2000/svg}text")]
    (summary,) = (text for text in texts if text.startswith("min"))
    assert "≈" not in summary
    grid = gravapp.Grid.geodetic(np.arange(-60, 60, 0.1), np.arange(0, 360, 0.1))
    highest = gravapp.synthesize(egm96, "gravity_anomaly", grid, nmax=120)["gravity_anomaly"].max() / MILLIGAL
    assert float(summary.split(" · ")[1].removeprefix("max ")) == pytest.approx(highest, abs=1)
