"""Adding gravapp to the user's desktop, and taking it away again."""

import sys
from pathlib import Path
from typing import Protocol

from gravapp.io.desktop.common import Changes


class _Desktop(Protocol):
    def install(self, python: Path) -> Changes: ...

    def remove(self) -> Changes: ...


def _desktop() -> _Desktop:
    from gravapp.io.desktop import freedesktop, macos, windows

    desktops: dict[str, _Desktop] = {"win32": windows, "darwin": macos}
    return desktops.get(sys.platform, freedesktop)


def install_launcher() -> Changes:
    """It starts this very Python. Links are not followed, as they lead out of a virtual environment."""
    return _desktop().install(Path(sys.executable).absolute())


def remove_launcher() -> Changes:
    return _desktop().remove()
