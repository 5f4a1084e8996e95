"""The launcher. Linux's is judged by the desktop's own tools; macOS and Windows are only simulated."""

import os
import plistlib
import shutil
import subprocess
import sys
import time
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from PIL import Image

from gravapp import InputError
from gravapp.cli import main
from gravapp.io.desktop import macos, windows

AWKWARD_FOLDERS = ["mon environnement é", "a \"b\" 'c' $HOME `d` \\ 100%f & (e); x"]
on_posix = pytest.mark.skipif(os.name != "posix", reason="it runs a shell script")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    home = tmp_path / "chez Zoé"
    home.mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    monkeypatch.setenv("XDG_DATA_HOME", str(home / ".local" / "share"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / ".config"))
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setattr(windows, "_icon", lambda: home / "gravapp.ico")
    monkeypatch.setattr(macos, "_REGISTER", str(home / "lsregister"))
    return home


@pytest.fixture
def linux(home, unavailable):
    """The folder of the user's data."""
    if sys.platform != "linux":
        pytest.skip("it needs a Linux desktop's tools")
    for tool in ("desktop-file-validate", "update-mime-database", "gio"):
        if not shutil.which(tool):
            unavailable(f"{tool} is not installed")
    return home / ".local" / "share"


def recording_python(folder):
    """Stands in for Python, and writes its arguments into the home folder, one to a line."""
    folder.mkdir()
    program = folder / "python"
    program.write_text('#!/bin/sh\nprintf "%s\\n" "$@" > "$HOME/part" && mv "$HOME/part" "$HOME/arguments"\n')
    program.chmod(0o755)
    return program


def recorded_arguments(home):
    deadline = time.monotonic() + 20
    while not (home / "arguments").exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    return (home / "arguments").read_text(encoding="utf-8").splitlines()


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def type_of(path):
    return output_of("gio", "info", "-a", "standard::content-type", path).split()[-1]


@pytest.mark.parametrize("folder", AWKWARD_FOLDERS)
def test_a_double_click_on_linux_starts_this_python_with_the_file(linux, home, monkeypatch, capsys, folder):
    monkeypatch.setattr(sys, "executable", str(recording_python(home / folder)))
    assert main(["launcher"]) == 0
    assert capsys.readouterr().err == ""
    assert output_of("desktop-file-validate", linux / "applications" / "gravapp.desktop") == ""

    model = home / "modèle à 100%.gfc"
    model.write_text("begin_of_head\n")
    assert type_of(model) == "application/x-icgem-gfc"
    output_of("gio", "open", model)
    assert recorded_arguments(home) == ["-P", "-m", "gravapp", str(model)]


def test_linux_leaves_another_program_its_ending_and_removes_all_of_its_own(linux, home, capsys):
    (linux / "mime" / "packages").mkdir(parents=True)
    (linux / "mime" / "packages" / "tutor.xml").write_text(
        '<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">'
        '<mime-type type="application/x-tutor"><glob pattern="*.lesson"/></mime-type></mime-info>'
    )
    output_of("update-mime-database", linux / "mime")
    for name in ("a.lesson", "a.gravapp"):
        (home / name).write_text("{}\n")
    assert main(["launcher"]) == 0
    assert ".lesson belong to another program" in capsys.readouterr().err
    assert type_of(home / "a.lesson") == "application/x-tutor"
    assert type_of(home / "a.gravapp") == "application/x-gravapp-session"
    assert not list(home.rglob("mimeapps.list"))

    assert main(["launcher", "--remove"]) == 0
    assert [path for path in linux.rglob("*") if path.is_file() and b"gravapp" in path.read_bytes()] == []
    assert not list(linux.rglob("*gravapp*"))
    capsys.readouterr()
    assert main(["launcher", "--remove"]) == 0
    assert "no launcher to remove" in capsys.readouterr().err


def test_linux_says_which_tool_it_lacks_and_which_file_it_cannot_write(linux, home, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(home))
    assert main(["launcher"]) == 0
    assert "Install the package shared-mime-info" in capsys.readouterr().err
    shutil.rmtree(linux)
    linux.write_text("a file in its place")
    assert main(["launcher"]) == 2
    assert "gravapp.desktop: cannot be written" in capsys.readouterr().err


@on_posix
@pytest.mark.parametrize("folder", AWKWARD_FOLDERS)
def test_the_macos_bundle_starts_this_python(home, folder):
    macos.install(recording_python(home / folder))
    contents = home / "Applications" / "gravapp.app" / "Contents"
    description = plistlib.loads((contents / "Info.plist").read_bytes())
    ranks = {kind["CFBundleTypeExtensions"][0]: kind["LSHandlerRank"] for kind in description["CFBundleDocumentTypes"]}
    assert ranks == {"gravapp": "Owner", "lesson": "Alternate", "gfc": "Alternate", "egm": "Alternate"}
    with Image.open(contents / "Resources" / description["CFBundleIconFile"]) as icon:
        assert icon.format == "ICNS"
    output_of(contents / "MacOS" / description["CFBundleExecutable"], "-psn_0_1234")
    assert recorded_arguments(home) == ["-P", "-m", "gravapp"]

    assert macos.remove().places == [str(contents.parent)]
    assert list((home / "Applications").iterdir()) == []


