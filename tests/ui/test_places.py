"""The search box, the names on the map, and overlays, in the window."""

import json

import pytest
from PySide6.QtCore import Qt

from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.state import ModelSource

SURVEY = {
    "type": "Feature",
    "properties": {"name": "<i>Survey</i>"},
    "geometry": {"type": "LineString", "coordinates": [[-40, 10], [-20, 10]]},
}


@pytest.fixture
def box(user):
    user.set(field={"nmax": 20})
    return user.sidebar.region.search


def type_into(user, box, text):
    box.start()
    user.qtbot.keyClicks(box, text)
    user.settle()


def test_hits_are_listed_while_typing_and_chosen_with_keys_or_the_mouse(user, box):
    type_into(user, box, "paris")
    assert box.hit_list.isVisible()
    assert user.state.map.view == WORLD
    user.key(box.hit_list, Qt.Key.Key_Down)
    user.key(box.hit_list, Qt.Key.Key_Return)
    assert user.state.probe == pytest.approx((33.66, -95.56), abs=0.01)  # in Texas
    assert not box.hit_list.isVisible()

    type_into(user, box, "fij")
    first_row = box.hit_list.visualRect(box.hit_list.model().index(0, 0))
    user.click(box.hit_list.viewport(), first_row.center())
    assert box.text() == "Fiji"
    assert "Suva" in [name.text for name in user.picture.geography.names]
    user.command("Back")
    assert box.text() == ""


def test_enter_does_not_wait_for_the_list(user, box):
    user.type(box, "iceland")
    assert user.picture.viewport.shows(64.1, -21.9)
    assert not user.picture.viewport.shows(60, 5)
    assert box.selectedText() == "Iceland"


@pytest.mark.parametrize(("text", "remark"), [("qqqq", "No such place"), ("95, 10", "beyond the pole")])
def test_a_miss_is_explained_in_the_list_and_changes_nothing(user, box, text, remark):
    state = user.state
    user.type(box, text)
    assert remark in box.hit_list.model().index(0, 0).data(Qt.ItemDataRole.UserRole)
    user.key(box.hit_list, Qt.Key.Key_Return)
    user.key(box.hit_list, Qt.Key.Key_Escape)
    assert (user.state, box.text(), box.hit_list.isVisible()) == (state, "", False)


def test_the_box_follows_the_models_body(user, box):
    user.workspace.open_model(ModelSource("GMM-3"))
    user.settle()
    user.click(box)
    assert "Tharsis" in [hit.name for hit in box.hits]
    user.type(box, "olympus")
    assert "Olympus Mons" in [name.text for name in user.picture.geography.names]


def test_names_and_the_scale_bar_are_painted_where_they_were_laid_out(user, box):
    user.type(box, "switzerland")
    geography = user.picture.geography
    layout = user.canvas.placement()
    lettered = user.canvas.grab().toImage()
    user.set(style={"names": False, "scale_bar": False})
    bare = user.canvas.grab().toImage()
    for name in (*geography.names, geography.scale_bar.caption):
        _, row = name.box.centre
        points = [layout.to_widget(column, row).toPoint() for column in range(int(name.box.left), int(name.box.right))]
        changed = [point for point in points if lettered.pixel(point) != bare.pixel(point)]
        assert len(changed) > len(points) / 2, name.text


def test_a_dropped_line_is_overlaid_until_it_is_removed(user, box, tmp_path):
    path = tmp_path / "R&D.json"
    path.write_text(json.dumps(SURVEY))
    user.drop(path)
    assert user.state.map.points is None
    assert [name.text for name in user.picture.geography.names] == ["<i>Survey</i>"]
    user.command("Add GeoJSON", path)
    assert user.state.style.outlines == (str(path),)

    menu = user.window.commands["Overlays"].menu()
    for _ in range(2):
        menu.aboutToShow.emit()
    assert [entry.text() for entry in menu.actions()[1:]] == ["Remove R&&D.json"]
    menu.actions()[1].trigger()
    user.settle()
    assert user.picture.geography.names == ()


def test_a_faulty_overlay_is_reported_and_the_map_stays(user, box, tmp_path):
    path = tmp_path / "survey.geojson"
    path.write_text(json.dumps(SURVEY)[:-9])
    user.drop(path)
    assert "survey.geojson, line 1: the JSON is damaged" in user.window.files.message.plain()
    assert user.state.style.outlines == ()

    path.write_text(json.dumps(SURVEY))
    user.drop(path)
    path.unlink()
    user.type(box, "Africa")
    assert "survey.geojson: cannot be read" in user.view.banner.plain()
    assert user.picture.viewport.shows(0, 20)
