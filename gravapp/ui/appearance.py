"""Light and dark colours, and the large type of presentation mode."""

from functools import cache
from typing import NamedTuple

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from gravapp.scenes.preferences import Theme

THEMES: dict[Theme, str] = {"system": "System colours", "light": "Light", "dark": "Dark"}


class _Colours(NamedTuple):
    button: str
    window: str
    paper: str
    ink: str
    link: str


_COLOURS: dict[Theme, _Colours] = {
    "light": _Colours(button="#efefef", window="#efefef", paper="#ffffff", ink="#000000", link="#0b57d0"),
    "dark": _Colours(button="#3a3d41", window="#2d2f33", paper="#1c1d20", ink="#e8e8e8", link="#8ab4f8"),
}
_FAINT_INK = "#8a8a8a"
_ACCENT = "#2f7fc1"
_PRESENTATION_SCALE = 1.45


def _palette(colours: _Colours) -> QPalette:
    roles = QPalette.ColorRole
    colour_of_role = {
        roles.Base: colours.paper,
        roles.ToolTipBase: colours.paper,
        roles.Text: colours.ink,
        roles.WindowText: colours.ink,
        roles.ButtonText: colours.ink,
        roles.ToolTipText: colours.ink,
        roles.Link: colours.link,
        roles.LinkVisited: colours.link,
        roles.PlaceholderText: _FAINT_INK,
        roles.Highlight: _ACCENT,
        roles.Accent: _ACCENT,
        roles.HighlightedText: "#ffffff",
    }
    palette = QPalette(QColor(colours.button), QColor(colours.window))
    for role, colour in colour_of_role.items():
        palette.setColor(role, QColor(colour))
    for role in (roles.Text, roles.WindowText, roles.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(_FAINT_INK))
    return palette


def use_theme(theme: Theme) -> None:
    if theme == "system":
        palette = QPalette()
        palette.setResolveMask(0)  # sets no colour of its own, so all of the system's come back
    else:
        palette = _palette(_COLOURS[theme])
    QApplication.setPalette(palette)


@cache
def _usual_font() -> QFont:
    """The application's font as it was before the first enlargement."""
    return QApplication.font()


def use_large_type(large: bool) -> None:
    font = QFont(_usual_font())
    if large:
        font.setPointSizeF(font.pointSizeF() * _PRESENTATION_SCALE)
    QApplication.setFont(font)
