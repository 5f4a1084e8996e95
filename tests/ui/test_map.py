"""The map and the controls beside it."""

import threading

import numpy as np
import pytest
from oracles import gfc_text
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from gravapp import Points, synthesize
from gravapp.drawing.maps.projections import PROJECTIONS
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.quantities import synthesis
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes.state import ModelSource


def test_it_opens_on_a_finished_geoid(user):
    statistics = user.picture.statistics
    # The Indian Ocean low, the New Guinea high, the offset, and the well-known RMS.
    assert statistics == pytest.approx((-107, 85.4, -0.58, 30.6), abs=1.5)
    assert statistics.mean == pytest.approx(-0.58, abs=0.05)
    assert all(word in user.picture.legend.subtitle for word in ("EGM96", "0–360", "WGS84", "tide free", "-0.53"))
    assert "degree 360" in user.sidebar.model.card.plain()


@pytest.mark.parametrize(
    ("projection", "region", "peak", "coast"),
    [
        *(
            (
                name,
                Region(-160, -151, 16, 23),
                (19.6, -155.5),
                (18.92, -155.68),
            )  # Hawaii, and its south point
            for name in ("equal_earth", "robinson", "plate_carree", "globe")
        ),
        ("north_polar", Region(-11, -5, 69.5, 72.5), (71.05, -8.3), (71.16, -7.98)),  # Jan Mayen
        ("south_polar", Region(-44, -31, -57, -52), (-54.4, -36.7), (-54.87, -36.08)),  # South Georgia
    ],
)
def test_an_island_lies_under_its_gravity_high(user, projection, region, peak, coast):
    user.set(
        field={"quantity": "gravity_anomaly"},
        map={"view": region, "projection": projection},
        style={"graticule": False},
    )
    picture = user.picture
    row, column = np.unravel_index(np.nanargmax(picture.values), picture.values.shape)
    lat, lon = picture.viewport.place_at(column + 0.5, row + 0.5)
    assert abs(lat - peak[0]) < 0.4
    assert abs(lon - peak[1]) * np.cos(np.radians(lat)) < 0.5
    shot = user.canvas.grab().toImage()
    cape = user.at(*coast)
    user.set(style={"coastlines": False})
    bare = user.canvas.grab().toImage()

    def inked(point):
        return any(
            shot.pixel(point + QPoint(i, j)) != bare.pixel(point + QPoint(i, j))
            for i in range(-4, 5)
            for j in range(-4, 5)
        )

    assert inked(cape)
    assert not inked(user.at(region.south + 0.5, (region.west + region.east) / 2))


@pytest.mark.parametrize("projection", PROJECTIONS)
def test_pixels_hold_the_value_of_their_place(user, egm96, projection):
    user.set(field={"quantity": "xi", "nmax": 40})
    user.choose(user.view.projection.choice, projection)
    picture = user.picture
    rows, columns = (index[::997] for index in np.nonzero(~np.isnan(picture.values)))
    lat, lon = picture.viewport.to_sphere(columns + 0.5, rows + 0.5)
    expected = (
        np.degrees(synthesize(egm96, "xi", Points.geodetic(lat, lon, 0), nmax=40, cut="ellipsoidal")["xi"]) * 3600
    )
    assert len(rows) > 100
    assert abs(picture.values[rows, columns] - expected).max() < 0.05
    if "polar" in projection:  # no wedge and no hole
        y, x = np.indices(picture.values.shape) - (np.array(picture.values.shape)[:, None, None] - 1) / 2
        assert np.isfinite(picture.values[np.hypot(x, y) < len(x) / 2 - 2]).all()


def test_search_picks_a_quantity(user):
    picker = user.sidebar.quantity
    user.type(picker.search, "tzz")
    assert user.picture.legend.unit == "E"
    assert "∂²T/∂z²" in user.view.caption.plain()
    user.type(picker.search, "free-air")
    assert user.state.field.quantity == "gravity_anomaly"
    picker.search.clear()
    user.click(picker.tree.viewport(), picker.tree.visualItemRect(picker.items["gravity"]).center())
    assert user.picture.statistics.mean == pytest.approx(979760, abs=30)


def test_wheel_zooms_about_the_cursor_and_brings_detail(user):
    spot = user.at(28, 87)
    before = user.picture
    held = user.canvas.placement().viewport.place_at(*user.canvas.placement().to_pixels(QPointF(spot)))
    user.wheel(spot, 9)
    assert user.picture.viewport.scale == pytest.approx(before.viewport.scale / 1.3**9)
    assert (user.at(*held) - spot).manhattanLength() <= 2
    assert user.picture.bounds.width < 50
    user.key(user.canvas, Qt.Key.Key_Home)
    assert user.state.map.view == WORLD


