"""A slider with two handles.

superqt has one, but importing it makes PySide build every class that Qt has, which adds a quarter to the time in
which the window starts.
"""

from enum import Enum, auto

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QStyle, QStyleOptionSlider, QWidget

_SLIDER = QStyle.ComplexControl.CC_Slider
_GROOVE = QStyle.SubControl.SC_SliderGroove
_HANDLE = QStyle.SubControl.SC_SliderHandle
_PREFERRED_WIDTH = 84


class _Grip(Enum):
    LOW = auto()
    HIGH = auto()
    BAND = auto()  # between the handles, which moves both
    EITHER = auto()  # where the handles cover each other, the way that the mouse goes decides


class RangeSlider(QWidget):
    """Its methods are named as QSlider's, with a pair for the value. It takes the mouse alone."""

    valueChanged = Signal(tuple)

    def __init__(self, orientation: Qt.Orientation = Qt.Orientation.Horizontal) -> None:
        super().__init__()
        if orientation != Qt.Orientation.Horizontal:
            raise ValueError("a range slider is horizontal")
        self._minimum = 0
        self._maximum = 99
        self._value = (0, 99)
        self._grip: _Grip | None = None
        self._value_at_press = self._value
        self._x_at_press = 0.0
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def setRange(self, minimum: int, maximum: int) -> None:
        self._minimum = minimum
        self._maximum = maximum
        self.setValue(self._value)
        self.update()

    def isSliderDown(self) -> bool:
        return self._grip is not None

    def value(self) -> tuple[int, int]:
        return self._value

    def setValue(self, value: tuple[int, int]) -> None:
        low, high = sorted(min(max(end, self._minimum), self._maximum) for end in value)
        if (low, high) != self._value:
            self._value = (low, high)
            self.update()
            self.valueChanged.emit(self._value)

    def sizeHint(self) -> QSize:
        option = self._option(self._minimum)
        thickness = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderThickness, option, self)
        contents = QSize(_PREFERRED_WIDTH, thickness)
        return self.style().sizeFromContents(QStyle.ContentsType.CT_Slider, option, contents, self)

    def _option(self, position: int, part: QStyle.SubControl = _HANDLE) -> QStyleOptionSlider:
        """For the style to draw a plain slider whose one handle is there."""
        option = QStyleOptionSlider()
        option.initFrom(self)
        option.state |= QStyle.StateFlag.State_Horizontal
        option.orientation = Qt.Orientation.Horizontal
        option.direction = Qt.LayoutDirection.LeftToRight
        option.minimum = self._minimum
        option.maximum = self._maximum
        option.sliderPosition = position
        option.sliderValue = position
        option.subControls = part
        return option

    def _handle(self, position: int) -> QRect:
        return self.style().subControlRect(_SLIDER, self._option(position), _HANDLE, self)

    def _steps_per_pixel(self) -> float:
        travel = self._handle(self._maximum).left() - self._handle(self._minimum).left()
        return (self._maximum - self._minimum) / max(travel, 1)

    def paintEvent(self, event: QPaintEvent) -> None:
        low, high = self._value
        style = self.style()
        with QPainter(self) as painter:
            # The style fills a groove up to its handle, so each stretch is cut from a groove of its own.
            low_x = self._handle(low).center().x()
            painter.setClipRect(0, 0, low_x, self.height())
            style.drawComplexControl(_SLIDER, self._option(self._minimum, _GROOVE), painter, self)
            painter.setClipRect(low_x, 0, self.width(), self.height())
            style.drawComplexControl(_SLIDER, self._option(high, _GROOVE), painter, self)
            painter.setClipping(False)
            for position in (low, high):
                style.drawComplexControl(_SLIDER, self._option(position), painter, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            event.ignore()
            return
        x = event.position().x()
        low, high = self._value
        low_handle = self._handle(low)
        high_handle = self._handle(high)
        is_on_low = low_handle.left() <= x <= low_handle.right() + 1
        is_on_high = high_handle.left() <= x <= high_handle.right() + 1
        under_mouse = self._minimum + round((x - self._handle(self._minimum).center().x()) * self._steps_per_pixel())
        if is_on_low and is_on_high:
            self._grip = _Grip.EITHER
        elif is_on_low:
            self._grip = _Grip.LOW
        elif is_on_high:
            self._grip = _Grip.HIGH
        elif x < low_handle.left():
            self._grip = _Grip.LOW
            self.setValue((under_mouse, high))
        elif x > high_handle.right():
            self._grip = _Grip.HIGH
            self.setValue((low, under_mouse))
        else:
            self._grip = _Grip.BAND
        self._value_at_press = self._value
        self._x_at_press = x

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        low, high = self._value_at_press
        shift = round((event.position().x() - self._x_at_press) * self._steps_per_pixel())
        if self._grip is _Grip.EITHER and shift:
            self._grip = _Grip.LOW if shift < 0 else _Grip.HIGH
        if self._grip is _Grip.LOW:
            self.setValue((min(low + shift, high), high))
        elif self._grip is _Grip.HIGH:
            self.setValue((low, max(high + shift, low)))
        elif self._grip is _Grip.BAND:
            shift = min(max(shift, self._minimum - low), self._maximum - high)
            self.setValue((low + shift, high + shift))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None
