"""Controls that call back on the user's action only, never when they are told what to show."""

from collections.abc import Callable, Mapping
from typing import Generic, Self, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFocusEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QSpinBox,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QTreeWidget,
)

from .message import Message

Key = TypeVar("Key")


class Choice(QComboBox, Generic[Key]):
    """A list of titles, each of which stands for a key."""

    def __init__(self, options: Mapping[Key, str], tip: str, chosen: Callable[[Key], object]) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.keys: list[Key] = []
        self.set_options(options)
        self.activated.connect(lambda index: chosen(self.keys[index]))

    def set_options(self, options: Mapping[Key, str]) -> None:
        listed = [(key, self.itemText(index)) for index, key in enumerate(self.keys)]
        if list(options.items()) != listed:
            self.keys = list(options)
            self.clear()
            self.addItems(list(options.values()))

    def set_item_tip(self, key: Key, tip: str) -> None:
        self.setItemData(self.keys.index(key), tip, Qt.ItemDataRole.ToolTipRole)

    def show_key(self, key: Key | None) -> None:
        """A key that is not listed shows the placeholder."""
        self.setCurrentIndex(self.keys.index(key) if key in self.keys else -1)

    def key(self) -> Key:
        return self.keys[self.currentIndex()]

    def shrinkable(self, characters: int = 8) -> Self:
        """Lets it become narrower than its longest title."""
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        return self

    def paintEvent(self, event: QPaintEvent) -> None:
        """A title that does not fit ends in an ellipsis. Qt would cut it through a letter."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        combo_box = QStyle.ComplexControl.CC_ComboBox
        room = self.style().subControlRect(combo_box, option, QStyle.SubControl.SC_ComboBoxEditField, self).width()
        if self.fontMetrics().horizontalAdvance(self.currentText()) <= room:
            super().paintEvent(event)
            return
        option.currentText = self.fontMetrics().elidedText(self.currentText(), Qt.TextElideMode.ElideRight, room)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(combo_box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the panel must not change a setting on the way."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class Entry(QLineEdit):
    """Typed text that is applied on Enter or on leaving, and is not overwritten while it is being typed."""

    left = Signal()  # it has lost the focus, and its text has been applied

    def __init__(self, tip: str, entered: Callable[[str], object], message: Message) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self._entered = entered
        self._message = message
        self._shown = ""
        self.editingFinished.connect(self._apply)

    def _apply(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._message.guard(lambda: self._entered(self.text()))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()

    def show_text(self, text: str) -> None:
        """Refused text stays beside its message, until there is a new value to show."""
        is_new = text != self._shown
        self._shown = text
        if self.isModified():
            return
        if is_new:
            self._message.say("")
        if self._message.isHidden():
            self._replace_text(text)

    def _replace_text(self, text: str) -> None:
        """Tab selects all of it, and what is typed next must still replace it."""
        was_selected = self.hasSelectedText() and self.selectedText() == self.text()
        if text != self.text():
            self.setText(text)
        if not self.hasFocus():
            self.setCursorPosition(0)
        elif was_selected:
            self.selectAll()


def button(title: str, tip: str, pressed: Callable[[], object] | None = None) -> QPushButton:
    push_button = QPushButton(title)
    push_button.setToolTip(tip)
    push_button.setAutoDefault(False)
    if pressed is not None:
        push_button.clicked.connect(lambda: pressed())  # without Qt's `checked` argument
    return push_button


def spin_box(tip: str, changed: Callable[[int], object], maximum: int = 0) -> QSpinBox:
    box = QSpinBox(maximum=maximum)
    box.setKeyboardTracking(False)
    box.setToolTip(tip)
    box.valueChanged.connect(changed)
    return box


def show_number(box: QSpinBox, value: int, maximum: int) -> None:
    """A box that already holds the value is left alone, since it may be being typed in."""
    if box.value() != value or box.maximum() != maximum:
        with QSignalBlocker(box):
            box.setMaximum(maximum)
            box.setValue(value)


def grouped_list(columns: int, indentation: int) -> QTreeWidget:
    tree = QTreeWidget(columnCount=columns)
    tree.setHeaderHidden(True)
    tree.setIndentation(indentation)
    tree.setUniformRowHeights(True)
    return tree
