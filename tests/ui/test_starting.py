"""How the window starts, tried on processes of its own."""

import json
import os
import subprocess
import sys
import time

import pytest

from gravapp.engine.numerics import kernel_cache
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.starting import warming
from gravapp.scenes.starting.rehearsal import ORPHANED
from gravapp.scenes.starting.warming import Warming, mark_of

HEAVY = {
    *("numba", "llvmlite", "scipy", "cartopy", "shapely", "pyproj", "matplotlib", "pyqtgraph", "cmap"),
    *("xarray", "pandas", "h5py", "pooch", "requests", "PIL", "tifffile", "openpyxl", "contourpy"),
}
# Starts gravapp as a user does. `on_map` is called with each new picture, and what is put into `found` is printed.
WINDOW = """
import json, sys, time
from PySide6.QtCore import QTimer
from gravapp.cli import main
from gravapp.scenes.starting import warming
from gravapp.ui.canvases.map_canvas import MapCanvas

found = {{"titles": [], "subtitles": []}}
children = []
start_child = warming._start_child
warming._start_child = lambda *act, **how: children.append(start_child(*act, **how)) or children[-1]
paint = MapCanvas.paintEvent

def paint_and_note(canvas, event):
    paint(canvas, event)
    legend = canvas.picture.legend
    if legend.subtitle not in found["subtitles"]:
        found["titles"].append(legend.title)
        found["subtitles"].append(legend.subtitle)
        on_map(canvas.window(), legend)

def when(window, condition, action):
    if condition():
        action()
    else:
        QTimer.singleShot(10, window, lambda: when(window, condition, action))

{script}
MapCanvas.paintEvent = paint_and_note
main([])
found["children"] = [child.poll() for child in children]
print(json.dumps(found))
"""
KERNELS_USED = """
import sys
from gravapp.engine.numerics.jit import Compiled

def kernels_used():
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("gravapp")]
    defined = [each for module in modules for each in list(vars(module).values())]
    kernels = {each for each in defined if isinstance(each, Compiled) and each._is_cached}
    return [f"{one.__module__}.{one.__name__}{types}" for one in kernels for types in one.dispatcher.signatures]
"""


@pytest.fixture
def run_python(tmp_path):
    def run(program, **variables):
        folders = dict.fromkeys(("XDG_CONFIG_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"), str(tmp_path))
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **folders, **variables}
        if sys.platform == "darwin":
            environment["HOME"] = str(tmp_path)
        done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, timeout=600)
        assert done.returncode == 0 and b"Traceback" not in done.stderr, done.stderr.decode()
        return json.loads(done.stdout)

    return run


def test_the_first_map_needs_no_heavy_library_and_the_exact_one_follows(run_python):
    script = """
def on_map(window, legend):
    found.setdefault("modules", sorted({name.partition(".")[0] for name in sys.modules}))
    if "preview" not in legend.title:
        QTimer.singleShot(0, window.close)
"""
    found = run_python(WINDOW.format(script=script))
    assert HEAVY.intersection(found["modules"]) == set()
    assert (found["titles"][0], found["titles"][-1]) == ("Geoid height (preview)", "Geoid height")
    assert "0–120" in found["subtitles"][0] and "0–720" in found["subtitles"][-1]


