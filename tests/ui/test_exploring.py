"""Profiles, sweeps, comparisons, and the tabs beyond the map."""

import numpy as np
import pyproj
import pytest
from PIL import Image
from PySide6.QtCore import QPointF, Qt

from gravapp import Points, spectrum, synthesize
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.scenes.state import ModelSource

CTRL = Qt.KeyboardModifier.ControlModifier
ALT = Qt.KeyboardModifier.AltModifier
SEASONAL = """earth_gravity_constant 3.986004415e14\nradius 6378136.3\nmodelname Seasons
tide_system zero_tide
end_of_head
gfc 0 0 1 0\ngfct 2 0 -4.8417e-4 0 20100101\ntrnd 2 0 1e-10 0\ngfc 2 1 0 0\ngfc 2 2 2.4e-6 -1.4e-6\n"""


def profile_curve(user):
    return user.view.profile.page.panels[0].curves[0]


def test_dragging_turns_the_globe(user):
    user.set(map={"projection": "globe", "view": Camera(0, 0, 180)})
    user.drag(user.at(0, 0), user.at(-10, -15))
    assert (user.state.map.view.lat, user.state.map.view.lon) == pytest.approx((10, 15), abs=0.8)
    assert user.picture.viewport.centre == (user.state.map.view.lat, user.state.map.view.lon)


def test_contours_lie_on_their_levels(user):
    user.set(field={"nmax": 20}, style={"graticule": False, "coastlines": False})
    user.key(user.window, Qt.Key.Key_L, CTRL)
    picture = user.picture
    assert len(picture.labels) > 5
    for label in picture.labels:
        assert picture.values[int(label.y), int(label.x)] == pytest.approx(float(label.text.replace("−", "-")), abs=1.5)


def test_arrows_point_down_the_geoid(user):
    user.set(
        field={"nmax": 30},
        map={"projection": "plate_carree", "view": Region(60, 110, -15, 15)},
        style={"graticule": False, "coastlines": False, "borders": False},
    )
    user.command("Deflection arrows")
    x, y = (axis.reshape(-1, 6)[:, :2] for axis in user.picture.lines[0][:2])
    down, right = (
        -slope[y.mean(axis=1).astype(int), x.mean(axis=1).astype(int)] for slope in np.gradient(user.picture.values)
    )
    turn = np.angle((np.diff(x)[:, 0] + 1j * np.diff(y)[:, 0]) / (right + 1j * down))
    assert np.median(abs(turn)) < 0.03
    assert "arcsec" in user.view.caption.plain()


def test_a_profile_over_the_pole(user, egm96):
    user.set(field={"quantity": "Tzz"})
    user.choose(user.view.projection.choice, "north_polar")
    user.drag(user.at(70, -90), user.at(75, 90), CTRL)
    lat1, lon1, lat2, lon2 = user.state.profile.line
    assert user.state.profile.line == pytest.approx((70, -90, 75, 90), abs=0.7)
    line = pyproj.Geod(a=egm96.radius, f=0).inv_intermediate(
        lon1, lat1, lon2, lat2, 801, initial_idx=0, terminus_idx=0, return_back_azimuth=True
    )
    assert max(line.lats) > 89.7
    assert profile_curve(user).x[-1] == pytest.approx(0.8 * line.del_s)
    assert np.allclose(
        profile_curve(user).y,
        synthesize(egm96, "Tzz", Points.geodetic(line.lats, line.lons, 0))["Tzz"] * 1e9,
        atol=1e-6,
    )
    user.drag(user.at(lat1, lon1), user.at(70, 0))
    assert user.state.profile.line[:2] == pytest.approx((70, 0), abs=1)
    assert user.state.profile.line[2:] == (lat2, lon2)


def test_vertical_profile_and_orbit(user, egm96, tmp_path):
    user.set(field={"quantity": "gravity_disturbance"})
    user.command("Vertical profile at the probe")
    assert "Click the map" in user.view.profile.grid.hint.plain()
    user.click(user.canvas, user.at(28, 87))
    expected = synthesize(egm96, "gravity_disturbance", Points.geodetic(*user.state.probe, profile_curve(user).x * 1e3))
    assert np.allclose(profile_curve(user).y, expected["gravity_disturbance"] * 1e5)
    assert profile_curve(user).x[-1] == 600
    user.choose(user.view.profile.kind, "orbit")
    user.type(user.view.profile.elements["inclination"], "51.6")
    user.click(user.view.profile.saver)
    user.pick_file(tmp_path / "orbit.csv")
    rows = [line for line in (tmp_path / "orbit.csv").read_text().splitlines() if line[0].isdigit()]
    _, lat, lon, radius, values = np.loadtxt(rows, delimiter=",").T
    assert lat.max() == pytest.approx(51.6, abs=0.01)
    assert radius.mean() - egm96.radius == pytest.approx(250e3, abs=100)
    assert np.allclose(
        values,
        synthesize(egm96, "gravity_disturbance", Points.spherical(lat, lon, radius))["gravity_disturbance"] * 1e5,
    )


