"""What is on the screen must be true: the colour bar, the words beside the values, and what the mouse does."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtWidgets import QMenu

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.state import ModelSource
from gravapp.ui.appearance import use_theme
from gravapp.ui.dialogs.constants_dialog import ConstantsDialog
from gravapp.ui.dialogs.grid_dialog import GridDialog


def test_the_colour_bar_gives_the_value_of_a_colour_on_the_map(user):
    user.set(field={"nmax": 10}, style={"shading": False, "coastlines": False, "graticule": False})
    screen = user.canvas.grab().toImage()
    bar = user.canvas.placement().bar
    low, high = user.picture.limits
    for place in ((5, 78), (55, -25), (25, -120)):  # the Indian Ocean low, the Atlantic high, the low off California
        share = (user.value_at(*place) - low) / (high - low)
        on_bar = QPoint(int(bar.left() + np.clip(share, 0.005, 0.995) * bar.width()), int(bar.center().y()))
        assert screen.pixelColor(user.at(*place)).getRgb() == pytest.approx(screen.pixelColor(on_bar).getRgb(), abs=8)


def test_the_probe_says_what_its_present_values_are_of(user):
    probe = user.window.probe
    user.set(probe=(10.0, 20.0))
    assert probe.context.plain() == "Geodetic latitude · on WGS84 · EGM96 · degrees 0–360 · axes nwu"
    gravity_on_ground = float(probe.items["gravity"].text(1))
    user.set(field={"height": 1000.0, "nmax": 20, "frame": "enu"})
    assert (
        probe.context.plain()
        == "Geodetic latitude · 1 km above WGS84 · EGM96 · degrees 0–20, ellipsoidal cut · axes enu"
    )
    free_air_change = -308.6  # mGal in a kilometre; the cut changes a little more
    assert float(probe.items["gravity"].text(1)) - gravity_on_ground == pytest.approx(free_air_change, abs=40)
    user.type(probe.place, "33.5S; 70W")
    assert user.state.probe == (-33.5, -70)
    user.type(probe.place, "120, 30")
    assert "latitude comes first" in probe.message.plain()


def test_a_right_drag_frames_and_a_double_click_frees_the_colours(user):
    user.set(field={"nmax": 10}, map={"projection": "plate_carree", "limits": (-5.0, 5.0)})
    user.qtbot.mouseDClick(user.canvas, Qt.MouseButton.LeftButton, pos=user.canvas.placement().bar.center().toPoint())
    assert user.state.map.limits is None
    assert user.state.map.view == WORLD
    end = user.at(-30, 60)
    user.qtbot.mousePress(user.canvas, Qt.MouseButton.RightButton, pos=user.at(10, 0))
    user.qtbot.mouseMove(user.canvas, end)
    user.qtbot.mouseRelease(user.canvas, Qt.MouseButton.RightButton, pos=end)
    box = user.state.map.view
    assert (box.west, box.east, box.south, box.north) == pytest.approx((0, 60, -30, 10), abs=0.5)


def test_constants_given_for_the_second_model_leave_the_first_alone(user, tmp_path):
    path = tmp_path / "nga.txt"
    path.write_text("2 0 -4.84165e-4 0\n2 1 0 0\n2 2 2.4e-6 -1.4e-6\n")
    user.set(field={"other": ModelSource(str(path)), "side_by_side": True})
    dialog = user.dialog(ConstantsDialog)
    dialog.entries["gm"].setText("3.986e14")
    dialog.entries["radius"].setText("6378 km")
    user.accept(dialog)
    assert user.state.field.model == ModelSource("EGM96")
    assert user.state.field.other == ModelSource(str(path), gm=3.986e14, radius=6378e3)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_links_to_the_extremes_stand_out_from_the_paper(user, theme):
    def luminance(role):
        linear = np.array(user.canvas.palette().color(role).getRgbF()[:3]) ** 2.2
        return linear @ (0.2126, 0.7152, 0.0722)

    use_theme(theme)
    user.settle()
    darker, lighter = sorted(map(luminance, (QPalette.ColorRole.Link, QPalette.ColorRole.Base)))
    assert (lighter + 0.05) / (darker + 0.05) > 4.5  # WCAG's least contrast for text


def test_the_panel_says_that_the_geoid_ignores_height_and_moves_nothing(user):
    band = user.sidebar.band
    user.set(field={"nmax": 10})
    assert "ignores height" in band.height_remark.text()
    place = band.height_entry.mapTo(user.window, QPoint())
    user.set(field={"quantity": "height_anomaly"})
    assert band.height_remark.text() == ""
    assert band.height_entry.mapTo(user.window, QPoint()) == place


def test_the_terrains_labels_keep_apart_in_a_low_profile(user):
    user.set(field={"nmax": 10}, profile={"kind": "line", "line": (20, 80, 35, 90)})
    (plot,) = user.view.profile.grid.cells
    axis = plot.chart.getAxis("right")
    plot.chart.setFixedHeight(110)
    user.settle()
    image = QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        _, _, labels = axis.generateDrawSpecs(painter)
    assert len(labels) > 1
    assert np.diff(sorted(box.center().y() for box, _, _ in labels)).min() > 0.8 * plot.fontMetrics().height()


@pytest.mark.parametrize(
    ("probe", "changes", "is_painted_at_once"),
    [
        (None, {"map": {"view": Camera(5, 20, 180)}}, False),
        (None, {"map": {"view": Camera(0, 0, 120)}}, True),
        ((0, 0), {"map": {"view": Camera(5, 20, 180)}}, True),
        (None, {"probe": (0, 0)}, True),
    ],
)
def test_a_globe_waits_for_its_picture_only_while_it_turns_bare(user, monkeypatch, probe, changes, is_painted_at_once):
    user.set(field={"nmax": 10}, map={"projection": "globe", "view": Camera(0, 0, 180)}, probe=probe)
    updates = []
    monkeypatch.setattr(user.canvas, "update", lambda: updates.append(user.picture))
    user.workspace.edit(**changes)
    assert bool(updates) == is_painted_at_once
    user.settle()


def test_a_dialog_grows_to_show_its_whole_message(user):
    user.command("Save grid")
    dialog = user.dialog(GridDialog)
    dialog.region.setText("not a region, and long enough to take the message over several lines")
    user.settle()
    assert dialog.message.height() >= dialog.message.heightForWidth(dialog.message.width())
    dialog.reject()


def test_no_two_entries_of_a_menu_share_their_letter(user):
    for menu in user.window.menuBar().findChildren(QMenu):
        letters = [action.text().partition("&")[2][:1].lower() for action in menu.actions() if "&" in action.text()]
        assert len(set(letters)) == len(letters), menu.title()
