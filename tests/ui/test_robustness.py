"""Failures, and what every control must offer."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QMessageBox,
    QSpinBox,
    QTabBar,
    QWidget,
)

from gravapp.engine.quantities import synthesis
from gravapp.scenes import saving
from gravapp.scenes.state import PointSource


def test_running_out_of_memory_or_disk_leaves_the_app_usable(user, monkeypatch, tmp_path):
    def raising(error):
        def fail(*arguments, **options):
            raise error

        return fail

    before = user.picture
    with monkeypatch.context() as patch:
        patch.setattr(synthesis, "evaluate", raising(MemoryError()))
        user.set(field={"quantity": "Tzz"})
    assert "Out of memory" in user.view.banner.plain()
    assert user.picture is before
    user.set(field={"quantity": "xi"})
    monkeypatch.setattr(saving, "write_figure", raising(OSError(28, "No space left on device")))
    user.command("Save figure", tmp_path / "f.png")
    assert "No space left" in user.window.files.message.plain()
    assert user.view.banner.isHidden()


def test_an_unexpected_error_is_logged_and_can_be_copied(user, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(synthesis, "evaluate", lambda *arguments: 1 / 0)
        user.set(field={"quantity": "Tzz"})
    user.crashes.clear()
    box = user.dialog(QMessageBox)
    user.click(next(button for button in box.buttons() if button.text() == "Copy details"))
    log = (user.window.preferences.folder / "errors.log").read_text(encoding="utf-8")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert QApplication.clipboard().text() in log
    user.set(field={"quantity": "xi"})
    assert user.picture.legend.unit == "arcsec"


def test_about_names_versions_and_data(user):
    user.command("About gravapp")
    assert all(word in user.dialog(QMessageBox).text() for word in ("numba 0.", "Natural Earth", "NGA", "Han and Wahr"))
    assert not user.window.windowIcon().isNull()


@pytest.mark.parametrize("tab", ["Map", "Poles", "Checks", "Integrals", "Spectrum", "Legendre", "Series", "Compare"])
def test_controls_have_tooltips_take_focus_and_fit(user, tab):
    user.sidebar.compare_fold.click()
    user.sidebar.conventions_fold.click()
    user.window.map.sweep.show()
    if tab == "Series":
        user.set(series={"files": ("EIGEN-6S",), "corners": ((0, 0), (0, 9), (9, 0))})
    if tab == "Compare":
        user.window.compare.open_source(PointSource("pasted table", "lat,lon,Txx,Tyy,Tzz\n1,2,3,1,-1\n40,50,2,1,-1"))
    user.set(tab=tab, probe=(1.0, 2.0), field={"nmax": 10}, profile={"kind": "orbit"}, integrals={"grid_step": 5.0})
    assert user.window.size().toTuple() == (1280, 720)
    parts_of_others = QComboBox | QSpinBox | QLineEdit | QAbstractItemView | QTabBar
    for control in user.window.centralWidget().findChildren(QWidget):
        is_control = isinstance(control, QAbstractButton | parts_of_others) and not isinstance(
            control, QHeaderView | QTabBar
        )
        if is_control and control.isVisible() and not isinstance(control.parent(), parts_of_others):
            assert control.toolTip(), control
            assert control.focusPolicy() & Qt.FocusPolicy.TabFocus, control
            if isinstance(control, QAbstractButton):
                assert control.width() >= min(
                    control.sizeHint().width(), control.fontMetrics().horizontalAdvance(control.text()) + 8
                ), control.text()
