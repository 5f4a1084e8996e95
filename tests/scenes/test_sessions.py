import json
import re
import shutil
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gravapp import Ellipsoid, InputError
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.orbits import Orbit
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.scenes import sessions
from gravapp.scenes.page import Scene
from gravapp.scenes.preferences import Preferences
from gravapp.scenes.recent_models import RecentModels
from gravapp.scenes.state import LegendreState, ModelSource, PointSource, ViewState, change_at
from gravapp.scenes.tabs import map as map_scene

SAMPLES = Path(__file__).parent.parent / "samples"
SAMPLE_1 = json.loads((SAMPLES / "session-1.gravapp").read_text())["state"]
# The first release wrote this with its defaults in every field but two.
DEFAULTS_1 = json.loads((SAMPLES / "settings-1.json").read_text())["session"]["state"]
DEFAULTS_1["quantity"] = "geoid"
DEFAULTS_1["model"]["name"] = "EGM2008-720"

# Each field of version 1: where it is now, and its value in the sample sessions.
SAMPLE = {
    "model": ("field.model", ModelSource("models/a.gfc", "2010-06-01", 3.986e14, 6378000.0, "zero_tide")),
    "other": ("field.other", ModelSource("EGM96")),
    "side_by_side": ("field.side_by_side", True),
    "tab": ("tab", "Poles"),
    "quantity": ("field.quantity", "Txy"),
    "nmin": ("field.nmin", 3),
    "nmax": ("field.nmax", 90),
    "height": ("field.height", 250e3),
    "on_sphere": ("field.surface", "sphere"),
    "ellipsoid": ("field.ellipsoid", Ellipsoid(6378000.0, 0.003, 3.986e14, 7e-5)),
    "zero_degree": ("field.zero_degree", True),
    "frame": ("field.frame", "ecef"),
    "method": ("field.method", "nonsingular"),
    "recursion": ("field.recursion", "belikov"),
    "smoothing": ("field.smoothing", 300e3),
    "taper": ("field.taper", 60),
    "projection": ("map.projection", "globe"),
    "view": ("map.view", Camera(10, 20, 30, 40)),
    "colours": ("style.colours", "roma"),
    "limits": ("map.limits", (-1, 2)),
    "shading": ("style.shading", False),
    "coastlines": ("style.coastlines", False),
    "graticule": ("style.graticule", False),
    "contours": ("style.contours", True),
    "arrows": ("map.arrows", True),
    "map_sheet": ("map.sheet", 2),
    "probe": ("probe", (28, 87)),
    "points": ("map.points", PointSource("pasted table", "1 2\n", ("lon", "lat"))),
    "along": ("profile.kind", "line"),
    "line": ("profile.line", (1, 2, 3, 4)),
    "orbit": ("profile.orbit", Orbit(400e3, 51.6, 0.001, 10, 20, 2)),
    "cap": ("poles.cap", 1),
    "poles": ("poles.shown", "south"),
    "sheet": ("poles.sheet", 3),
    "versus": ("poles.versus", "pines"),
    "check": ("checks.check", "digits"),
    "trace": ("checks.trace", "y"),
    "relative": ("checks.relative", False),
    "integral": ("integrals.formula", "poisson"),
    "element": ("integrals.element", "T"),
    "output": ("integrals.output", 1),
    "grid_file": ("integrals.grid_file", "grids/g.nc"),
    "grid_variables": ("integrals.grid_variables", ("z",)),
    "grid_unit": ("integrals.grid_unit", "m2/s2"),
    "grid_region": ("integrals.grid_region", Region(170, 190, -5, 5)),
    "grid_step": ("integrals.grid_step", 0.25),
    "exact_input": ("integrals.exact_input", True),
    "integral_cap": ("integrals.cap", 2),
    "innermost": ("integrals.innermost", False),
    "removed": ("integrals.removed", (2, 20)),
    "corrections": ("integrals.corrections", True),
    "spectrum": ("spectrum.kind", "triangle"),
    "spectrum_models": ("spectrum.models", (ModelSource("EGM2008"),)),
    "harmonic": ("legendre", LegendreState(degree=7, order=3)),
}