def test_spectrum_matches_the_map_and_its_band_sets_the_degrees(user, shared):
    user.set(field={"quantity": "gravity_anomaly_sa", "surface": "sphere", "height": 100e3})
    user.open_tab("Spectrum")
    plot = user.view.grid.cells[0]

    def at(degree):
        box = plot.chart.getPlotItem().vb
        return plot.chart.mapFromScene(box.mapViewToScene(QPointF(degree, box.viewRect().center().y())))

    viewport = plot.chart.viewport()
    user.qtbot.mouseMove(viewport, at(360))
    user.qtbot.wait(30)
    user.drag(at(360), at(40), widget=viewport, pause=30)
    assert user.state.field.nmax == pytest.approx(40, abs=2)
    signal = user.page.panels[0].curves[0].y[: user.state.field.nmax + 1]
    user.view.add_model(shared / "models" / "EGM2008_120.gfc")
    user.settle()
    assert [curve.label for curve in user.page.panels[0].curves] == ["EGM96", "EGM2008", "its error", "Kaula's rule"]
    user.choose(user.view.kind, "cumulative")
    held, omitted = (curve.y for curve in user.page.panels[0].curves[:2])
    assert np.allclose(held**2 + omitted**2, held[-1] ** 2)
    user.choose(user.view.kind, "triangle")
    assert (user.page.panels[0].image[..., 3] > 0).sum() == 361 * 362 // 2 - 3
    user.open_tab("Map")
    assert user.picture.statistics.rms == pytest.approx(np.linalg.norm(signal), rel=2e-3)


def test_ellipsoidal_degrees_are_offered_where_they_differ(user):
    user.open_tab("Spectrum")
    user.choose(user.view.harmonics, "ellipsoidal")
    plot = user.page.panels[0]
    expected = spectrum(user.workspace.model, "geoid", harmonics="ellipsoidal")
    assert plot.title.endswith("on the ellipsoid")
    assert plot.curves[0].y == pytest.approx(expected.signal[:361])
    assert user.view.harmonics.isVisible()
    user.choose(user.view.kind, "triangle")
    assert not user.view.harmonics.isVisible()
    user.choose(user.view.kind, "degree")
    user.workspace.open_model(ModelSource("POINT-MASS"))
    user.settle()
    assert not user.view.harmonics.isVisible()
    assert user.page.panels[0].title.endswith("on the model's sphere")


def test_comparing_models(user):
    panel = user.sidebar.compare
    user.click(user.sidebar.compare_fold)
    user.choose(panel.other, ModelSource("EGM96"))
    assert user.picture.statistics == (0, 0, 0, 0)
    user.choose(panel.other, ModelSource("EGM2008-720"))
    rough = user.picture.statistics.rms
    user.type(panel.smoothing, "500 km")
    assert 0.4 < rough < 0.7
    assert user.picture.statistics.rms < rough / 3
    assert "Gaussian 500 km" in user.picture.legend.subtitle
    user.choose(panel.mode, True)
    user.wheel(user.at(0, 30), 5)
    left, right = user.page.panels
    assert left.viewport == right.viewport
    assert left.limits == right.limits
    assert "EGM2008" in right.legend.title
    user.choose(panel.other, ModelSource("GRGM1200A-300"))
    user.choose(panel.mode, False)
    assert "one body" in user.sidebar.model.message.plain()
    assert len(user.page.panels) == 2


def test_epoch_minus_epoch_as_water_and_its_sweep(user, tmp_path):
    (tmp_path / "s.gfc").write_text(SEASONAL)
    user.command("Open model", tmp_path / "s.gfc")
    assert "2010-01-01" in user.sidebar.model.message.plain()
    user.click(user.sidebar.compare_fold)
    user.choose(user.sidebar.compare.other, user.sidebar.compare.other.keys[1])
    user.type(user.sidebar.model.epoch, "2012-01-01")
    user.set(field={"quantity": "water_height"})
    assert user.picture.statistics.rms == pytest.approx(2e-10 * 6378136.3 * 5495 / 3000 * 5 / 0.6975, rel=2e-3)
    user.command("Sweep")
    user.choose(user.view.sweep.kind, "epoch")
    user.click(user.view.sweep.player)
    assert user.state.field.model.epoch == "2012-01-01"
    assert user.state.field.other.epoch == "2010-01-01"


