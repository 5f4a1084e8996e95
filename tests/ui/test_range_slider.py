"""The slider with two handles."""

import pytest
from PySide6.QtCore import QPoint, Qt

from gravapp.ui.widgets import RangeSlider

WIDTH = 1015  # Fusion's handle is 15 pixels wide, so a step is a pixel


@pytest.mark.parametrize(
    ("before", "pressed_at", "released_at", "after"),
    [
        pytest.param((200, 600), 200, 100, (100, 600), id="the low handle"),
        pytest.param((200, 600), 603, 903, (200, 900), id="the high handle, held beside its middle"),
        pytest.param((200, 600), 200, 800, (600, 600), id="a handle stops at the other"),
        pytest.param((200, 600), 400, 450, (250, 650), id="the band"),
        pytest.param((200, 600), 400, 990, (600, 1000), id="the band keeps its width at the end"),
        pytest.param((200, 600), 50, 50, (50, 600), id="a click below"),
        pytest.param((200, 600), 800, 850, (200, 850), id="a press above"),
        pytest.param((0, 0), 0, 300, (0, 300), id="together at the low end"),
        pytest.param((1000, 1000), 1000, 300, (300, 1000), id="together at the high end"),
    ],
)
def test_dragging(qtbot, before, pressed_at, released_at, after):
    slider = RangeSlider(Qt.Orientation.Horizontal)
    qtbot.addWidget(slider)
    slider.setRange(0, 1000)
    slider.setValue(before)
    slider.resize(WIDTH, slider.sizeHint().height())
    slider.show()
    told = []
    slider.valueChanged.connect(told.append)
    qtbot.mousePress(slider, Qt.MouseButton.LeftButton, pos=QPoint(7 + pressed_at, 7))
    qtbot.mouseMove(slider, QPoint(7 + released_at, 7))
    qtbot.mouseRelease(slider, Qt.MouseButton.LeftButton)
    assert slider.value() == pytest.approx(after, abs=3)
    assert tuple(told[-1]) == slider.value()
