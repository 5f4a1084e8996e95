"""A random walk through the controls, dialogs and gestures."""

import json
import os
import random
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QFileDialog,
    QSpinBox,
)

from gravapp.drawing.figures import PRESETS, FigureOptions
from gravapp.drawing.maps.picture import Picture
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.scenes import fields, layers
from gravapp.scenes.state import ModelSource, PointSource
from gravapp.ui.dialogs.figure_dialog import FigureDialog
from gravapp.ui.dialogs.grid_dialog import GridDialog
from gravapp.ui.widgets import Choice, Entry

STEPS = int(os.environ.get("GRAVAPP_WALK_STEPS", "150"))
TYPED = ["0", "1", "7", "-20", "45", "89.99", "180", "250 km", "5 m", "2/9", "1e-4", "1e9", "-1e9", "", "x", "10, 20"]
TYPED += ["150E", "-60", "400"]
COMMANDS = [
    "Back",
    "Forward",
    "Contour lines",
    "Deflection arrows",
    "Profile along a line",
    "Orbit",
    "Graticule",
    "Vertical profile at the probe",
    "All 6 gradients",
    "Cancel work",
    "Sweep",
    "Copy as Python",
    "Copy as command",
    "Copy figure",
    "Shading",
    "Borders",
    "Place names",
    "Scale bar",
    "Find a place",
]
PLACES = [
    "Fiji",
    "russia",
    "Antarctica",
    "São Paulo",
    "Everest",
    "Tycho",
    "Shackleton",
    "89.9, 10",
    "World",
    "zzz",
    "(",
]
SHAPES = [
    {"type": "Polygon", "coordinates": [[[170, -20], [-170, -20], [-170, 10], [170, -20]]]},
    {"type": "LineString", "coordinates": [[0, 80], [120, 90], [-120, 80]]},
    {"type": "LineString", "coordinates": [[0, 500], [1]]},
]
TOO_SLOW_OR_MODAL = ("browse", "EGM2008", ModelSource("EGM2008"), "timing", "papers")


def visible(user, kind):
    return [widget for widget in user.window.findChildren(kind) if widget.isVisible() and widget.isEnabled()]


def choose_something(user, rng):
    choice = rng.choice(visible(user, Choice))
    index = rng.randrange(choice.count())
    if choice.keys[index] not in TOO_SLOW_OR_MODAL:
        choice.activated.emit(index)


def type_something(user, rng):
    entries = visible(user, Entry)
    if not entries:  # the side panel may be away
        return
    entry = rng.choice(entries)
    entry.selectAll()
    user.qtbot.keyClicks(entry, rng.choice(TYPED))
    user.qtbot.keyClick(entry, Qt.Key.Key_Return)


def click_or_drag(user, rng):
    if not user.view.canvases():
        return
    canvas = rng.choice(user.view.canvases())
    start = QPoint(rng.randrange(canvas.width()), rng.randrange(canvas.height()))
    elsewhere = QPoint(rng.randrange(canvas.width()), rng.randrange(canvas.height()))
    keys = Qt.KeyboardModifier
    modifier = rng.choice([keys.NoModifier, keys.NoModifier, keys.ShiftModifier, keys.ControlModifier])
    end = rng.choice([start, elsewhere, elsewhere])
    user.qtbot.mousePress(canvas, Qt.MouseButton.LeftButton, modifier, start)
    user.qtbot.mouseMove(canvas, end)
    user.qtbot.mouseRelease(canvas, Qt.MouseButton.LeftButton, modifier, end)


def hold_a_key(user, rng):
    if not user.view.canvases():
        return
    canvas = user.canvas
    key = rng.choice([Qt.Key.Key_Plus, Qt.Key.Key_Minus, Qt.Key.Key_Up, Qt.Key.Key_Left, Qt.Key.Key_Home])
    for _ in range(rng.choice([1, 4, 45])):
        user.qtbot.keyClick(canvas, key)


def give_a_command(user, rng):
    user.window.commands[rng.choice(COMMANDS)].trigger()


def change_quantity(user, rng):
    user.workspace.edit(field={"quantity": rng.choice(list(FUNCTIONALS)), "surface": "auto"})


def change_tab(user, rng):
    user.window.commands[rng.choice(["Map", "Map", *user.window.tabs])].trigger()


def change_model(user, rng):
    name = rng.choice(["EGM96", "EGM2008-720", "GRGM1200A-300", "POINT-MASS", "gone.gfc"])
    user.workspace.open_model(ModelSource(name))


def resize(user, rng):
    user.window.resize(rng.randrange(900, 1500), rng.randrange(560, 900))


