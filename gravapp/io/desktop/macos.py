"""macOS: an application bundle in ~/Applications, whose program is a script that becomes Python."""

import os
import platform
import plistlib
import shlex
import shutil
from pathlib import Path
from xml.parsers.expat import ExpatError

from gravapp._version import __version__
from gravapp.engine.errors import InputError

from .common import FILE_TYPES, PYTHON_ARGUMENTS, Changes, FileType, icon_as, run_tool, write

_IDENTIFIER = "org.gravapp.launcher"
_REGISTER = "/System/Library/Frameworks/CoreServices.framework/Frameworks/LaunchServices.framework/Support/lsregister"


def _bundle() -> Path:
    return Path.home() / "Applications" / "gravapp.app"


def install(python: Path) -> Changes:
    bundle = _bundle()
    _refuse_another_program(bundle)
    # The description comes first, so that a bundle left half written is still known as ours.
    write(bundle / "Contents" / "Info.plist", plistlib.dumps(_description()))
    write(bundle / "Contents" / "MacOS" / "gravapp", _script(python), is_program=True)
    write(bundle / "Contents" / "Resources" / "gravapp.icns", icon_as("ICNS"))
    if run_tool(_REGISTER, "-f", bundle):
        return Changes([str(bundle)])
    return Changes([str(bundle)], ("Open it once from the Finder, so that macOS learns which files it opens.",))


def remove() -> Changes:
    bundle = _bundle()
    if not bundle.exists():
        return Changes([])
    _refuse_another_program(bundle)
    run_tool(_REGISTER, "-u", bundle)
    try:
        shutil.rmtree(bundle)
    except OSError as error:
        raise InputError(f"{bundle}: cannot be removed ({error.strerror or error})") from None
    return Changes([str(bundle)])


def _refuse_another_program(bundle: Path) -> None:
    if not bundle.exists():
        return
    try:
        is_ours = plistlib.loads((bundle / "Contents" / "Info.plist").read_bytes())["CFBundleIdentifier"] == _IDENTIFIER
    except (OSError, ValueError, KeyError, TypeError, ExpatError):
        is_ours = False
    if not is_ours:
        raise InputError(f"{bundle}: this command did not make it, and leaves it alone. Move it away first")


def _script(python: Path) -> bytes:
    """With exec, the process that macOS sends the files to is Python's own. They come as events, not as arguments."""
    return os.fsencode(f"#!/bin/sh\nexec {shlex.join([str(python), *PYTHON_ARGUMENTS])}\n")


def _description() -> dict[str, object]:
    return {
        "CFBundleName": "gravapp",
        "CFBundleIdentifier": _IDENTIFIER,
        "CFBundleExecutable": "gravapp",
        "CFBundleIconFile": "gravapp.icns",
        "CFBundlePackageType": "APPL",
        "CFBundleInfoDictionaryVersion": "6.0",
        "CFBundleShortVersionString": __version__,
        "CFBundleDocumentTypes": [_document_type(file_type) for file_type in FILE_TYPES],
        "NSHighResolutionCapable": True,
        # A script has no architecture, and might be started as Intel's although the packages are Apple's.
        "LSArchitecturePriority": [platform.machine()],
    }


def _document_type(file_type: FileType) -> dict[str, object]:
    return {
        "CFBundleTypeName": file_type.title,
        "CFBundleTypeExtensions": [file_type.ending],
        "CFBundleTypeIconFile": "gravapp.icns",
        "CFBundleTypeRole": "Viewer",
        "LSHandlerRank": "Owner" if file_type.is_ours_alone else "Alternate",
    }
