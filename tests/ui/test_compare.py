"""The Compare tab, worked as a user would."""

import shlex

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

import gravapp
from gravapp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RNG = np.random.default_rng(0)
LAT = RNG.uniform(-89, 89, 50).round(3)
LON = RNG.uniform(-180, 180, 50).round(3)
HEIGHT = RNG.uniform(0, 2000, 50).round(0)


def is_listed(user):
    return user.window.tab_widget.isTabVisible(list(user.window.tabs).index("Compare"))


def test_a_difference_is_explained_applied_copied_and_saved(user, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    model = gravapp.load_model("EGM96", tide_system="mean_tide")
    values = gravapp.synthesize(model, "xi", gravapp.Points.geodetic(LAT, LON), nmax=30)["xi"]
    np.savetxt("theirs.txt", np.column_stack([LAT, LON, HEIGHT, -1e6 * values]), "%.6f", header="lat lon h xi[µrad]")
    tab = user.window.compare
    assert not is_listed(user)
    user.command("Open values to compare", tmp_path / "theirs.txt")
    assert (is_listed(user), user.state.field.quantity) == (True, "xi")
    assert [panel.legend.title for panel in user.page.panels[:3]] == ["Theirs", "Ours", "Theirs − ours"]
    assert not tab.applier.isVisible()
    assert not tab.column.isVisible()

    user.click(tab.explain)
    assert "the mean-tide system, degrees up to 30" in tab.caption.plain()
    user.click(tab.applier)
    assert (user.state.field.nmax, user.state.field.model.tide_system) == (30, "mean_tide")
    assert user.sidebar.band.cut.isVisible()
    assert not user.sidebar.band.cut.isChecked()
    assert not user.sidebar.region.isVisible()
    assert tab.caption.plain().startswith("Their values agree to their digits as they are")
    assert not tab.applier.isVisible()
    user.set(style={"graticule": False})  # draws the histogram again, over its own tiny range
    assert tab.grid.cells[-1].chart.getAxis("bottom").autoSIPrefixScale == 1

    user.command("Copy as Python")
    variables = {}
    exec(QApplication.clipboard().text(), variables)
    assert variables["comparison"].statistics.rms < 1e-12
    user.command("Copy as command")
    assert main(shlex.split(QApplication.clipboard().text())[1:-2]) == 0
    assert capsys.readouterr().out.count("agree to their digits as they are") == 2

    user.click(tab.reporter)
    user.pick_file(tmp_path / "report.html")
    assert "agree to their digits" in (tmp_path / "report.html").read_text(encoding="utf-8")
    user.choose(tab.file, "close")
    assert (is_listed(user), user.state.tab) == (False, "Map")


def test_pasted_observations_are_fitted_and_rank_models(user):
    truth = gravapp.load_model("EGM2008-720")
    values = gravapp.synthesize(truth, "geoid", gravapp.Points.geodetic(LAT, LON))["geoid"] + 0.5
    rows = [f"{lat}\t{lon}\t{value:.2f}\t1" for lat, lon, value in zip(LAT, LON, values, strict=True)]
    QApplication.clipboard().setText("\n".join(["lat\tlon\tobserved\t<b>weight", *rows]))
    user.command("Paste points")
    user.click(user.window.points.comparer)
    tab = user.window.compare
    assert (tab.column.currentText(), tab.column.count()) == ("observed", 2)
    user.choose(tab.fit, "bias")
    user.choose(tab.ranker, "EGM2008-720")
    best, second = user.page.table.rows
    assert (best[0], second[0]) == ("1. EGM2008-720", "2. EGM96")
    assert best[-1] < 0.004
    user.choose(tab.view, "degrees")
    assert [curve.x[-1] for curve in user.page.panels[0].curves] == [360, 720]


def test_a_table_that_is_not_understood_asks_for_its_columns(user, tmp_path):
    np.savetxt(tmp_path / "t.txt", np.column_stack([1000 + HEIGHT / 7, LAT, LON]))
    user.command("Open values to compare", tmp_path / "t.txt")
    tab = user.window.compare
    assert "Under Reading" in tab.banner.plain()
    user.type(tab.reading.roles, "-,lat,lon")
    assert user.page.table.rows[0][:2] == ("theirs", "50")
