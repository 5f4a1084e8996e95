"""Linux and the BSDs: a desktop entry, its icon and MIME types, as freedesktop.org specifies them.

The user's choices of default programs, in mimeapps.list, are never touched.
"""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import platformdirs

from gravapp.engine.errors import InputError

from .common import DESCRIPTION, FILE_TYPES, ICON, PYTHON_ARGUMENTS, Changes, FileType, delete, run_tool, write

_ENTRY = "applications/gravapp.desktop"
_TYPES = "mime/packages/gravapp.xml"
_ICONS = "icons/hicolor"
_ICON = f"{_ICONS}/256x256/apps/gravapp.png"
# Of an ending. At less than the usual weight, it yields to a program that claims it later.
_USUAL_WEIGHT = "50"
_YIELDING_WEIGHT = "40"


def install(python: Path) -> Changes:
    data = platformdirs.user_data_path()
    claimed = _patterns_of_others(data)
    left = [kind for kind in FILE_TYPES if not kind.is_ours_alone and f"*.{kind.ending}" in claimed]
    offered = [kind for kind in FILE_TYPES if kind not in left]
    contents = {_ENTRY: _desktop_entry(python, offered), _TYPES: _mime_types(offered), _ICON: ICON.read_bytes()}
    for name, content in contents.items():
        write(data / name, content)
    warnings = [f"Files that end in .{kind.ending} belong to another program, and are left to it." for kind in left]
    return Changes([str(data / name) for name in contents], (*warnings, *_refresh(data)))


def remove() -> Changes:
    data = platformdirs.user_data_path()
    deleted = delete(data / name for name in (_ENTRY, _TYPES, _ICON))
    if deleted:
        _refresh(data)
    return Changes(deleted)


def _patterns_of_others(data: Path) -> set[str]:
    """From the user's and the system's lists, whose lines are weight:type:pattern."""
    our_types = {file_type.mime_type for file_type in FILE_TYPES}
    system_folders = platformdirs.site_data_dir(multipath=True).split(os.pathsep)
    patterns = set()
    for folder in (str(data), *system_folders):
        with suppress(OSError):
            text = Path(folder, "mime", "globs2").read_text(encoding="utf-8", errors="replace")
            claims = re.findall(r"(?m)^\d+:([^:\n]+):([^:\n]+)", text)
            patterns |= {pattern.lower() for mime_type, pattern in claims if mime_type not in our_types}
    return patterns


def _refresh(data: Path) -> tuple[str, ...]:
    """Desktops read caches, and not the files themselves. Returns warnings."""
    with suppress(OSError):
        os.utime(data / _ICONS)
    tools = (
        ("update-mime-database", "mime", "shared-mime-info"),
        ("update-desktop-database", "applications", "desktop-file-utils"),
    )
    warnings = []
    for tool, folder, package in tools:
        if not run_tool(tool, data / folder):
            warnings.append(
                f"{tool} is missing or failed, so a double click on a file may not open gravapp. "
                f"Install the package {package}, and run this again."
            )
    return tuple(warnings)


def _as_value(text: str) -> str:
    return text.replace("\\", "\\\\")


def _command(python: Path) -> str:
    """The specification escapes twice: within the quotes of an argument, and then as in any value."""
    escaped = re.sub(r'(["`$\\])', r"\\\1", str(python)).replace("%", "%%")
    words = [f'"{escaped}"', *PYTHON_ARGUMENTS, "%f"]
    if "%" in escaped:  # GLib looks for the program before it has turned %% back into %
        words.insert(0, "env")
    return _as_value(" ".join(words))


def _desktop_entry(python: Path, file_types: Sequence[FileType]) -> bytes:
    if not str(python).isprintable():
        raise InputError(f"a desktop entry cannot name {str(python)!r}; install gravapp in a folder with a plain name")
    fields = {
        "Type": "Application",
        "Name": "gravapp",
        "GenericName": "Gravity field viewer",
        "Comment": DESCRIPTION,
        "Icon": "gravapp",
        "TryExec": _as_value(str(python)),  # the entry hides itself once this is gone
        "Exec": _command(python),
        "Terminal": "false",
        "Categories": "Science;Geoscience;",
        "Keywords": "gravity;geoid;geodesy;",
        "MimeType": "".join(f"{file_type.mime_type};" for file_type in file_types),
        "StartupWMClass": "gravapp",
    }
    lines = ["[Desktop Entry]", *(f"{key}={value}" for key, value in fields.items())]
    return "".join(f"{line}\n" for line in lines).encode()


def _mime_types(file_types: Sequence[FileType]) -> bytes:
    root = ElementTree.Element("mime-info", xmlns="http://www.freedesktop.org/standards/shared-mime-info")
    for file_type in file_types:
        element = ElementTree.SubElement(root, "mime-type", type=file_type.mime_type)
        ElementTree.SubElement(element, "comment").text = file_type.title
        ElementTree.SubElement(element, "sub-class-of", type="text/plain")  # so that editors stay on offer
        ElementTree.SubElement(element, "icon", name="gravapp")
        weight = _USUAL_WEIGHT if file_type.is_ours_alone else _YIELDING_WEIGHT
        ElementTree.SubElement(element, "glob", pattern=f"*.{file_type.ending}", weight=weight)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
