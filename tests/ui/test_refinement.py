"""The window refines its page once the user pauses, and never at the cost of the next one."""

import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.io.grids.reading import read_grid
from gravapp.scenes import layers
from gravapp.ui.dialogs.grid_dialog import GridDialog

ALPS = Region(0, 20, 40, 50)
LONGER_THAN_THE_PAUSE_MS = 400


@pytest.fixture
def user(user):
    layers.surveys.clear()
    for tab in user.window.tabs.values():
        tab.refinement.is_enabled = True
    return user


@pytest.fixture
def endless_survey(monkeypatch):
    """Says when it has begun, and runs until it is cancelled."""
    has_begun = threading.Event()

    def survey(request, area, pixel_sets, run):
        has_begun.set()
        while True:
            run.check()
            threading.Event().wait(0.005)

    monkeypatch.setattr(layers, "survey", survey)
    return has_begun


def test_the_picture_comes_first_and_its_exact_extremes_after(user):
    exactness = []
    user.view.shown.connect(lambda: exactness.append(user.picture.is_exact))
    user.set(field={"quantity": "Tzz"})
    assert exactness == [False, True]
    assert user.picture.is_averaged
    assert "mean over its area" in user.view.caption.toolTip()


def test_it_waits_for_the_end_of_a_drag_and_of_playing(user):
    user.view.shown.disconnect(user.view.sweep._advance)  # it would end a playing that has no frames
    user.workspace.is_playing = True
    user.workspace.edit(map={"view": ALPS})
    user.qtbot.waitUntil(lambda: user.page.state.map.view == ALPS)
    user.qtbot.wait(LONGER_THAN_THE_PAUSE_MS)
    assert not user.view.refinement.channel.busy and not user.picture.is_exact
    on_caption = user.view.caption.mapTo(user.window, QPoint(5, 5))
    QTest.mousePress(user.window.windowHandle(), Qt.MouseButton.LeftButton, pos=on_caption)
    user.workspace.is_playing = False
    user.qtbot.wait(LONGER_THAN_THE_PAUSE_MS)
    assert not user.view.refinement.channel.busy and not user.picture.is_exact
    QTest.mouseRelease(user.window.windowHandle(), Qt.MouseButton.LeftButton, pos=on_caption)
    user.settle()
    assert user.picture.is_exact


def test_a_change_cancels_it_and_so_can_the_user(user, endless_survey, monkeypatch):
    user.workspace.edit(field={"nmax": 50})
    user.qtbot.waitUntil(endless_survey.is_set)
    endless_survey.clear()
    user.workspace.edit(map={"view": ALPS})
    user.qtbot.waitUntil(endless_survey.is_set)
    assert user.page.state.map.view == ALPS
    user.workspace.cancel()
    user.settle()
    assert "≈" in user.picture.summary()
    monkeypatch.undo()
    user.click(user.view.retry)
    assert user.picture.is_exact


def test_it_stops_with_its_tab_and_goes_on_when_that_returns(user, endless_survey, monkeypatch):
    user.workspace.edit(map={"view": ALPS})
    user.qtbot.waitUntil(endless_survey.is_set)
    user.set(tab="Spectrum")
    monkeypatch.undo()
    user.set(tab="Map")
    assert user.picture.is_exact


def test_a_failure_leaves_the_picture(user, monkeypatch):
    def survey(*_):
        raise InputError("too steep")

    monkeypatch.setattr(layers, "survey", survey)
    user.set(map={"view": ALPS})
    assert user.page.state.map.view == ALPS
    assert "The statistics stay approximate: too steep" in user.view.banner.plain()


def test_the_grid_dialog_saves_cell_means(user, tmp_path):
    user.set(map={"view": ALPS}, field={"nmax": 40})
    user.command("Save grid")
    dialog = user.dialog(GridDialog)
    dialog.step.setText("2")
    user.click(dialog.cell_means)
    assert "5 × 10 cells" in dialog.summary.plain()
    user.accept(dialog)
    user.pick_file(tmp_path / "means")
    assert read_grid(tmp_path / "means.nc", Run()).lats.tolist() == [41, 43, 45, 47, 49]