def read_state(state, version=2):
    return sessions.from_document({"format": "gravapp session", "version": version, "state": state})


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_sample_session_opens_whole(version):
    state = sessions.read_document(SAMPLES / f"session-{version}.gravapp")
    assert {path: state.value_at(path) for path, _ in SAMPLE.values()} == dict(SAMPLE.values())


def test_the_sample_session_keeps_its_comparison():
    compare = sessions.read_document(SAMPLES / "session-2.gravapp").compare
    assert (compare.file.roles, compare.unit, compare.fit, compare.view) == (
        ("-", "lat", "lon"),
        "cm",
        "tilt",
        "degrees",
    )


def test_the_sample_session_has_a_series_with_every_field():
    stored = json.loads((SAMPLES / "session-2.gravapp").read_text())["state"]["series"]
    state = sessions.read_document(SAMPLES / "session-2.gravapp")
    assert sessions.to_document(state)["state"]["series"] == stored
    assert all(getattr(state.series, name) != getattr(ViewState().series, name) for name in stored)


def test_the_sample_session_keeps_the_look_of_its_maps():
    state = sessions.read_document(SAMPLES / "session-3.gravapp")
    assert (state.style.scale, state.style.outlines) == ("stepped", ("faults.geojson",))
    assert (state.style.borders, state.style.names, state.style.scale_bar) == (True, False, True)
    assert (state.map.meridian, state.enlarged) == (150, 1)


@pytest.mark.parametrize("version", [1, 2])
def test_earlier_views_keep_their_look_but_the_last_view_takes_the_new_one(tmp_path, version):
    lesson = sessions.read_document(SAMPLES / f"lesson-{version}.lesson")
    for state in (read_state({}, version), *(step.state for step in lesson.steps)):
        assert state.map.projection == "equal_earth"
        assert not (state.style.borders or state.style.names or state.style.scale_bar)
    camera = {"type": "camera", "lat": 80, "lon": 40, "span": 9}
    assert read_state({"map": {"view": camera}}, version=2).map.view == Camera(80, 40, 9, meridian=0)
    shutil.copy(SAMPLES / f"settings-{version}.json", tmp_path / "settings.json")
    last_state = Preferences(tmp_path).last_state
    assert (last_state.style, last_state.map) == (ViewState().style, ViewState().map)


def test_each_field_of_version_1_changes_its_own_successor_alone():
    assert SAMPLE.keys() == SAMPLE_1.keys() == DEFAULTS_1.keys()
    assert len(SAMPLE) == 54
    untouched = read_state(DEFAULTS_1, version=1)
    for name, (path, value) in SAMPLE.items():
        state = read_state({name: SAMPLE_1[name]}, version=1)
        assert state != untouched, name
        assert state == untouched.edited(**change_at(path, value)), name


def test_fields_left_out_of_version_1_keep_its_defaults_when_todays_change(monkeypatch):
    sparse = {"other": {}, "view": {"lat": 1, "lon": 2, "span": 3}}
    whole = {**DEFAULTS_1, "other": DEFAULTS_1["model"], "view": {**sparse["view"], "meridian": 0}}
    expected = read_state(whole, version=1)

    sample = read_state(SAMPLE_1, version=1)
    parts = [getattr(sample, group.name) for group in fields(sample)]
    for record in (sample, sample.field.model, sample.map.view, sample.profile.orbit, *filter(is_dataclass, parts)):
        constructor = type(record).__init__
        values = tuple(getattr(record, field.name) for field in fields(record))
        monkeypatch.setattr(constructor, "__defaults__", values[-len(constructor.__defaults__) :])
    assert read_state({"field": {}}).field.quantity == "Txy"
    assert read_state(sparse, version=1) == expected


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_sample_lesson_opens(version):
    lesson = sessions.read_document(SAMPLES / f"lesson-{version}.lesson")
    assert lesson.title == "Sample"
    assert [(step.caption, step.state.field.nmax) for step in lesson.steps] == [
        ("Degree 2.", 2),
        ("All degrees.", None),
    ]