def test_a_sweep_keeps_its_colours_and_saves_a_gif(user, tmp_path):
    sweep = user.view.sweep
    seen = []
    user.command("Sweep")
    user.type(sweep.end, "6")
    user.view.shown.connect(lambda: seen.append((user.page.state.field.nmax, user.picture.limits)))
    user.click(sweep.player)
    assert [degree for degree, _ in seen] == [2, 3, 4, 5, 6]
    assert len({limits for _, limits in seen}) == 1
    user.click(sweep.saver)
    user.pick_file(tmp_path / "sweep.gif")
    with Image.open(tmp_path / "sweep.gif") as gif:
        assert gif.n_frames == 5
    user.choose(sweep.kind, "height")
    user.click(sweep.player)
    assert "does not depend on height" in sweep.message.plain()
    user.set(field={"quantity": "Tzz"})
    assert [state.field.height for state in sweep.states()][::59] == [0, 400e3]


def test_tensor_sheet_of_a_region(user):
    user.type(user.sidebar.region.search, "Alps")
    user.command("All 6 gradients")
    xx, _, _, yy, _, zz = (panel.values for panel in user.page.panels)
    assert np.nanmax(abs(xx + yy + zz)) < 1e-9 < 10 < np.nanmax(zz)
    assert user.view.table.cells.rowCount() == 6


def test_legendre_tab(user):
    user.open_tab("Legendre")
    user.type(user.view.degree, "2")
    user.type(user.view.order, "1")
    globe, function, derivatives, _ = user.page.panels
    lat = np.radians(function.curves[0].x)
    assert np.allclose(function.curves[0].y, 15**0.5 / 2 * np.sin(2 * lat))
    assert np.allclose(derivatives.curves[2].y, -(15**0.5) / 2 * np.cos(2 * lat))
    assert user.value_at(45, 60, globe) == pytest.approx(15**0.5 / 4, abs=0.03)
    assert "suffice" in user.page.caption
    user.set(legendre={"degree": 2190, "order": 800})
    assert "From 66" in user.page.caption


def test_back_forward_and_presentation(user):
    first = user.state
    user.set(field={"quantity": "xi"})
    user.workspace.open_model(ModelSource("POINT-MASS"))
    user.settle()
    last = user.state
    for _ in range(2):
        user.key(user.window, Qt.Key.Key_Left, ALT)
    assert user.state == first
    assert user.workspace.model.name == "EGM96"
    for _ in range(2):
        user.key(user.window, Qt.Key.Key_Right, ALT)
    assert user.state == last
    assert not user.window.commands["Forward"].isEnabled()
    size = user.canvas.fontMetrics().height()
    user.key(user.window, Qt.Key.Key_F5)
    assert user.canvas.fontMetrics().height() > 1.3 * size
    assert user.sidebar.isHidden()
    user.key(user.window, Qt.Key.Key_Escape)
    assert user.canvas.fontMetrics().height() == size


def test_integrals_tab(user, tmp_path):
    def share():
        return user.page.table.rows[3][4] / user.page.table.rows[2][4]

    user.set(integrals={"grid_step": 3.0})
    user.open_tab("Integrals")
    view = user.view
    for name in view.formula.keys:
        user.choose(view.formula, name)
        assert share() < 2e-3, name
    user.choose(view.formula, "stokes")
    exact = share()
    user.choose(view.input, "exact")
    uncorrected = share()
    user.click(view.corrections)
    assert exact < share() < uncorrected / 10
    user.click(view.innermost)
    assert share() > 0.01
    user.click(view.innermost)
    user.type(user.sidebar.region.search, "Africa")
    user.click(view.region)
    user.type(view.cap, "8")
    user.type(view.removed, "2/30")
    assert "Hatched" in user.page.caption
    assert share() < 0.03
    assert len(user.page.panels[1].lines[-1].x) > 100
    user.wheel(user.at(0, 20), 2)
    assert len({panel.viewport for panel in user.page.panels if hasattr(panel, "viewport")}) == 1

    lat, lon = np.mgrid[40:50.1:0.5, 100:112.1:0.5]
    np.savetxt(tmp_path / "mine.xyz", np.column_stack([lon.ravel(), lat.ravel(), lat.ravel()]))
    user.set(integrals={"cap": 2.0, "removed": None, "corrections": False}, map={"view": WORLD})
    user.choose(view.input, "browse")
    user.pick_file(tmp_path / "mine.xyz")
    assert "has no unit" in view.banner.plain()
    user.choose(view.unit, "mGal")
    assert user.state.map.view == Region(100, 112, 40, 50)
    assert user.value_at(44, 105, user.page.panels[0]) == pytest.approx(44, abs=0.1)
    user.command("Save grid", tmp_path / "result.nc")
    assert (tmp_path / "result.nc").exists()


def test_a_projected_lesson_gives_its_room_to_the_picture(user):
    window = user.window
    user.command("Presentation mode")
    assert user.view.toolbar.isVisible()
    assert window.status.currentMessage()
    assert not window.status.readout.text()
    user.command("Lunar mascons")
    assert not user.view.toolbar.isVisible()
    assert user.view.grid.height() > 0.7 * window.height()
    user.command("Side panel")
    assert user.view.toolbar.isVisible()
    assert user.view.caption.height() > 20
    assert window.tab_widget.tabBar().isVisible()
