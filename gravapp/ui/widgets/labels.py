"""Text on the screen. It may come from a user's file, so it is never read as markup."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLabel

_ZERO_WIDTH_SPACE = "\u200b"
_LONG_WORD = re.compile(r"\S{28,}")


def as_tooltip(text: str) -> str:
    """Qt reads tooltips as HTML, so text from files is escaped."""
    markup = html.escape(text).replace("\n", "<br>")
    return f"<qt>{markup}</qt>"


def bold_font() -> QFont:
    font = QFont()
    font.setBold(True)
    return font


def heading(text: str) -> QLabel:
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText)
    label.setFont(bold_font())
    return label


class Text(QLabel):
    """Wrapped plain text, whatever it holds."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(1)
        self.setText(text)

    def setText(self, text: str) -> None:
        # Long paths and names get places to break.
        super().setText(_LONG_WORD.sub(lambda word: _ZERO_WIDTH_SPACE.join(word[0]), text))

    def plain(self) -> str:
        return self.text().replace(_ZERO_WIDTH_SPACE, "")