@pytest.mark.parametrize("name", ["session-1.gravapp", "lesson-1.lesson", "session-2.gravapp", "session-3.gravapp"])
def test_what_is_written_reads_back(tmp_path, name):
    content = sessions.read_document(SAMPLES / name)
    sessions.write_document(tmp_path / "copy", content)
    assert json.loads((tmp_path / "copy").read_text())["version"] == 3
    assert sessions.read_document(tmp_path / "copy") == content


def test_a_file_name_that_is_not_unicode_survives(tmp_path):
    state = ViewState().edited(field={"model": ModelSource("caf\udce9.gfc")})
    sessions.write_document(tmp_path / "s.gravapp", state)
    assert sessions.read_document(tmp_path / "s.gravapp") == state


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_session_saved_by_a_windows_editor_opens(tmp_path, encoding):
    (tmp_path / "s.gravapp").write_text((SAMPLES / "session-2.gravapp").read_text(), encoding, newline="\r\n")
    assert sessions.read_document(tmp_path / "s.gravapp").field.quantity == "Txy"


ELLIPSOID = {"semimajor_axis": 6378137, "flattening": 0.003, "gm": 3.986e14, "omega": 7e-5}


@pytest.mark.parametrize(
    ("version", "state", "words"),
    [
        (2, {"nmax": 3}, "state: object contains unknown field `nmax`"),
        (2, {"field": {"model": {"nmae": "EGM96"}}}, "state.field.model: object contains unknown field `nmae`"),
        (2, {"field": {"nmax": "3"}}, "state.field.nmax: expected `int | null`, got `str`"),
        (2, {"field": {"nmax": True}}, "state.field.nmax: expected"),
        (2, {"field": {"nmin": -1}}, "state.field.nmin cannot be -1"),
        (2, {"field": {"quantity": "Tq"}}, "state.field.quantity cannot be 'Tq'"),
        (2, {"field": {"ellipsoid": "GRS81"}}, "state.field.ellipsoid cannot be 'GRS81'"),
        (2, {"field": {"model": {"name": "a\0b"}}}, "state.field.model.name cannot be 'a\\x00b'"),
        (2, {"integrals": {"cap": float("nan")}}, "state.integrals.cap cannot be nan"),
        (2, {"integrals": {"removed": [9, 2]}}, "state.integrals.removed cannot be (9, 2)"),
        (2, {"probe": [0, float("inf")]}, "state.probe[1] cannot be inf"),
        (2, {"probe": [91, 0]}, "state.probe cannot be"),
        (2, {"tab": "map"}, "state.tab: invalid enum value 'map'"),
        (2, {"map": {"sheet": False}}, "state.map.sheet: expected"),
        (2, {"map": {"view": {"lat": 1, "lon": 2, "span": 3}}}, "state.map.view: object missing required field `type`"),
        (2, {"legendre": {"degree": 2, "order": 3}}, "state.legendre: the order (3) must not be above"),
        (2, {"profile": {"orbit": {"height": 1e5}}}, "state.profile.orbit: object missing required field"),
        (1, {"field": {}}, "state has the unknown field 'field'"),
        (1, {"integral_cap": "2"}, "state.integral_cap: expected"),
        (1, {"view": {"west": 0, "east": 9, "south": 5, "north": 1}}, "state.view: the south limit"),
        (1, {"model": {"name": "EGM96", "gm": 1e307}}, "state.model.gm cannot be 1e+307"),
        (1, {"model": {"name": "EGM96", "radius": 1e-300}}, "state.model.radius cannot be 1e-300"),
        (1, {"limits": [0, 5e-324]}, "state.limits cannot be"),
        (1, {"ellipsoid": {**ELLIPSOID, "omega": 1e300}}, "state.ellipsoid.omega cannot be 1e+300"),
    ],
)
def test_a_bad_value_is_named_with_its_file(tmp_path, version, state, words):
    path = tmp_path / "bad.gravapp"
    path.write_text(json.dumps({"format": "gravapp session", "version": version, "state": state}))
    with pytest.raises(InputError, match=re.escape(f"{path}: {words}")):
        sessions.read_document(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format": "gravapp session",\n"version": 2,,}', "line 2: the file is damaged"),
        ('{"format": "gravapp session", "version": 4, "state": {}}', "update gravapp"),
        ('{"format": "gravapp lesson", "version": 2, "title": "", "steps": []}', "no steps"),
        (
            '{"format": "gravapp lesson", "version": 1, "title": "", "steps": [{"caption": "", "state": {"cap": 99}}]}',
            r"lesson.steps\[0\].state.cap cannot be 99",
        ),
        ('{"format": "gravapp session", "version": 2, "state": {"\\udce9": 1}}', "state"),
        ('{"version": 2}', "not a gravapp session"),
        ('{"a":' * 100_000, "recursion"),
    ],
    ids=["syntax", "newer", "empty lesson", "bad step", "not Unicode", "other JSON", "deep"],
)
def test_a_bad_document_is_refused(tmp_path, text, words):
    (tmp_path / "bad").write_text(text)
    with pytest.raises(InputError, match=words):
        sessions.read_document(tmp_path / "bad")


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["name", "lat", "west", "path", "type"]), inner)
    ),
    max_leaves=5,
)