def test_the_very_first_window_follows_the_user_while_it_compiles_and_closes_at_once(run_python, tmp_path):
    script = """
def on_map(window, legend):
    if "0–240" not in legend.subtitle:
        return
    if legend.title.startswith("Geoid"):
        says_so = lambda: children and "Compiling" in window.status.task.text()
        when(window, says_so, lambda: window.workspace.edit(field={"quantity": "gravity_anomaly"}))
    else:
        found["compiled_here"] = kernels_used()
        QTimer.singleShot(0, window.close)
"""
    found = run_python(WINDOW.format(script=KERNELS_USED + script), NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert all(title.endswith("(preview)") for title in found["titles"])
    assert "anomaly" in found["titles"][-1]
    assert found["compiled_here"] == []
    assert found["children"] and {None, 0}.isdisjoint(found["children"])  # they were ended, not waited for


def test_the_rehearsal_covers_the_first_visit_of_every_tab(run_python):
    rehearsal = """
import json
from gravapp.scenes.starting.rehearsal import rehearse

rehearse("map")
for_the_map = kernels_used()
rehearse("refinement")
rehearse("rest")
print(json.dumps([for_the_map, kernels_used()]))
"""
    visits = """
from gravapp.drawing.maps.viewport import Camera
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.state import PointSource

warming.Warming._rehearse = lambda *_: None
values = PointSource("mine", text="latitude longitude geoid\\n1 2 3\\n4 5 6\\n7 9 8\\n")
steps = [
    {"map": {"view": Camera(-30, 20, 8)}},
    {"field": {"quantity": "Tzz"}, "probe": (1.0, 2.0)},
    {"field": {"quantity": "geoid"}, "map": {"view": WORLD}},
    {"compare": {"file": values}, "series": {"files": ("EIGEN-6S",)}},
]

def next_step(window):
    if not steps:
        found["kernels"] = kernels_used()
        window.close()
        return
    window.workspace.edit(**steps.pop(0))
    when(window, lambda: window.is_settled, lambda: next_step(window))

def note_opening_map(page):
    if not page.is_preview:
        found.setdefault("for_the_map", kernels_used())

def on_map(window, legend):
    if len(found["titles"]) == 1:
        window.workspace.map_finished.disconnect()  # the terrain is read then
        window.map.shown.connect(lambda: note_opening_map(window.map.page))
        steps.extend({"tab": title} for title in window.tabs)
        found["failures"] = []
        for tab in window.tabs.values():
            tab.failed.connect(lambda error: found["failures"].append(str(error)))
        when(window, lambda: window.is_settled, lambda: next_step(window))
"""
    for_the_map, rehearsed = run_python(KERNELS_USED + rehearsal)
    found = run_python(WINDOW.format(script=KERNELS_USED + visits))
    assert found["failures"] == []
    assert len(found["kernels"]) > len(found["for_the_map"]) > 0
    assert set(found["for_the_map"]) - set(for_the_map) == set()
    assert set(found["kernels"]) - set(rehearsed) == set()


def test_the_understudy_compiles_all_of_the_maps_kernels_but_one_and_leaves_no_mark(run_python):
    program = """
import json
from gravapp.scenes.starting import rehearsal

rehearsal._end_with_parent = lambda: None
marks = []
rehearsal.kernel_cache.leave_mark = marks.append
rehearsal.main("understudy")
understudied = kernels_used()
rehearsal.rehearse("map")
print(json.dumps([marks, [name.partition("(")[0] for name in set(kernels_used()) - set(understudied)]]))
"""
    assert run_python(KERNELS_USED + program) == [[], ["gravapp.engine.summation.tuned.lumping.lump"]]


def test_a_child_gives_way_and_ends_when_its_parent_has_gone(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    child = warming._start_child("rest", is_urgent=False)
    try:
        if sys.platform != "win32":
            assert os.getpriority(os.PRIO_PROCESS, child.pid) == 19
    finally:
        child.kill()
        child.communicate()

    with warming._start_child("map", is_urgent=True) as child:
        child.stdout.read(1)
        child.stdout.close()  # all that a child notices of its parent's end
        assert child.wait() == ORPHANED
    assert not list(tmp_path.rglob("*.mark"))


@pytest.fixture
def acts(tmp_path, monkeypatch):
    """Those for which a child is asked, with an empty cache. No child can be started."""
    asked = []

    def refuse(act, is_urgent):
        asked.append(act)
        raise PermissionError

    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(warming, "_start_child", refuse)
    return asked


def warm():
    warmer = Warming(report=lambda is_compiling: None)
    warmer.begin()
    deadline = time.monotonic() + 60
    warmer.wait_for("map", Run(is_cancelled=lambda: time.monotonic() > deadline))
    warmer._thread.join()


def test_only_acts_without_a_mark_are_rehearsed_and_the_map_never_waits_for_a_child_that_failed(acts):
    warm()
    kernel_cache.leave_mark(mark_of("map"))
    warm()
    kernel_cache.leave_mark(mark_of("refinement"))
    kernel_cache.leave_mark(mark_of("rest"))
    warm()
    assert acts == ["map", "refinement", "rest", "refinement", "rest"]


def test_no_child_starts_where_nothing_can_be_stored(acts, tmp_path):
    (tmp_path / "cache").touch()
    warm()
    assert acts == []
