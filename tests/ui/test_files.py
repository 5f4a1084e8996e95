"""Opening, saving and copying from the window, and starting it."""

import csv
import os
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray
from oracles import gfc_text
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import gravapp
from gravapp.cli import main
from gravapp.drawing.figures import FigureOptions
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import Region
from gravapp.scenes.preferences import Preferences
from gravapp.scenes.state import ModelSource, ViewState
from gravapp.ui.dialogs.constants_dialog import ConstantsDialog
from gravapp.ui.dialogs.grid_dialog import GridDialog
from gravapp.ui.startup import start
from gravapp.ui.window import MainWindow

SAMPLES = Path(__file__).parent.parent / "samples"


def test_the_window_asks_for_missing_constants(user, tmp_path):
    (tmp_path / "nga.txt").write_text("2 0 -4.84165e-4 0\n2 1 0 0\n2 2 2.4e-6 -1.4e-6\n")
    user.window.opener.open(tmp_path / "nga.txt")
    user.settle()
    dialog = user.dialog(ConstantsDialog)
    user.accept(dialog)
    assert "not a number" in dialog.message.plain()
    user.choose(dialog.known, "EGM2008, EGM96")
    user.accept(dialog)
    assert user.workspace.model.radius == 6378136.3
    assert "C00 = 1 is assumed" in user.sidebar.model.card.plain()


