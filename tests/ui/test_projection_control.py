"""Choosing the projection and its central meridian."""

import pytest
from PySide6.QtCore import Qt

from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import WORLD


def test_the_control_says_what_was_chosen_for_a_region(user):
    choice = user.view.projection.choice
    assert choice.currentText() == "Auto: Equal Earth"
    for region, title in (("Europe", "Conic"), ("South polar cap", "South polar")):
        user.type(user.sidebar.region.search, region)
        assert choice.currentText() == f"Auto: {title}"
        assert title.lower() in user.picture.viewport.projection.title.lower()
    user.choose(choice, "mollweide")
    assert user.state.map.view == WORLD


def test_a_typed_meridian_centres_the_world_until_it_is_cleared(user):
    entry = user.view.projection.meridian
    user.type(entry, "210")
    assert entry.text() == "150°W"
    assert user.picture.viewport.central_meridian == -150
    user.type(entry, "north")
    assert "'north'" in user.view.message.plain()
    user.type(entry, " ")
    assert user.view.message.isHidden()
    assert user.picture.viewport.central_meridian == 0


def test_a_typed_meridian_turns_the_globe(user):
    user.set(map={"projection": "globe", "view": Camera(10, 20, 180)})
    user.type(user.view.projection.meridian, "100E")
    assert user.picture.viewport.centre == (10, 100)
    assert user.state.map.meridian is None


def test_a_drag_holds_its_place_while_the_projection_changes(user):
    user.type(user.sidebar.region.search, "Europe")
    end = user.at(45, 30)
    user.drag(user.at(60, 0), end)
    assert user.picture.viewport.projection.name == "stereographic"
    assert (user.at(60, 0) - end).manhattanLength() <= 4
    user.key(user.canvas, Qt.Key.Key_Home)
    assert user.picture.viewport.centre == pytest.approx((0, 0))
