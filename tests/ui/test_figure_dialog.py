"""Saving and copying figures from the window."""

import io
import shlex
import threading

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from gravapp.cli import main
from gravapp.drawing.figures import FigureOptions
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.scenes import saving
from gravapp.ui.dialogs.figure_dialog import FigureDialog
from gravapp.ui.file_actions.copying import figure_source


@pytest.fixture
def dialog(user):
    user.set(field={"nmax": 20})
    user.command("Save figure")
    return user.dialog(FigureDialog)


def wait_for(user, dialog):
    user.qtbot.waitUntil(lambda: dialog.is_settled, timeout=60_000)


def test_the_preview_is_the_figure_that_is_saved(user, dialog, tmp_path, monkeypatch):
    threads = []
    write_figure = saving.write_figure

    def watched(*arguments):
        threads.append(threading.current_thread())
        return write_figure(*arguments)

    monkeypatch.setattr(saving, "write_figure", watched)
    assert dialog.summary.plain().startswith("180 × ")
    user.choose(dialog.preset, "column")
    assert (dialog.width_box.value(), dialog.type_box.value()) == (85, 7)
    dialog.dpi_box.setValue(120)
    user.qtbot.keyClicks(dialog.title, "$5 <b>")
    wait_for(user, dialog)
    assert dialog.preset.currentIndex() == -1
    preview = dialog.preview.image
    summary = dialog.summary.plain()
    user.accept(dialog)
    user.pick_file(tmp_path / "f.png")
    with Image.open(tmp_path / "f.png") as image:
        assert image.width == int(85 / 25.4 * 120)
        assert image.info["dpi"] == pytest.approx((120, 120), abs=0.1)
        assert f"{image.width} × {image.height} pixels" in summary
        assert (preview.width(), preview.height()) == image.size
    assert threads and threading.main_thread() not in threads

    user.command("Copy figure")
    assert QApplication.clipboard().image().width() == preview.width()
    user.command("Save figure")
    assert user.dialog(FigureDialog).options() == FigureOptions(width=85, dpi=120, type_size=7)  # but not the title


def test_an_impossible_size_is_explained_in_place_and_cannot_be_saved(user, dialog):
    before = dialog.width_box.mapToGlobal(dialog.width_box.rect().center()), dialog.buttons.pos()
    dialog.type_box.setValue(60)
    wait_for(user, dialog)
    assert "needs a width of 292 mm" in dialog.message.plain()
    assert (dialog.width_box.mapToGlobal(dialog.width_box.rect().center()), dialog.buttons.pos()) == before
    user.accept(dialog)
    assert dialog.isVisible()
    user.key(dialog, Qt.Key.Key_Escape)
    assert user.workspace.figure_options == FigureOptions()


def test_a_cancelled_figure_leaves_the_old_file(user, dialog, tmp_path, monkeypatch):
    is_writing = threading.Event()
    may_finish = threading.Event()
    write_figure = saving.write_figure

    def held_up(*arguments):
        is_writing.set()
        may_finish.wait(60)
        return write_figure(*arguments)

    folder = tmp_path / "figures"
    folder.mkdir()
    (folder / "f.pdf").write_text("old")
    monkeypatch.setattr(saving, "write_figure", held_up)
    monkeypatch.setattr(user.window.files, "ask_to_save", lambda *words, chosen: chosen(folder / "f.pdf"))
    dialog.dpi_box.setValue(50)
    dialog.buttons.accepted.emit()
    user.qtbot.waitUntil(is_writing.is_set, timeout=60_000)
    user.workspace.cancel()
    may_finish.set()
    user.qtbot.waitUntil(lambda: len(list(folder.iterdir())) == 1, timeout=60_000)
    assert (folder / "f.pdf").read_text() == "old"


@pytest.mark.parametrize(
    "changes",
    [
        {
            "field": {"quantity": "gravity_anomaly", "nmax": 30, "surface": "terrain"},
            "map": {"view": Region(70, 100, 20, 40), "limits": (-40.0, 20.0), "arrows": True},
            "style": {"colours": "roma", "scale": "stepped", "contours": True, "names": False},
        },
        {"field": {"nmax": 30}, "map": {"projection": "robinson", "view": Camera(-20, 130, 50), "meridian": 100.0}},
        {"tab": "Map", "field": {"quantity": "Tzz", "nmax": 10, "surface": "sphere"}, "map": {"sheet": 2}},
    ],
    ids=["a region", "a free view", "a sheet"],
)
def test_the_copied_command_draws_the_windows_figure(user, tmp_path, monkeypatch, changes):
    monkeypatch.chdir(tmp_path)
    user.set(**changes)
    user.workspace.figure_options = FigureOptions(width=120.0, dpi=70.0, type_size=7.0)
    user.command("Save figure", tmp_path / "window.png")
    user.command("Copy as command")
    *words, output = shlex.split(QApplication.clipboard().text().splitlines()[-1])
    assert words[:2] == ["gravapp", "map"] and output.endswith(".pdf")
    assert main([*words[1:], "command.png"]) == 0
    with Image.open("window.png") as from_window, Image.open("command.png") as from_command:
        assert np.array_equal(from_window, from_command)
        assert from_window.info == from_command.info


def test_the_copied_script_draws_the_map_and_the_profile(user):
    user.set(
        field={"nmax": 10},
        map={"view": Region(70, 100, 20, 40), "limits": (-60.0, -20.0)},
        profile={"kind": "line", "line": (25.0, 75.0, 35.0, 95.0)},
    )
    user.workspace.figure_options = FigureOptions(width=100.0, dpi=50.0, notes=False)
    user.command("Copy as Python")
    variables = {}
    exec(QApplication.clipboard().text(), variables)
    _, bar = variables["figure"].axes
    assert bar.get_xticklabels()[0].get_text() == "−60"
    assert variables["figure"].get_figwidth() * 25.4 == pytest.approx(100)
    assert variables["figure_2"].axes[0].lines[0].get_ydata() == pytest.approx(variables["profile"]["geoid"])


def test_a_saved_map_shows_the_profiles_line_and_its_ends(user):
    def printed():
        return figure_source(user.view).printed(FigureOptions(dpi=50), Run(), is_thorough=False)

    user.set(field={"nmax": 10}, profile={"kind": "line", "line": (0, -60, 0, 30)})
    figure = printed()
    (picture,) = figure.page.panels
    line = picture.lines[-1]
    lat, lon = picture.viewport.to_sphere(line.x, line.y)
    assert (np.nanmin(lon), np.nanmax(lon), np.nanmax(abs(lat))) == pytest.approx((-60, 30, 0), abs=1e-6)
    (refined,) = figure.page.refined(Run()).panels
    assert refined.is_exact and [name.text for name in refined.geography.names] == ["A", "B"]
    drawing = io.BytesIO()
    figure.write(drawing, "svg")
    assert b">A</text>" in drawing.getvalue() and b">B</text>" in drawing.getvalue()

    user.set(profile={"kind": None})
    assert not printed().page.panels[0].geography.names