def change_degree(user, rng):
    if boxes := visible(user, QSpinBox):
        rng.choice(boxes).setValue(rng.choice([0, 1, 2, 30, 100, 360]))


def work_on_a_series(user, rng):
    tab = user.window.series
    panel = user.sidebar.series
    if not tab.isVisible():
        user.workspace.edit(tab="Series", series={"files": ("EIGEN-6S",)})
        return
    tab.time_bar.line.setValue(rng.randrange(60, 78))
    buttons = [tab.time_bar.player, tab.drawer, tab.drawer, tab.clearer, panel.destripe, panel.closer]
    rng.choice([button for button in buttons if button.isVisible()]).click()


def change_cut(user, rng):
    if user.sidebar.band.cut.isVisible():
        user.sidebar.band.cut.click()


def overrule_kind(user, rng):
    """Bundled models show no control for it, until a session has stated one."""
    source = replace(user.state.field.model, kind=rng.choice([None, None, "whole", "anomaly"]))
    user.workspace.edit(field={"model": source})


def open_values(user, rng):
    rows = [f"{rng.uniform(-90, 90):.2f},{rng.uniform(0, 360):.2f},{rng.random():.3f},1,-1" for _ in range(12)]
    user.window.compare.open_source(PointSource("pasted table", "\n".join(["lat,lon,Txx,Tyy,Tzz", *rows])))
    user.window.compare.reading_fold.setChecked(rng.random() < 0.5)


def explain_or_apply(user, rng):
    tab = user.window.compare
    control = tab.applier if tab.applier.isVisible() else tab.explain
    if control.isVisible():
        control.click()


def find_a_place(user, rng):
    search = user.sidebar.region.search
    if search.isVisible():
        text = rng.choice(PLACES)
        search.setText(text)
        search.setModified(True)
        search.textEdited.emit(text)
        user.qtbot.wait(rng.choice([0, 50]))
        user.qtbot.keyClick(search, rng.choice([Qt.Key.Key_Return, Qt.Key.Key_Return, Qt.Key.Key_Escape]))


def type_limits(user, rng):
    """Field by field, so that they may conflict half way."""
    for entry in user.sidebar.region.limits.values():
        if entry.isVisible() and rng.random() < 0.8:
            entry.setFocus()
            entry.selectAll()
            user.qtbot.keyClicks(entry, rng.choice(["-90", "-30", "0", "55", "60", "90", "170", "-170"]))
            user.qtbot.keyClick(entry, Qt.Key.Key_Tab)


def turn_the_wheel(user, rng):
    if user.view.canvases():
        point = QPoint(rng.randrange(user.canvas.width()), rng.randrange(user.canvas.height()))
        user.turn_wheel(point, rng.choice([-8, -1, 1, 3, 12]))


def enlarge_a_panel(user, rng):
    if user.view.grid.cells:
        cell = rng.choice(user.view.grid.cells)
        target = cell if cell in user.view.canvases() else cell.heading
        user.qtbot.mouseDClick(target, Qt.MouseButton.LeftButton)
        user.qtbot.mouseRelease(target, Qt.MouseButton.LeftButton)


def save_a_grid(user, rng):
    user.window.commands["Save grid"].trigger()
    for dialog in visible(user, GridDialog):
        dialog.region.setText(rng.choice(["170/-170/80/90", "0/10/-5/5"]))
        dialog.step.setText(rng.choice(["2", "5"]))
        dialog.cell_means.setChecked(rng.random() < 0.7)
        dialog.buttons.accepted.emit()
        if dialog.isVisible():  # it has refused
            dialog.reject()
    if visible(user, QFileDialog):
        user.pick_file(user.window.preferences.folder.parent / f"{rng.random()}.nc")


def go_to_an_extreme(user, rng):
    user.settle()
    if user.view.canvases():
        user.canvas.repaint()
        if user.canvas.links:
            point = rng.choice(user.canvas.links).box.center().toPoint()
            user.qtbot.mouseClick(user.canvas, Qt.MouseButton.LeftButton, pos=point)


def overlay_a_file(user, rng):
    """One of them is faulty."""
    overlayer = user.window.opener.overlayer
    if user.state.style.outlines and rng.random() < 0.4:
        overlayer.remove(rng.choice(user.state.style.outlines))
        return
    index = rng.randrange(len(SHAPES))
    path = user.window.preferences.folder.parent / f"shape {index}.geojson"
    feature = {"type": "Feature", "properties": {"name": "<b>$x$</b>"}, "geometry": SHAPES[index]}
    path.write_text(json.dumps(feature))
    overlayer.add(path)


