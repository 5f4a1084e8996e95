"""Windows: a shortcut in the Start menu, and file types in the user's part of the registry.

Both start pythonw, which opens no console. gravapp becomes an ending's default only where it has none.
"""

import subprocess
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import platformdirs

from gravapp.engine.errors import InputError

from .common import DESCRIPTION, FILE_TYPES, PYTHON_ARGUMENTS, Changes, FileType, delete, icon_as, write

_CLASSES = r"Software\Classes"
_DEFAULT = ""  # the name of a key's own value


def install(python: Path) -> Changes:
    windowless = python.with_name("pythonw.exe")
    if not windowless.is_file():
        raise InputError(f"{windowless}: it is missing, and python.exe would open a console beside the window")
    shell = _Shell()
    write(_icon(), icon_as("ICO"))
    shell.make_shortcut(windowless)
    registry = _Registry()
    try:
        for file_type in FILE_TYPES:
            _associate(registry, file_type, windowless)
    except OSError as error:
        raise InputError(f"the registry cannot be written ({error.strerror or error})") from None
    shell.announce_associations()
    return Changes([str(shell.shortcut), str(_icon()), *map(_place_in_registry, FILE_TYPES)])


def remove() -> Changes:
    shell = _Shell()
    places = delete([shell.shortcut, _icon()])
    registry = _Registry()
    try:
        for file_type in FILE_TYPES:
            if registry.value(_program_id(file_type)) is not None:
                places.append(_place_in_registry(file_type))
            _dissociate(registry, file_type)
    except OSError as error:
        raise InputError(f"the registry cannot be written ({error.strerror or error})") from None
    shell.announce_associations()
    return Changes(places)


def _icon() -> Path:
    return platformdirs.user_data_path("gravapp", appauthor=False) / "gravapp.ico"


def _program_id(file_type: FileType) -> str:
    return f"gravapp.{file_type.ending}"


def _place_in_registry(file_type: FileType) -> str:
    return rf"HKEY_CURRENT_USER\{_CLASSES}\{_program_id(file_type)}"


def _associate(registry: "_Registry", file_type: FileType, windowless: Path) -> None:
    program_id = _program_id(file_type)
    ending = f".{file_type.ending}"
    program = str(windowless).replace("%", "%%")
    registry.put(program_id, file_type.title)
    registry.put(rf"{program_id}\DefaultIcon", str(_icon()))
    registry.put(rf"{program_id}\Application", "gravapp", name="ApplicationName")  # or "Open with" says Python
    registry.put(rf"{program_id}\shell\open\command", f'"{program}" {" ".join(PYTHON_ARGUMENTS)} "%1"')
    registry.put(rf"{ending}\OpenWithProgids", "", name=program_id)
    if not registry.value(ending):
        registry.put(ending, program_id)


def _dissociate(registry: "_Registry", file_type: FileType) -> None:
    program_id = _program_id(file_type)
    ending = f".{file_type.ending}"
    if registry.value(ending) == program_id:
        registry.delete_value(ending)
    registry.delete_value(rf"{ending}\OpenWithProgids", name=program_id)
    registry.delete_if_empty(rf"{ending}\OpenWithProgids")
    registry.delete_if_empty(ending)
    registry.delete_tree(program_id)


class _Registry:
    """Keys count from the classes. Reading sees the machine's and the user's; writing changes only the user's."""

    def __init__(self) -> None:
        self._winreg = import_module("winreg")  # type checkers know its contents only on Windows
        self._user = self._winreg.HKEY_CURRENT_USER

    def value(self, key: str) -> object:
        try:
            with self._winreg.OpenKey(self._winreg.HKEY_CLASSES_ROOT, key) as handle:
                return self._winreg.QueryValueEx(handle, _DEFAULT)[0]
        except FileNotFoundError:
            return None

    def put(self, key: str, text: str, name: str = _DEFAULT) -> None:
        with self._winreg.CreateKey(self._user, rf"{_CLASSES}\{key}") as handle:
            self._winreg.SetValueEx(handle, name, 0, self._winreg.REG_SZ, text)

    def delete_value(self, key: str, name: str = _DEFAULT) -> None:
        with (
            suppress(FileNotFoundError),
            self._winreg.OpenKey(self._user, rf"{_CLASSES}\{key}", 0, self._winreg.KEY_SET_VALUE) as handle,
        ):
            self._winreg.DeleteValue(handle, name)

    def delete_if_empty(self, key: str) -> None:
        with suppress(FileNotFoundError):
            with self._winreg.OpenKey(self._user, rf"{_CLASSES}\{key}") as handle:
                child_count, value_count, _ = self._winreg.QueryInfoKey(handle)
            if child_count == value_count == 0:
                self._winreg.DeleteKey(self._user, rf"{_CLASSES}\{key}")

    def delete_tree(self, key: str) -> None:
        with suppress(FileNotFoundError):
            with self._winreg.OpenKey(self._user, rf"{_CLASSES}\{key}") as handle:
                child_count, _, _ = self._winreg.QueryInfoKey(handle)
                children = [self._winreg.EnumKey(handle, index) for index in range(child_count)]
            for child in children:
                self.delete_tree(rf"{key}\{child}")
            self._winreg.DeleteKey(self._user, rf"{_CLASSES}\{key}")


class _Shell:
    """Windows' shell, through pywin32."""

    def __init__(self) -> None:
        try:
            self._com = import_module("pythoncom")
            self._shell = import_module("win32com.shell.shell")
            self._constants = import_module("win32com.shell.shellcon")
        except ImportError as error:
            raise InputError(f"the launcher needs the package pywin32 ({error}); pip install pywin32") from None
        start_menu = self._shell.SHGetFolderPath(0, self._constants.CSIDL_PROGRAMS, None, 0)
        self.shortcut = Path(start_menu) / "gravapp.lnk"

    def make_shortcut(self, windowless: Path) -> None:
        com = self._com
        try:
            link = com.CoCreateInstance(
                self._shell.CLSID_ShellLink, None, com.CLSCTX_INPROC_SERVER, self._shell.IID_IShellLink
            )
            link.SetPath(str(windowless))
            link.SetArguments(subprocess.list2cmdline(PYTHON_ARGUMENTS))
            link.SetWorkingDirectory(str(Path.home()))
            link.SetDescription(DESCRIPTION)
            link.SetIconLocation(str(_icon()), 0)
            link.QueryInterface(com.IID_IPersistFile).Save(str(self.shortcut), 0)
        except com.com_error as error:
            raise InputError(f"{self.shortcut}: cannot be written ({error})") from None

    def announce_associations(self) -> None:
        self._shell.SHChangeNotify(self._constants.SHCNE_ASSOCCHANGED, self._constants.SHCNF_IDLIST, None, None)