def test_pasted_stations_are_previewed_mapped_and_saved(user, tmp_path, egm96):
    QApplication.clipboard().setText("A\t8,5\t47,25\n=B1\t-70\t-33,5\n")
    user.key(user.window, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    dialog = user.window.points
    assert "either fits" in dialog.message.plain()
    assert [choice.key() for choice in dialog.roles] == ["-", "lat", "lon"]
    user.choose(dialog.roles[1], "lon")
    assert not dialog.saver.isEnabled()
    user.choose(dialog.roles[2], "lat")
    user.choose(dialog.quantities.adder, "xi")
    column, row = user.picture.viewport.to_pixels(-33.5, -70)
    assert tuple(user.picture.image[int(row), int(column), :3]) == (255, 225, 0)
    user.click(dialog.saver)
    user.pick_file(tmp_path / "out.csv")
    header, *rows = csv.reader(line for line in (tmp_path / "out.csv").read_text().splitlines() if line[0] != "#")
    assert header[3:] == ["geoid [m]", "xi [arcsec]"]
    assert [row[:2] for row in rows] == [["A", "8,5"], ["'=B1", "-70"]]
    expected = gravapp.synthesize(egm96, "geoid", gravapp.Points.geodetic([47.25, -33.5], [8.5, -70], 0))["geoid"]
    assert [float(row[3]) for row in rows] == pytest.approx(expected)


def test_saving_a_grid_and_a_model(user, tmp_path, egm96):
    user.set(field={"quantity": "xi", "nmax": 40}, map={"view": Region(10, 20, 40, 45)})
    user.command("Save grid")
    dialog = user.dialog(GridDialog)
    dialog.step.setText("1e-9")
    assert "limit" in dialog.message.plain()
    dialog.step.setText("30m")
    assert "11 × 21" in dialog.summary.plain()
    user.accept(dialog)
    user.pick_file(tmp_path / "xi")
    with xarray.open_dataset(tmp_path / "xi.nc") as data:
        assert float(data.xi.sel(lat=42, lon=15)) == pytest.approx(user.value_at(42, 15), abs=0.02)
    user.command("Save model", tmp_path / "cut.gfc")
    assert (gravapp.load_model(tmp_path / "cut.gfc").c == egm96.c[:41, :41]).all()


@pytest.mark.parametrize("tab", ["Map", "Poles", "Checks", "Integrals", "Spectrum", "Legendre"])
def test_every_tab_saves_figures_and_a_table(user, tmp_path, egm96, tab):
    (tmp_path / "m.gfc").write_text(gfc_text(egm96, 12, modelname=r"$\bad{<b>&"))
    user.command("Open model", tmp_path / "m.gfc")
    user.set(tab=tab, integrals={"grid_step": 5.0})
    user.workspace.figure_options = FigureOptions(width=254.0, dpi=60.0)
    for suffix in ("png", "pdf", "svg"):
        user.command("Save figure", tmp_path / f"f.{suffix}")
    user.command("Save table", tmp_path / "t.csv")
    user.command("Copy figure")
    assert user.window.files.message.isHidden()
    assert QApplication.clipboard().image().width() == pytest.approx(600, abs=1)
    with Image.open(tmp_path / "f.png") as image:
        assert image.width == QApplication.clipboard().image().width()
        assert "tide system tide_free" in image.info["Description"]
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
    degrees = "2-9" if tab == "Integrals" else "0-12"  # as much as a 5° grid resolves well
    assert rf"$\bad{{<b>& · degrees {degrees} · GRS80" in "".join(
        ElementTree.parse(tmp_path / "f.svg").getroot().itertext()
    )
    lines = (tmp_path / "t.csv").read_text(encoding="utf-8").splitlines()
    assert "# ellipsoid: GRS80" in lines
    assert len([line for line in lines if line[0] != "#"]) > 1


@pytest.mark.parametrize(
    "changes",
    [
        {
            "field": {"quantity": "Txy", "frame": "enu", "nmin": 3, "height": 5e3, "smoothing": 1e5},
            "map": {"view": Region(170, -170, -5, 5)},
        },
        {
            "field": {
                "quantity": "T",
                "surface": "sphere",
                "zero_degree": True,
                "ellipsoid": gravapp.Ellipsoid(6.378e6, 0.003, 4e14, 7e-5),
            }
        },
        {
            "tab": "Poles",
            "field": {"quantity": "xi", "other": ModelSource("EGM2008-720"), "method": "pines"},
            "poles": {"shown": "south"},
        },
    ],
)
@pytest.mark.skipif(os.name == "nt", reason="the file name and the quoting are those of a POSIX shell")
def test_copied_python_and_commands_reproduce_the_result(user, tmp_path, monkeypatch, egm96, changes):
    path = tmp_path / 'it\'s a "model" $(x).gfc'
    path.write_text(gfc_text(egm96, 10))
    monkeypatch.chdir(tmp_path)
    user.set(field={"model": ModelSource(str(path), tide_system="zero_tide")})
    user.set(**changes)
    name = user.state.field.quantity
    user.workspace.figure_options = FigureOptions(dpi=50.0)
    scope = {}
    user.command("Copy as Python")
    exec(QApplication.clipboard().text(), scope)
    user.command("Copy as command")
    grid_command, map_command = QApplication.clipboard().text().splitlines()
    assert main(shlex.split(grid_command)[1:]) == 0
    assert main(shlex.split(map_command)[1:]) == 0
    with xarray.open_dataset(f"{name}.nc") as data:
        values = data[name].values
    assert np.allclose(
        values, scope["result"][name] / gravapp.engine.quantities.table.FUNCTIONALS[name].unit.in_si, rtol=1e-9
    )
    row = len(values) // 3
    column = values.shape[1] // 3
    assert values[row, column] == pytest.approx(
        user.value_at(scope["lats"][row], scope["lons"][column]), abs=0.02 * np.ptp(values)
    )


def test_copied_integral_commands(user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    user.set(
        tab="Integrals",
        integrals={"grid_step": 5.0, "exact_input": True, "corrections": True, "removed": (2, 4), "cap": 40.0},
        field={"height": 1e4},
    )
    user.command("Copy as command")
    assert [main(shlex.split(line)[1:]) for line in QApplication.clipboard().text().splitlines()] == [0, 0]
    with xarray.open_dataset("integral.nc") as data:
        assert np.allclose(data["T"].values, user.page.grid[1]["T"], atol=1e-7)


def test_a_session_restores_the_view_and_asks_for_a_moved_model(user, tmp_path, egm96):
    (tmp_path / "a.gfc").write_text(gfc_text(egm96, 9))
    user.command("Open model", tmp_path / "a.gfc")
    user.set(
        probe=(3.0, 4.0),
        field={"quantity": "eta"},
        map={"view": Camera(10, 20, 30), "limits": (-1.0, 2.0)},
        style={"contours": True},
    )
    saved = user.state
    image = user.picture.image
    user.command("Save session", tmp_path / "s.gravapp")
    user.workspace.restore(ViewState().edited(field={"model": ModelSource("EGM96")}))
    user.settle()
    user.workspace.models.forget(saved.field.model)
    shutil.move(tmp_path / "a.gfc", tmp_path / "b.gfc")
    user.command("Open session", tmp_path / "s.gravapp")
    user.pick_file(tmp_path / "b.gfc")
    assert user.state == saved.edited(field={"model": ModelSource(str(tmp_path / "b.gfc"))})
    assert (user.picture.image == image).all()


@pytest.mark.parametrize(
    ("settings", "quantity"),
    [
        (None, "Tzz"),
        ((SAMPLES / "settings-1.json").read_bytes(), "xi"),
        (b"\xff\x00{", "geoid"),
        (
            b'{"recent": 5, "theme": [], '
            b'"session": {"format": "gravapp session", "version": 1, "state": {"nmax": "x"}}}',
            "geoid",
        ),
        (
            b'{"session": {"format": "gravapp session", "version": 1, "state": {"model": {"name": "/gone.gfc"}}}}',
            "geoid",
        ),
    ],
    ids=["last state", "version 1", "garbage", "wrong types", "model gone"],
)
def test_start_up(user, settings, quantity):
    user.set(field={"quantity": "Tzz"})
    user.window.close()
    folder = user.window.preferences.folder
    if settings:
        (folder / "settings.json").write_bytes(settings)
    window = MainWindow(Preferences(folder))
    window.show()
    start(window, None)
    user.qtbot.waitUntil(lambda: window.current_tab.page is not None and window.is_settled, timeout=60_000)
    assert window.current_tab.page.state.field.quantity == quantity
    window.close()
    window.deleteLater()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"tab": "Integrals", "integrals": {"grid_step": 5.0, "removed": (2, 4)}},
            "degrees 2-9, 2-4 removed and restored",
        ),
        (
            {"tab": "Poles", "poles": {"sheet": 2}, "field": {"height": 250e3, "nmax": 20}},
            "height 250000 m · tide system",
        ),
        (
            {"tab": "Poles", "poles": {"cap": 2.0, "versus": "pines"}, "field": {"nmax": 20}},
            "cap 2 deg · minus method pines",
        ),
    ],
)
def test_a_figure_records_what_it_shows(user, tmp_path, changes, words):
    user.set(**changes)
    user.workspace.figure_options = FigureOptions(dpi=50.0)
    user.command("Save figure", tmp_path / "f.png")
    with Image.open(tmp_path / "f.png") as image:
        assert words in image.info["Description"]
