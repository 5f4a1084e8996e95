"""The model library's dialog, against a mirror on loopback."""

import gzip
import sys

import pytest
from library_files import TITAN, running_mirror, shape_bshc
from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

import gravapp
from gravapp.scenes.recent_models import RecentModels
from gravapp.ui.dialogs.library_dialog import Scope
from gravapp.ui.file_requests import FileRequests

NAME = "Titan-Durante2019"
LARGE = TITAN + b"# padding\n" * 50_000


@pytest.fixture(autouse=True)
def mirror(tmp_path, monkeypatch):
    with running_mirror(tmp_path / "models", monkeypatch) as mirror:
        yield mirror


def search(user, words):
    user.click(user.sidebar.model.library)
    dialog = user.window.opener.library
    assert dialog.isVisible()
    dialog.search.clear()
    user.qtbot.keyClicks(dialog.search, words)
    user.settle()
    return dialog


def names(dialog):
    return [listing.name for listing in dialog.table.shown]


def test_search_filter_sort_and_open_by_the_keyboard(user, mirror):
    dialog = search(user, "moon gravity")
    assert names(dialog)[:2] == ["GRGM1200A-300", "GL1800F"]
    header = dialog.table.header()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(4) + 20, 8))
    assert [listing.degree for listing in dialog.table.shown][:4] == [70, 100, 150, 165]

    dialog.search.setText("no such thing")
    assert dialog.title.text() == "Nothing matches" and not dialog.opener.isEnabled()
    dialog.search.clear()
    user.choose(dialog.body, "mars")
    dialog.table.select("MRO120F")
    user.key(dialog.search, Qt.Key.Key_Return)  # it is not here, and Enter must not fetch it
    assert dialog.isVisible() and mirror.requests == []

    user.choose(dialog.scope, Scope.READY)
    assert names(dialog) == ["GMM-3"]
    user.key(dialog.search, Qt.Key.Key_Return)
    assert user.workspace.model.name == "GMM-3" and not dialog.isVisible()


def test_download_open_reopen_from_a_session_and_remove(user, mirror, tmp_path):
    mirror.publish(NAME, TITAN)
    dialog = search(user, "titan")
    assert not dialog.opener.isVisible()
    user.click(dialog.downloader)
    assert dialog.table.selected.status == "Downloaded" and not dialog.downloader.isVisible()
    assert NAME in user.window.spectrum.adder.keys
    mirror.go_offline()
    user.click(dialog.opener)
    assert user.sidebar.model.choice.currentText() == NAME and user.page is not None
    assert user.window.preferences.recent == []  # which holds paths only

    session = tmp_path / "titan.gravapp"
    user.command("Save session", session)
    user.choose(user.sidebar.model.choice, "EGM96")
    user.drop(session)
    assert user.workspace.model.body == "titan"

    user.click(search(user, "titan").remover)
    assert dialog.table.selected.status == "Online" and mirror.left_on_disk() == []


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_session_whose_model_is_absent_offers_it_and_waits(user, mirror, tmp_path, is_damaged):
    path = mirror.preinstall(NAME, TITAN)
    if is_damaged:
        path.write_bytes(TITAN[:-9])
    else:
        path.unlink()
    session = tmp_path / "theirs.gravapp"
    state = f'{{"field": {{"model": {{"name": "{NAME}"}}, "nmax": 2}}}}'
    session.write_text(f'{{"format": "gravapp session", "version": 2, "state": {state}}}')
    user.drop(session)
    dialog = user.window.opener.library
    assert dialog.isVisible() and NAME in dialog.message.plain()
    assert mirror.requests == [] and user.workspace.model.body == "earth"
    user.click(dialog.downloader)
    user.click(dialog.opener)
    assert (user.workspace.model.name, user.state.field.nmax) == (NAME, 2)


def test_progress_cancel_and_offline(user, mirror):
    mirror.publish(NAME, LARGE)
    mirror.behaviour = "stall"
    dialog = search(user, "titan")
    places = (dialog.table.geometry(), dialog.downloader.geometry())
    dialog.downloader.click()
    user.qtbot.waitUntil(lambda: dialog.bar.value() > 300, timeout=30_000)
    assert dialog.bar.isVisible() and dialog.bar.value() <= 500 and not dialog.downloader.isEnabled()
    assert (dialog.table.geometry(), dialog.downloader.geometry()) == places
    user.click(dialog.canceller)
    user.qtbot.waitUntil(lambda: mirror.left_on_disk() == [])
    assert not dialog.bar.isVisible() and dialog.downloader.isEnabled()

    mirror.go_offline()
    user.click(dialog.downloader)
    assert "Are you offline?" in dialog.message.plain()
    assert (dialog.table.geometry(), dialog.downloader.geometry()) == places


def test_closing_the_window_ends_a_stalled_download(user, mirror):
    mirror.publish(NAME, LARGE)
    mirror.behaviour = "stall"
    dialog = search(user, "titan")
    dialog.downloader.click()
    user.qtbot.waitUntil(lambda: dialog.bar.value() > 0, timeout=30_000)
    user.window.close()
    assert mirror.left_on_disk() == []


def test_a_shape_becomes_the_terrain_and_brings_its_body_s_model(user, mirror):
    mirror.preinstall("Mars-MOLA-719", gzip.compress(shape_bshc(3390e3)))
    mirror.preinstall("Vesta-DLR-719", gzip.compress(shape_bshc(262e3)))
    dialog = search(user, "vesta 719")
    user.click(dialog.opener)
    assert "Download one of Vesta first" in dialog.message.plain()
    user.click(search(user, "mola 719").opener)
    assert (user.workspace.model.name, user.state.field.terrain.path) == ("GMM-3", "Mars-MOLA-719")
    assert user.sidebar.terrain.message.isHidden()


def test_a_file_is_listed_once_opened_and_can_be_compared_and_forgotten(user, tmp_path, egm96):
    path = tmp_path / "<b>mine.gfc"
    gravapp.Model(egm96.c[:9, :9], egm96.s[:9, :9], gm=egm96.gm, radius=egm96.radius).save(path)
    user.drop(path)
    user.choose(user.sidebar.model.choice, "EGM96")
    dialog = search(user, "")
    user.choose(dialog.scope, Scope.RECENT)
    assert names(dialog) == ["EGM96", path.name]
    user.key(dialog.search, Qt.Key.Key_Down)
    assert (dialog.table.selected.body, dialog.table.selected.degree) == ("earth", 8)
    assert RecentModels(tmp_path / "config").sources == ["EGM96", str(path)]

    user.click(dialog.comparer)
    assert user.state.field.other.name == str(path)
    user.click(search(user, "mine").remover)
    assert names(dialog) == [] and path.exists()


@pytest.mark.parametrize("content", [b"", b"\xff\xfe", b'[{"source": 3}]', b"[" * 100_000])
def test_a_damaged_list_of_recent_models_is_ignored(tmp_path, content):
    (tmp_path / "recent-models.json").write_bytes(content)
    assert RecentModels(tmp_path).own_files() == []


def test_files_that_the_system_announces_wait_for_the_window(qtbot, tmp_path, monkeypatch):
    script, first, second = (tmp_path / name for name in ("gravapp", "été 1.gfc", "été 2.gfc"))
    monkeypatch.setattr(sys, "orig_argv", ["python", str(script)])
    application = QObject()
    requests = FileRequests(application)
    for path in (script, first, second):
        QApplication.sendEvent(application, QFileOpenEvent(str(path)))
    QApplication.processEvents()
    opened = []
    requests.deliver_to(opened.append)
    qtbot.waitUntil(lambda: opened == [[first, second]])
