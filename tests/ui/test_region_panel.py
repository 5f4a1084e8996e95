"""Typing a region's limits, and the messages beside them."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel, QWidget

from gravapp.engine.geodesy.region import Region

ALPS = Region(4, 18, 42, 50)


def positions(user):
    """Of everything in the sidebar and of the map."""
    widgets = [user.canvas, *user.sidebar.findChildren(QWidget)]
    return [widget.mapTo(user.window, QPoint()) for widget in widgets if QWidget.isVisible(widget)]


def shown_label(user, words):
    on_screen = filter(QWidget.isVisible, user.window.findChildren(QLabel))
    return next((label for label in on_screen if words in label.text()), None)


def test_a_half_typed_region_is_no_error(user):
    user.set(map={"view": ALPS})
    panel = user.sidebar.region
    for side, text in (("west", "18"), ("south", "60"), ("east", "40"), ("north", "70")):
        assert user.state.map.view == ALPS
        user.type(panel.limits[side], text)
        user.set(style={"shading": not user.state.style.shading})  # a new picture does not wipe what was typed
        assert panel.message.isHidden()
    assert user.state.map.view == Region(18, 40, 60, 70)


def test_a_real_conflict_is_shown_below_the_limits_and_moves_nothing(user):
    user.set(map={"view": ALPS})
    panel = user.sidebar.region
    before = positions(user)
    user.type(panel.limits["south"], "60")
    user.type(panel.limits["north"], "55")
    assert positions(user) == before
    label = shown_label(user, "must be below the north")
    below_limits = panel.limits["north"].mapTo(user.window, panel.limits["north"].rect().bottomLeft())
    assert 0 < label.y() - below_limits.y() < 8
    assert user.window.rect().contains(label.geometry())
    user.type(panel.limits["north"], "65")
    assert user.state.map.view == Region(4, 18, 60, 65)
    assert shown_label(user, "must be below the north") is None


def test_leaving_a_half_typed_region_tells_why_it_is_not_shown(user):
    user.set(map={"view": ALPS})
    user.window.activateWindow()
    panel = user.sidebar.region
    user.type(panel.limits["south"], "60")
    panel.limits["north"].setFocus()
    assert panel.message.isHidden()
    user.canvas.setFocus()
    user.click(shown_label(user, "must be below the north"))
    assert panel.message.isHidden()
    user.key(user.canvas, Qt.Key.Key_Home)
    assert panel.limits["south"].text() == "-90"


def test_a_floating_message_hides_with_its_tab(user):
    user.type(user.view.low_limit, "low")
    assert shown_label(user, "'low'")
    user.open_tab("Poles")
    assert shown_label(user, "'low'") is None


def test_tab_leads_from_limit_to_limit_and_typing_replaces_each(user):
    user.set(field={"nmax": 10}, map={"view": ALPS})
    user.window.activateWindow()
    user.sidebar.region.limits["west"].setFocus(Qt.FocusReason.TabFocusReason)
    for text in ("6", "12", "44", "48"):
        entry = user.window.focusWidget()
        user.qtbot.keyClicks(entry, text)
        user.key(entry, Qt.Key.Key_Tab)  # a new map arrives before the next key
    assert user.state.map.view == Region(6, 12, 44, 48)
