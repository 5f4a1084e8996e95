"""Small panels, the colour bar, and the side panel on each tab."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from gravapp import Grid, synthesize
from gravapp.engine.geodesy.region import Region


def test_a_double_click_enlarges_a_map_and_does_not_probe(user):
    user.set(tab="Poles", field={"nmax": 30}, poles={"sheet": 2, "shown": "north"})
    small = user.page.panels[4]
    user.double_click(user.view.canvases()[4])
    (canvas,) = user.view.canvases()
    assert canvas.picture.legend.title == small.legend.title
    assert canvas.picture.viewport.width > 1.5 * small.viewport.width
    assert user.state.probe is None
    user.double_click(canvas)
    assert len(user.view.canvases()) == 6
    assert user.state.probe is None
    user.click(user.canvas, user.at(87, 20))
    assert user.state.probe == pytest.approx((87, 20), abs=2)


def test_a_plot_enlarges_too_until_esc_or_another_page(user):
    user.open_tab("Legendre")
    title = user.page.panels[2].title
    for leave in (lambda: user.command("Cancel work"), lambda: user.click(user.view.grid.show_all)):
        user.double_click(user.view.grid.cells[2].chart.viewport())
        assert [cell.plot.title for cell in user.view.grid.cells] == [title]
        leave()
        assert len(user.view.grid.cells) == 4
        assert not user.view.grid.show_all.isVisible()
    user.double_click(user.view.grid.cells[2].heading)
    user.set(tab="Poles", field={"nmax": 10})
    assert len(user.view.grid.cells) == 2


def test_the_bar_ends_in_a_point_only_where_it_clips(user):
    user.set(field={"nmax": 20}, map={"limits": (-50.0, 200.0)})
    layout = user.canvas.placement()
    image = user.canvas.grab().toImage()
    beyond = 0.35 * layout.point_length
    left = image.pixelColor(QPointF(layout.bar.left() - beyond, layout.bar.center().y()).toPoint())
    right = image.pixelColor(QPointF(layout.bar.right() + beyond, layout.bar.center().y()).toPoint())
    assert left.getRgb()[:3] == tuple(user.picture.scale.colours[0].astype(int))
    assert right == image.pixelColor(0, 0)
    user.choose(user.view.scale, "stepped")
    assert len(user.picture.scale.colours) == 13  # steps of 20 m, from −60 to 200


def test_integrals_show_the_degrees_that_they_use_and_leave_the_maps_alone(user):
    band = user.sidebar.band
    user.set(tab="Integrals", integrals={"grid_step": 3.0})
    assert (band.low.value(), band.high.value()) == (2, 15)
    assert "from degree 2 to 15" in user.page.caption
    assert "3° serves degrees to 15" in band.reason.plain()
    assert not user.sidebar.quantity.isVisible()
    user.type(band.low, "5")
    assert "from degree 5 to 15" in user.page.caption
    user.open_tab("Map")
    assert (band.low.value(), band.high.value()) == (5, 360)
    user.open_tab("Legendre")
    assert not any(part.isVisible() for part in (user.sidebar.region, band.high, user.sidebar.conventions_fold))


def test_the_statistics_of_integrals_are_of_the_area_shown(user, egm96):
    user.set(tab="Integrals", integrals={"grid_step": 3.0}, map={"view": Region(59, 91, -16, 16)})
    lats = np.arange(-15, 16, 3)
    grid = Grid.spherical(lats, np.arange(60, 91, 3), egm96.radius)
    anomalies = synthesize(egm96, "gravity_anomaly_sa", grid, nmin=2, nmax=15)["gravity_anomaly_sa"] * 1e5
    mean = np.average(anomalies.mean(axis=1), weights=np.cos(np.radians(lats)))
    assert user.page.table.rows[0][1:4] == pytest.approx((anomalies.min(), anomalies.max(), mean))
    assert user.canvas.placement().has_coordinates
    user.set(map={"view": Region(60.5, 61.5, 0.5, 1.5)})
    assert user.page.table.title == "No node lies in view"


def test_the_probe_has_the_pickers_titles(user):
    for name in ("xi", "gravity_anomaly_sa", "T"):
        assert user.window.probe.items[name].text(0) == user.sidebar.quantity.items[name].text(0)
    assert user.window.probe.items["T_rphi"].text(0) == "∂²T/∂r∂φ"