def test_macos_leaves_another_bundle_of_that_name_alone(home):
    description = home / "Applications" / "gravapp.app" / "Contents" / "Info.plist"
    description.parent.mkdir(parents=True)
    description.write_bytes(plistlib.dumps({"CFBundleIdentifier": "com.example.other"}))
    for action in (macos.remove, lambda: macos.install(Path(sys.executable))):
        with pytest.raises(InputError, match="did not make it"):
            action()
    assert b"com.example.other" in description.read_bytes()


class SimulatedWinreg:
    """As Python documents winreg. Keys are tuples, and the classes' root merges the user's over the machine's."""

    HKEY_CURRENT_USER = ("user",)
    HKEY_CLASSES_ROOT = ("classes",)
    KEY_SET_VALUE = 2
    REG_SZ = 1
    USER = ("user", "Software", "Classes")
    MACHINE = ("machine", "Software", "Classes")

    def __init__(self):
        self.keys = {self.USER[:length]: {} for length in (1, 2, 3)}

    def _children(self, key):
        return [other[-1] for other in self.keys if other[:-1] == key]

    def OpenKey(self, root, path, reserved=0, access=0):
        roots = (self.USER, self.MACHINE) if root == self.HKEY_CLASSES_ROOT else (root,)
        found = [key for key in ((*start, *path.split("\\")) for start in roots) if key in self.keys]
        if not found:
            raise FileNotFoundError(path)
        return nullcontext(SimpleNamespace(keys=found, is_writable=bool(access & self.KEY_SET_VALUE)))

    def CreateKey(self, root, path):
        key = (*root, *path.split("\\"))
        for length in range(1, len(key) + 1):
            self.keys.setdefault(key[:length], {})
        return self.OpenKey(root, path, access=self.KEY_SET_VALUE)

    def QueryValueEx(self, handle, name):
        for key in handle.keys:
            if name in self.keys[key]:
                return self.keys[key][name], self.REG_SZ
        raise FileNotFoundError(name)

    def SetValueEx(self, handle, name, reserved, kind, value):
        assert handle.is_writable
        self.keys[handle.keys[0]][name] = value

    def DeleteValue(self, handle, name):
        assert handle.is_writable
        self.QueryValueEx(handle, name)
        del self.keys[handle.keys[0]][name]

    def QueryInfoKey(self, handle):
        return len(self._children(handle.keys[0])), len(self.keys[handle.keys[0]]), 0

    def EnumKey(self, handle, index):
        return self._children(handle.keys[0])[index]

    def DeleteKey(self, root, path):
        key = (*root, *path.split("\\"))
        if self._children(key):
            raise PermissionError(path)
        del self.keys[key]


@pytest.fixture
def simulated_windows(home, monkeypatch):
    modules = {"winreg": SimulatedWinreg(), "pythoncom": MagicMock(com_error=RuntimeError)}
    modules |= {name: MagicMock() for name in ("win32com.shell.shell", "win32com.shell.shellcon")}
    modules["win32com.shell.shell"].SHGetFolderPath.return_value = str(home)
    link = modules["pythoncom"].CoCreateInstance.return_value
    link.QueryInterface.return_value.Save.side_effect = lambda path, remember: Path(path).touch()
    monkeypatch.setattr(windows, "import_module", modules.__getitem__)
    return modules["winreg"], link


def test_windows_gets_no_console_takes_no_default_and_is_left_as_it_was(home, simulated_windows):
    registry, link = simulated_windows
    registry.keys[(*registry.MACHINE, ".lesson")] = {"": "Tutor.Lesson"}
    registry.keys[(*registry.USER, ".egm")] = {"": "Faces.Morph"}
    before = {key: dict(values) for key, values in registry.keys.items()}
    windowless = home / "pythonw.exe"
    with pytest.raises(InputError, match="would open a console"):
        windows.install(home / "python.exe")
    windowless.touch()

    for _ in range(2):
        windows.install(home / "python.exe")
    link.SetPath.assert_called_with(str(windowless))
    link.SetArguments.assert_called_with("-P -m gravapp")
    assert (home / "gravapp.lnk").exists()
    with Image.open(home / "gravapp.ico") as icon:
        assert icon.format == "ICO"
    classes = {key[3:]: values for key, values in registry.keys.items() if key[0] == "user"}
    defaults = {ending: classes[(ending,)].get("") for ending in (".gravapp", ".gfc", ".lesson", ".egm")}
    assert defaults == {".gravapp": "gravapp.gravapp", ".gfc": "gravapp.gfc", ".lesson": None, ".egm": "Faces.Morph"}
    assert classes[".lesson", "OpenWithProgids"] == {"gravapp.lesson": ""}
    assert classes["gravapp.gfc", "shell", "open", "command"] == {"": f'"{windowless}" -P -m gravapp "%1"'}

    assert len(windows.remove().places) == 6
    assert registry.keys == before
    assert list(home.iterdir()) == [windowless]
    assert windows.remove().places == []