@given(JSON)
def test_any_value_in_any_field_gives_a_state_or_names_the_field(value):
    for name, (path, _) in SAMPLE.items():
        for version, stored, place in ((1, {name: value}, name), (2, change_at(path, value), path)):
            try:
                state = read_state(stored, version)
            except InputError as error:
                assert str(error).startswith(f"state.{place}")
            else:
                assert sessions.from_document(json.loads(json.dumps(sessions.to_document(state)))) in {state}


@pytest.mark.parametrize("name", ["gm", "limits", "omega"])
def test_absurd_sessions_give_a_message(shared, name):
    with pytest.raises(InputError, match=rf"{name}\.gravapp: state\S*\.{name} cannot be"):
        sessions.read_document(shared / "cases" / f"{name}.gravapp")


@pytest.mark.parametrize("version", [1, 2, 3])
def test_the_sample_settings_open_and_are_kept(tmp_path, version):
    shutil.copy(SAMPLES / f"settings-{version}.json", tmp_path / "settings.json")
    Preferences(tmp_path).remember("b.gfc")
    preferences = Preferences(tmp_path)
    assert preferences.recent == ["b.gfc", "models/a.gfc"]
    assert preferences.theme == "dark"
    assert preferences.last_state.field.model == ModelSource("EGM96")
    assert preferences.last_state.field.quantity == "xi"
    assert json.loads((tmp_path / "settings.json").read_text())["version"] == 3


@pytest.mark.parametrize("version", [0, 1])
def test_the_sample_of_recent_models_opens_and_is_kept(tmp_path, version):
    shutil.copy(SAMPLES / f"recent-models-{version}.json", tmp_path / "recent-models.json")
    RecentModels(tmp_path).forget("EGM96")
    (listing,) = RecentModels(tmp_path).own_files()
    assert (listing.source, listing.body, listing.degree) == ("models/a.gfc", "moon", 60)
    assert RecentModels(tmp_path).sources == ["models/a.gfc"]


def test_a_damaged_setting_costs_only_itself(tmp_path):
    (tmp_path / "settings.json").write_text('{"recent": 5, "theme": "dark", "session": []}')
    preferences = Preferences(tmp_path)
    assert (preferences.recent, preferences.theme, preferences.last_state) == ([], "dark", ViewState())


def test_the_settings_of_a_later_release_are_left_alone(tmp_path):
    (tmp_path / "settings.json").write_text('{"version": 4}')
    Preferences(tmp_path).theme = "dark"
    assert (tmp_path / "settings.json").read_text() == '{"version": 4}'


def test_an_ellipsoid_far_from_the_body_gives_a_message(egm96):
    state = read_state({"nmax": 4, "ellipsoid": {**ELLIPSOID, "semimajor_axis": 1e12}}, version=1)
    with pytest.raises(InputError, match="its normals miss it"):
        map_scene.build(Scene(state, egm96, 300, 200), Run())
