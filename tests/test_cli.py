import csv
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray

from gravapp import Grid, Points, synthesize
from gravapp.cli import main
from gravapp.ui import system_libraries


def rows(text):
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))


def test_info(capsys):
    assert main(["info", "EGM96"]) == 0
    out = capsys.readouterr().out
    assert all(word in out for word in ("360", "55.7 km", "3.986004418e14", "6378137", "tide_free"))


def test_points_keep_columns_and_name_units(tmp_path, capsys, egm96):
    (tmp_path / "p.csv").write_text("name,lon,lat,height\nEverest,86.93,27.99,8848\n")
    assert main(["points", "EGM96", str(tmp_path / "p.csv"), "-f", "geoid,xi", "--nmax", "90"]) == 0
    out = capsys.readouterr().out
    expected = synthesize(egm96, ["geoid", "xi"], Points.geodetic(27.99, 86.93, 8848), nmax=90)
    (row,) = rows(out)
    assert (row["name"], float(row["geoid [m]"])) == ("Everest", expected["geoid"])
    assert float(row["xi [arcsec]"]) == pytest.approx(np.degrees(expected["xi"]) * 3600)
    assert all(word in out for word in ("model: EGM96", "degrees: 0-90", "WGS84", "tide_free", "-0.53 m"))


@pytest.mark.parametrize("height", ["250 km", "250000"])
def test_grid_across_the_date_line(tmp_path, egm96, height):
    command = [
        "grid",
        "EGM96",
        "-f",
        "Tzz",
        "--region",
        "170/-170/-10/10",
        "--step",
        "30m",
        "--height",
        height,
    ]
    assert main([*command, "-o", str(tmp_path / "g.nc")]) == main([*command, "-o", str(tmp_path / "g.csv")]) == 0
    lats, lons = np.linspace(-10, 10, 41), np.linspace(170, 190, 41)
    expected = synthesize(egm96, "Tzz", Grid.geodetic(lats, lons, 250e3))["Tzz"] * 1e9
    with xarray.open_dataset(tmp_path / "g.nc") as data:
        assert data.Tzz.sel(lat=lats, lon=lons).values == pytest.approx(expected)
        assert (data.Tzz.units, data.attrs["height"], data.attrs["model"]) == (
            "1e-9 s-2",
            "250000 m",
            "EGM96",
        )
    table = rows((tmp_path / "g.csv").read_text())
    assert [float(value) for value in table[43].values()] == pytest.approx([-9.5, 171, expected[1, 2]])


def test_a_fine_step_is_allowed_and_described_first(tmp_path, capsys):
    assert (
        main(
            [
                "grid",
                "EGM2008",
                "-f",
                "T",
                "--region",
                "-1/-0.9/5/5.1",
                "--step",
                "0.005",
                "-o",
                str(tmp_path / "g.nc"),
            ]
        )
        == 0
    )
    said = capsys.readouterr().err
    assert "21 × 21" in said and "memory" in said and "9.1 km" in said


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("info nothing.gfc", "nothing.gfc: no such file"),
        ("grid EGM96 -f Tzz --step 1 --region 0/10/50/40 -o x.nc", "south limit"),
        ("grid EGM96 -f Tzz --step 1 --region 0/10 -o x.nc", "not a region"),
        ("grid EGM96 -f Tzz --step 0 -o x.nc", "not a step"),
        ("grid EGM96 -f Tzz --step 1e-7 -o x.nc", "the limit is"),
        ("grid EGM96 -f Tzq --step 1 -o x.nc", "did you mean"),
        ("grid EGM96 -f Tzz --step 1 --height high -o x.nc", "not a length"),
        ("grid EGM96 -f Tzz --step 1 -o x.doc", ".nc"),
        ("grid EGM96 -f Tzz --step 1 -o nowhere/x.nc", "cannot be written"),
        ("points EGM96 nothing.csv -f T", "nothing.csv"),
        ("points EGM96", "required"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    said = capsys.readouterr().err
    assert said.count("error") == 1 and words in said.splitlines()[-1]
    assert not list(tmp_path.iterdir())


def test_import_loads_no_qt():
    code = "import sys, gravapp, gravapp.cli; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_missing_qt_libraries_are_named(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_libraries, "_loads", lambda name: "cursor" not in name)
    assert main([]) == 2
    assert capsys.readouterr().err.endswith("apt-get install libxcb-cursor0\n")


def test_screenshot_on_real_x(tmp_path, unavailable):
    from PySide6.QtGui import QImage

    if not shutil.which("xvfb-run"):
        unavailable("Xvfb is not installed")
    command = ["xvfb-run", "-a", "-s", "-screen 0 1280x720x24", sys.executable, "-m", "gravapp"]
    shot = tmp_path / "shot.png"
    subprocess.run(
        [*command, "--screenshot", shot],
        env={**os.environ, "QT_QPA_PLATFORM": "xcb"},
        check=True,
        timeout=200,
    )
    image = QImage(str(shot))
    assert len({image.pixel(x, y) for x in range(500, 1000, 10) for y in range(250, 450, 10)}) > 300


@pytest.mark.parametrize("room", [100, 50_000])
@pytest.mark.parametrize("suffix", [".nc", ".tif", ".gdf", ".csv"])
def test_a_disk_that_fills_up_leaves_the_earlier_file(tmp_path, capsys, suffix, room):
    resource, path = pytest.importorskip("resource"), tmp_path / f"é{suffix}"
    command = ["grid", "EGM96", "-f", "T", "--step", "2", "-o", str(path)]
    assert main(command) == 0
    earlier, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        status = main(command)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 2 and "cannot be written" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == earlier
