"""Which cut the window takes, and that every view, label and export agrees with it."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from oracles import gfc_text

from gravapp import Points, load_model, synthesize
from gravapp.drawing.figures import FigureOptions
from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.threads import Run
from gravapp.scenes import labels, recipes, saving, sessions
from gravapp.scenes.loading import ModelCache
from gravapp.scenes.page import Scene
from gravapp.scenes.preferences import Preferences
from gravapp.scenes.probe import ProbeRequest, read_probe
from gravapp.scenes.relevance import cut_matters, up_matters
from gravapp.scenes.state import ModelSource, PointSource, ViewState
from gravapp.scenes.station_table import StationRequest, preview_stations
from gravapp.scenes.tabs import map as map_scene
from gravapp.scenes.tabs import poles, profile

SAMPLES = Path(__file__).parent.parent / "samples"
MODELS = ModelCache()
EGM96 = ModelSource("EGM96")
MOON = ModelSource("GRGM1200A-300")
REGION = Region(0, 10, -88, -84)
BASE = ViewState().edited(field={"quantity": "Tzz"}, map={"view": REGION})


def scene_of(**changes):
    state = BASE.edited(**changes)
    model, compared = MODELS.load(state, Run())
    return Scene(state, model, 300, 240, compared=compared)


@pytest.mark.parametrize(
    ("field", "cut"),
    [
        ({}, "ellipsoidal"),
        ({"height": 10e3}, "ellipsoidal"),
        ({"height": 250e3}, "hard"),
        ({"surface": "sphere"}, "hard"),
        ({"height": 250e3, "quantity": "geoid"}, "ellipsoidal"),
        ({"quantity": "water_height"}, "hard"),
        ({"model": EGM96}, None),
        ({"model": EGM96, "nmax": 100}, "ellipsoidal"),
        ({"model": EGM96, "nmin": 100}, "ellipsoidal"),
        ({"model": MOON, "nmax": 100}, "hard"),
    ],
    ids=str,
)
def test_title_code_and_control_follow_the_cut(field, cut):
    scene = scene_of(field=field)
    state = scene.state
    subtitle = labels.legend_for(scene.model, state.field, state.field.quantity).subtitle
    assert f", {cut} cut" in subtitle if cut else "cut" not in subtitle
    is_ellipsoidal = cut == "ellipsoidal"
    assert ("cut='ellipsoidal'" in recipes.as_python(state, scene.model, REGION)) == is_ellipsoidal
    assert ("--cut=ellipsoidal" in recipes.as_commands(state, scene.model, REGION)) == is_ellipsoidal
    assert cut_matters(state, [scene.model]) == is_ellipsoidal
    assert state.edited(field={"cut_choice": "hard"}).field.settings(scene.model).cut == "hard"


def test_the_default_model_is_the_whole_egm2008_over_antarctica_but_for_the_omitted_signal(egm2008):
    """The full model needs no cut. The hard cut is 2.45 mGal RMS from it at 85°S, and the ellipsoidal one 0.70."""
    line = {"kind": "line", "line": (-85.0, 0.0, -85.0, 90.0)}
    errors = {}
    for choice in ("auto", "hard"):
        page = profile.build(scene_of(field={"quantity": "gravity_anomaly", "cut_choice": choice}, profile=line), Run())
        _, lat, lon, _, shown = np.array(page.numbers.rows[::20]).T
        whole = synthesize(egm2008, "gravity_anomaly", Points.geodetic(lat, lon))["gravity_anomaly"] / 1e-5
        errors[choice] = np.std(shown - whole)
    assert errors["auto"] < 1 < 1.8 < errors["hard"]


@pytest.mark.parametrize("tab", [map_scene, poles])
def test_the_hard_cut_warns_with_the_windows_remedy(tab):
    assert tab.build(scene_of(), Run()).warnings == ()
    warning = tab.build(scene_of(field={"cut_choice": "hard"}), Run()).warnings[0]
    assert "rings here" in warning
    assert warning.endswith("Tick Ellipsoidal cut.")


def test_side_by_side_each_model_has_its_own_cut_and_warning(tmp_path):
    scene = scene_of(field={"other": EGM96, "side_by_side": True})
    page = map_scene.build(scene, Run())
    assert ["ellipsoidal cut" in picture.legend.subtitle for picture in page.panels] == [True, False]
    hard = map_scene.build(scene_of(field={"other": EGM96, "side_by_side": True, "cut_choice": "hard"}), Run())
    assert "hard cut of EGM2008-720" in hard.warnings[0]


@pytest.mark.parametrize(("height", "kind", "cut"), [(250e3, "vertical", "ellipsoidal"), (0.0, "orbit", "hard")])
def test_a_profile_is_cut_for_its_own_heights(tmp_path, height, kind, cut):
    scene = scene_of(field={"height": height, "nmax": 30}, probe=(-85.0, 0.0), profile={"kind": kind})
    page = profile.build(scene, Run())
    saving.save_table(tmp_path / "t.csv", scene, page, Run())
    assert f"{cut} cut" in page.caption
    assert f"# cut: {cut}" in (tmp_path / "t.csv").read_text(encoding="utf-8")


def test_stations_on_the_ground_are_cut_for_the_ground():
    scene = scene_of(field={"height": 250e3, "surface": "sphere"})
    source = PointSource("pasted table", "lat,lon,height\n-85,10,3000\n")
    preview = preview_stations(StationRequest(source, scene.model, scene.state.field, ("Tzz",)), Run())
    expected = synthesize(scene.model, "Tzz", Points.geodetic(-85, 10, 3000), cut="ellipsoidal")["Tzz"] / 1e-9
    assert float(preview.columns[-1][0].replace("−", "-")) == pytest.approx(expected, abs=1e-4)
    assert "ellipsoidal cut" in preview.summary()


def test_the_probe_in_orbit_has_the_geoid_of_the_map(egm96):
    field = scene_of(field={"model": EGM96, "nmax": 20, "height": 250e3}).state.field
    result = read_probe(ProbeRequest(egm96, field, -85.0, 10.0), Run()).result
    place = Points.geodetic(-85, 10, 250e3)
    assert result["geoid"] == pytest.approx(synthesize(egm96, "geoid", place, nmax=20, cut="ellipsoidal")["geoid"])
    assert result["T"] == pytest.approx(synthesize(egm96, "T", place, nmax=20)["T"])


def test_version_1_keeps_the_hard_cut_except_in_the_settings(tmp_path):
    assert sessions.read_document(SAMPLES / "session-1.gravapp").field.cut_choice == "hard"
    assert {step.state.field.cut_choice for step in sessions.read_document(SAMPLES / "lesson-1.lesson").steps} == {
        "hard"
    }
    shutil.copy(SAMPLES / "settings-1.json", tmp_path / "settings.json")
    preferences = Preferences(tmp_path)
    assert preferences.last_state.field.cut_choice == "auto"
    assert preferences.last_state.field.surface == "auto"
    assert {step.state.field.surface for step in sessions.read_document(SAMPLES / "lesson-1.lesson").steps} == {
        "ellipsoid"
    }
    preferences.last_state = ViewState().edited(field={"cut_choice": "hard"})
    assert Preferences(tmp_path).last_state.field.cut_choice == "hard"


def test_the_newer_fields_are_stored_and_optional():
    document = json.loads((SAMPLES / "session-2.gravapp").read_text())
    field = sessions.from_document(document).field
    assert (field.cut_choice, field.max_order, field.up) == ("hard", 30, "normal_gravity")
    assert sessions.from_document({**document, "state": {"field": {}}}).field == ViewState().field


def test_up_and_the_highest_order_are_named_where_they_count(tmp_path):
    scene = scene_of(field={"model": EGM96, "up": "ellipsoid", "max_order": 5})
    field = scene.state.field
    assert "orders 0–5" in labels.legend_for(scene.model, field, "T").subtitle
    named = [
        name
        for name in ("T", "Tzz", "xi", "gravity")
        if "normal" in labels.legend_for(scene.model, field, name).subtitle
    ]
    assert named == ["Tzz", "xi"]
    assert "up along the ellipsoid's normal" in ProbeRequest(scene.model, field, 0.0, 0.0).describe()
    saving.FigureSource(scene, map_scene.build).save(FigureOptions(dpi=50), tmp_path / "f.svg", Run())
    figure = (tmp_path / "f.svg").read_text(encoding="utf-8")
    assert "max order 5" in figure
    assert "up ellipsoid" in figure


def test_earth_fixed_axes_set_the_choice_of_up_aside():
    scene = scene_of(field={"model": EGM96, "nmax": 5, "up": "ellipsoid", "frame": "ecef"})
    assert not up_matters(scene.state)
    assert "normal" not in map_scene.build(scene, Run()).panels[0].legend.subtitle


@pytest.mark.parametrize("name", ["gravity", "deflection", "W", "Wzz"])
def test_what_is_positive_in_a_whole_field_is_a_signed_change_in_a_difference(name):
    whole = scene_of()
    difference = scene_of(field={"other": EGM96})
    assert not labels.legend_for(whole.model, whole.state.field, name).signed
    legend = labels.legend_for(difference.model, difference.state.field, name)
    assert legend.signed
    assert legend.title.endswith(": change")
    assert not labels.legend_for(difference.model, difference.state.field, "normal_gravity").signed


def test_geoids_claim_no_recipe_that_they_do_not_follow():
    moon = map_scene.build(scene_of(field={"model": MOON, "quantity": "geoid", "nmax": 4}), Run())
    assert moon.caption.startswith("W(N) = U₀")
    assert "offset" not in moon.panels[0].legend.subtitle
    difference = scene_of(field={"other": EGM96})
    subtitle = labels.legend_for(difference.model, difference.state.field, "geoid").subtitle
    assert subtitle.endswith("WGS84 · with 0.12 m from the offsets")


def test_a_stated_kind_reaches_the_model_and_the_copied_code(tmp_path, egm96):
    path = tmp_path / "small.gfc"
    path.write_text(gfc_text(egm96, 4))
    assert load_model(path).kind == "whole"
    stated = ModelSource(str(path), kind="anomaly")
    scene = scene_of(field={"model": stated, "other": stated})
    assert [model.kind for model in scene.compared] == ["anomaly", "anomaly"]
    assert recipes.as_python(scene.state, scene.model, REGION, scene.compared).count("kind='anomaly'") == 2
    words = recipes.as_commands(scene.state, scene.model, REGION, scene.compared).split()
    assert {"--kind=anomaly", "--minus-kind=anomaly"} <= set(words)
