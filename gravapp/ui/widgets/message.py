"""Errors and warnings beside their cause."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from gravapp.engine.errors import InputError

from .labels import Text

_ERROR_COLOURS = "color: #8a1111; background: #fde8e8"
_WARNING_COLOURS = "color: #5c4300; background: #fff4d1"
_SHAPE = "border-radius: 4px; padding: 5px"
_GAP = 3  # logical pixels
_NARROWEST = 200
_PADDING = 30  # of both sides together, with some to spare
_SHIFTS = (QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide)


class Message(Text):
    """An error or a warning beside its cause, hidden while there is none.

    It marks a place in a layout, but takes no room there: it floats over what follows, so that nothing moves under
    the cursor, and a click dismisses it. Two kinds do take room, since they must cover nothing: a warning that cannot
    be dismissed, and a message in a dialog, whose buttons follow it.
    """

    def __init__(self, dismissible: bool = False) -> None:
        super().__init__()
        self._dismissible = dismissible
        self._bubble: _Bubble | None = None
        if dismissible:
            self.setToolTip("Click to dismiss")
        self.hide()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if self._dismissible and not self.hasSelectedText():
            self.say("")

    def say(self, text: str, is_error: bool = True) -> None:
        colours = _ERROR_COLOURS if is_error else _WARNING_COLOURS
        self.setText(text)
        floats = bool(text) and (is_error or self._dismissible) and self._can_float()
        if floats:
            self._bubble = self._bubble or _Bubble(self)
            self._bubble.say(text, colours)
        elif self._bubble is not None:
            self._bubble.close_for_good()
            self._bubble = None
        if text:
            self.setStyleSheet(f"QLabel {{ {colours}; {_SHAPE} }}")
        self.setVisible(bool(text) and not floats)

    def guard(self, action: Callable[[], object]) -> bool:
        """Run `action`, and show its InputError if it raises one. True if it did not."""
        try:
            action()
        except InputError as error:
            self.say(str(error))
            return False
        self.say("")
        return True

    def isHidden(self) -> bool:
        """Of the message, whether it floats or not."""
        return self._bubble is None and super().isHidden()

    def isVisible(self) -> bool:
        return super().isVisible() if self._bubble is None else self._bubble.isVisible()

    def _can_float(self) -> bool:
        return _slot_of(self) is not None and not isinstance(self.window(), QDialog)


class _Bubble(Text):
    """A message's text, over the window. It follows the message's place as that moves, hides and shows."""

    def __init__(self, message: Message) -> None:
        super().__init__()
        self._message = message
        self._followed = list(_ancestors(message))
        self._cause_x = 0  # in the message's parent
        self.setParent(message.window())
        self.setToolTip("Click to dismiss")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        message.destroyed.connect(self.deleteLater)
        for widget in self._followed:
            widget.installEventFilter(self)

    def say(self, text: str, colours: str) -> None:
        self.setStyleSheet(f"QLabel {{ {colours}; {_SHAPE}; border: 1px solid rgba(0, 0, 0, 70) }}")
        self.setText(text)
        home = self._followed[0]
        cause = self.window().focusWidget()
        if cause is not None and home.isAncestorOf(cause):
            self._cause_x = cause.mapTo(home, QPoint()).x()
        self._follow()

    def close_for_good(self) -> None:
        for widget in self._followed:
            widget.removeEventFilter(self)
        self.hide()
        self.deleteLater()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _SHIFTS:
            self._follow()
        return False

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if not self.hasSelectedText():
            self._message.say("")

    def _follow(self) -> None:
        home = self._followed[0]
        window = self._followed[-1]
        slot = _slot_of(self._message)
        if slot is None or not home.isVisibleTo(window):
            self.hide()
            return
        one_line = self.fontMetrics().horizontalAdvance(self.plain()) + _PADDING
        width = min(max(slot.width(), _NARROWEST), max(one_line, _NARROWEST), window.width())
        height = self.heightForWidth(width)
        start = max(min(self._cause_x, slot.right() + 1 - width), slot.left())
        corner = home.mapTo(window, QPoint(start, slot.bottom() + _GAP))
        if corner.y() + height > window.height():  # it goes above its cause instead
            corner.setY(min(home.mapTo(window, slot.topLeft()).y() - _GAP, window.height()) - height)
        left = min(corner.x(), window.width() - width)
        self.setGeometry(max(left, 0), max(corner.y(), 0), width, height)
        self.show()
        self.raise_()


def _ancestors(widget: QWidget) -> Iterator[QWidget]:
    """From its parent up to its window."""
    while not widget.isWindow() and (parent := widget.parentWidget()) is not None:
        widget = parent
        yield widget


def _slot_of(message: QWidget) -> QRect | None:
    """The row above the message, as wide as their layout. None if it is in no layout."""
    parent = message.parentWidget()
    top_layout = None if parent is None else parent.layout()
    if top_layout is None:
        return None
    for layout in [top_layout, *top_layout.findChildren(QLayout)]:
        index = layout.indexOf(message)
        if index >= 0:
            whole = layout.contentsRect()
            items = (layout.itemAt(earlier) for earlier in range(index))
            boxes = [item.geometry() for item in items if item is not None and not item.isEmpty()]
            above = boxes[-1] if boxes else QRect(whole.topLeft(), whole.topLeft())
            return QRect(whole.left(), above.top(), whole.width(), above.height())
    return None