def test_typed_region_and_panning_cross_the_date_line(user):
    user.choose(user.view.projection.choice, "plate_carree")
    for side, text in (("west", "170"), ("east", "-170"), ("south", "30S"), ("north", "-10")):
        user.type(user.sidebar.region.limits[side], text)
    assert user.picture.bounds == Region(170, 190, -30, -10)
    assert np.isfinite(user.picture.values).all()
    assert abs(np.diff(user.picture.values))[:, len(user.picture.values) // 2 - 9 :][:, :18].max() < 0.3
    user.drag(user.at(-20, -175), user.at(-20, 175))
    assert user.state.map.view.lon == pytest.approx(-170, abs=0.1)


def test_rubber_band_and_presets(user):
    user.choose(user.view.projection.choice, "plate_carree")
    user.drag(user.at(50, -10), user.at(20, 40), Qt.KeyboardModifier.ShiftModifier)
    box = user.picture.bounds
    assert (box.west, box.east, box.south, box.north) == pytest.approx((-10, 40, 20, 50), abs=0.5)
    user.type(user.sidebar.region.search, "South polar cap")
    assert user.state.map.projection == "south_polar"
    assert user.picture.bounds.north == -60


def test_hover_and_probe(user, egm96):
    user.type(user.sidebar.band.height_entry, "2.5 km")
    user.qtbot.mouseMove(user.canvas, user.at(5, 78))
    assert "°E" in user.window.status.readout.text()
    assert "−10" in user.window.status.readout.text()
    user.click(user.canvas, user.at(28, 87))
    assert user.state.probe == pytest.approx((28, 87), abs=0.4)
    user.window.probe.tree.expandAll()
    user.settle()
    user.click(user.window.probe.copy_button)
    copied = dict(line.split("\t")[:2] for line in QApplication.clipboard().text().splitlines())
    assert user.window.probe.message.isHidden()
    with pytest.warns(UserWarning, match="water height"):
        expected = synthesize(egm96, FUNCTIONALS, Points.geodetic(*user.state.probe, 2500))
    for name, value in expected.items():
        assert float(copied[name]) == value / FUNCTIONALS[name].unit.in_si


def test_degrees_conventions_and_colours(user):
    slider = user.sidebar.band.slider
    rough = user.picture
    user.drag(
        QPoint(slider.width() - 6, slider.height() // 2),
        QPoint(slider.width() // 4, slider.height() // 2),
        widget=slider,
    )
    assert 5 < user.state.field.nmax < 40
    assert f"0–{user.state.field.nmax}" in user.picture.legend.subtitle
    assert user.picture.statistics.minimum > rough.statistics.minimum
    user.click(user.sidebar.conventions_fold)
    user.set(field={"quantity": "height_anomaly"})
    user.choose(user.sidebar.conventions.ellipsoid, "GRS80")
    before = user.picture.statistics.mean
    user.click(user.sidebar.conventions.zero_degree)
    assert user.picture.statistics.mean - before == pytest.approx(-0.93, abs=0.01)
    bar = user.canvas.placement().bar.toRect()
    (low, high) = user.picture.limits
    user.drag(QPoint(bar.right(), bar.center().y()), bar.center())
    assert user.picture.limits == pytest.approx((low, 0), abs=high / 50)
    assert user.view.lock.isChecked()
    user.choose(user.view.colours, "grey")
    assert np.ptp(user.picture.bare[200, 400, :3]) <= 1
    shaded = user.picture.bare
    user.command("Shading")
    assert (user.picture.bare != shaded).any()


def test_bad_input_leaves_the_map(user, tmp_path):
    before = user.picture
    panels = user.sidebar
    user.type(panels.band.height_entry, "high")
    user.type(panels.region.limits["south"], "95")
    (tmp_path / "bad.gfc").write_text("radius 1\ngravity_constant 1\nend_of_head\ngfc 0 0 <b>1</b> 0\n")
    user.command("Open model", tmp_path / "bad.gfc")
    assert "not a length" in panels.band.message.plain()
    assert "south limit" in panels.region.message.plain()
    assert "bad.gfc, line 4: '<b>1</b>'" in panels.model.message.plain()
    assert user.picture is before
    assert panels.model.choice.currentText() == "EGM96"


def test_dropping_a_model_of_mars(user, tmp_path, egm96):
    path = tmp_path / "mars.gfc"
    path.write_text(gfc_text(egm96, 8, earth_gravity_constant=4.28e13, radius=3396e3, modelname="Red"))
    user.drop(path)
    assert "Red" in user.picture.legend.subtitle
    assert "Mars ellipsoid" in user.picture.legend.subtitle
    assert len(user.picture.lines) == 1  # the graticule, and no coast
    user.choose(user.sidebar.model.choice, "EGM96")
    recent = user.window.commands["Open recent"].menu()
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    user.settle()
    assert user.workspace.model.name == "Red"


def test_save_as_png(user, tmp_path):
    user.command("Save figure", tmp_path / "map.png")
    image = QImage(str(tmp_path / "map.png"))
    assert image.width() > 900
    assert image.pixelColor(image.width() // 2 + 30, image.height() // 2 - 60).name() != "#ffffff"


def test_work_runs_off_the_gui_thread_and_can_be_cancelled(user, monkeypatch):
    threads = []
    evaluate = synthesis.evaluate

    def endless(request, run):
        threads.append(threading.current_thread())
        while request.names == ("Txyz",):
            run.report(0.5)
            threading.Event().wait(0.005)
        return evaluate(request, run)

    monkeypatch.setattr(synthesis, "evaluate", endless)
    before = user.picture
    user.workspace.edit(field={"quantity": "Txyz"})
    user.qtbot.waitUntil(user.window.status.cancel.isVisible)
    user.click(user.window.status.cancel)
    assert user.picture is before
    assert "Cancelled" in user.view.banner.plain()
    user.qtbot.mouseClick(user.view.retry, Qt.MouseButton.LeftButton)
    user.set(field={"quantity": "Txxz"})
    assert user.picture.legend.title.startswith("Txxz")
    assert threading.main_thread() not in threads


def test_a_slow_map_is_previewed_first(user):
    user.workspace.open_model(ModelSource("EGM2008"))
    user.settle()
    pages = []
    user.view.shown.connect(lambda: pages.append(user.page))
    user.set(field={"quantity": "Tzzz"})
    assert [page.is_preview for page in pages] == [True, False]
    assert "0–2190" in user.picture.legend.subtitle


def test_hundreds_of_frames_paint(user):
    first = user.canvas.grab().toImage()
    for _ in range(300):
        user.canvas.repaint()
    assert user.canvas.grab().toImage() == first