def use_the_library(user, rng):
    """The tests' mirror has no scheme that connects, so a download ends in its message."""
    user.window.commands["Model library"].trigger()
    dialog = user.window.opener.library
    dialog.search.setText(rng.choice(["", "moon", "earth 360", "shape", "bundled", "(", "zz"]))
    dialog.table.header().setSortIndicator(rng.randrange(-1, 6), rng.choice(list(Qt.SortOrder)))
    if listed := [row.source for row in dialog.table.shown if row.source != "EGM2008"]:
        dialog.table.select(rng.choice(listed))
        buttons = (dialog.opener, dialog.comparer, dialog.downloader, dialog.remover)
        rng.choice([button for button in buttons if button.isVisible()]).click()
    user.settle()  # a failed download shows the dialog again
    dialog.reject()


def preview_a_figure(user, rng):
    user.window.commands["Save figure"].trigger()
    for dialog in visible(user, FigureDialog):
        dialog.preset.activated.emit(rng.randrange(len(PRESETS)))
        dialog.dpi_box.setValue(50)
        rng.choice([dialog.width_box, dialog.height_box, dialog.type_box]).setValue(rng.choice([0, 9, 60, 200]))
        dialog.title.setText(rng.choice(["", "$\\frac$ <i>"]))
        rng.choice([dialog.has_title, dialog.notes, dialog.table]).click()
        if rng.random() < 0.6:
            user.qtbot.waitUntil(lambda dialog=dialog: dialog.is_settled, timeout=180_000)
        if rng.random() < 0.4:
            dialog.buttons.accepted.emit()
            assert not dialog.isVisible() or dialog.message.plain()  # it may refuse, but says why
        if dialog.isVisible():
            dialog.reject()
    if visible(user, QFileDialog):
        user.pick_file(user.window.preferences.folder.parent / f"{rng.random()}.{rng.choice(['png', 'pdf'])}")


def fold_or_unfold(user, rng):
    rng.choice([user.sidebar.compare_fold, user.sidebar.conventions_fold]).click()


ACTION_WEIGHTS = {
    choose_something: 4,
    type_something: 2,
    click_or_drag: 2,
    hold_a_key: 2,
    give_a_command: 2,
    change_quantity: 1,
    change_tab: 1,
    change_model: 1,
    resize: 1,
    change_degree: 1,
    change_cut: 1,
    overrule_kind: 1,
    open_values: 1,
    explain_or_apply: 0.5,
    fold_or_unfold: 1,
    find_a_place: 1,
    type_limits: 0.7,
    turn_the_wheel: 1,
    enlarge_a_panel: 1,
    go_to_an_extreme: 0.4,
    overlay_a_file: 0.5,
    use_the_library: 0.3,
    preview_a_figure: 0.4,
    save_a_grid: 0.3,
    work_on_a_series: 1,
}


def act(user, rng):
    """One action, without waiting for its outcome."""
    (action,) = rng.choices(list(ACTION_WEIGHTS), weights=list(ACTION_WEIGHTS.values()))
    action(user, rng)
    user.qtbot.wait(rng.choice([0, 0, 0, 3, 3, 20, 20, 60, 60, 300]))  # after the longest, a refinement is under way


def assert_fresh(user):
    """The page on screen is that of the last state, as if nothing had come before."""
    user.settle()
    if user.view.retry.isVisible():
        user.click(user.view.retry)
    for cache in (fields.recent, fields.mosaics, layers.surveys):
        cache.clear()
    try:
        fresh = user.view.build(user.view.scene(), Run()).refined(Run())
    except ValueError as error:
        assert str(error) in user.view.banner.plain()
        return
    assert user.page.state == fresh.state
    assert not user.page.is_preview
    for shown, expected in zip(user.page.panels, fresh.panels, strict=True):
        if isinstance(shown, Picture):
            assert shown.legend == expected.legend
            assert np.array_equal(shown.image, expected.image)


def test_random_walk(user):
    rng = random.Random(int(os.environ.get("GRAVAPP_WALK_SEED", "1")))
    user.window.opener.asks_for_moved_files = False
    user.workspace.figure_options = FigureOptions(dpi=50)
    for tab in user.window.tabs.values():
        tab.refinement.is_enabled = True
    user.view.resume()
    for step in range(1, STEPS + 1):
        act(user, rng)
        if step % 50 == 0:
            assert_fresh(user)
    user.workspace.edit(
        tab="Checks", checks={"check": "laplace"}, field={"method": "clenshaw", "nmin": 0, "nmax": None}
    )
    user.qtbot.wait(20)  # the fixture closes the window in mid-computation, and looks for leaks
