"""What the launchers of all systems share: the command, the file types, and ways to write and delete."""

import io
import shutil
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

from gravapp.engine.errors import InputError
from gravapp.io.files import atomic
from gravapp.io.resources import RESOURCES

ICON = RESOURCES / "icon.png"
DESCRIPTION = "A live map of the gravity field of the Earth and other bodies"
# Without -P, Python would import from the folder that it starts in, which may be that of someone else's file.
PYTHON_ARGUMENTS = ("-P", "-m", "gravapp")
_TOOL_TIMEOUT = 60  # seconds


class FileType(NamedTuple):
    ending: str
    title: str
    mime_type: str
    is_ours_alone: bool  # or else another program may have a better claim to the ending


# Endings that many formats share, such as .tab, .cof, .nc and .gdf, are not ours to offer.
FILE_TYPES = (
    FileType("gravapp", "gravapp session", "application/x-gravapp-session", is_ours_alone=True),
    FileType("lesson", "gravapp lesson", "application/x-gravapp-lesson", is_ours_alone=False),
    FileType("gfc", "ICGEM gravity model", "application/x-icgem-gfc", is_ours_alone=False),
    FileType("egm", "GeographicLib gravity model", "application/x-geographiclib-egm", is_ours_alone=False),
)


def icon_as(image_format: Literal["ICO", "ICNS"]) -> bytes:
    from PIL import Image

    content = io.BytesIO()
    with Image.open(ICON) as image:
        image.save(content, image_format)
    return content.getvalue()


def write(path: Path, content: bytes, *, is_program: bool = False) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path) as scratch:
            scratch.write_bytes(content)
        if is_program:
            path.chmod(0o755)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None


def delete(paths: Iterable[Path]) -> list[str]:
    """Returns those that were there."""
    deleted = []
    for path in paths:
        try:
            path.unlink()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            raise InputError(f"{path}: cannot be removed ({error.strerror or error})") from None
        deleted.append(str(path))
    return deleted


def run_tool(tool: str, *arguments: str | Path) -> bool:
    """Whether the system has it, and it worked."""
    program = shutil.which(tool)
    if program is not None:
        with suppress(OSError, subprocess.SubprocessError):
            subprocess.run([program, *arguments], capture_output=True, timeout=_TOOL_TIMEOUT, check=True)
            return True
    return False


class Changes(NamedTuple):
    places: list[str]  # files, and keys of the registry
    warnings: tuple[str, ...] = ()
