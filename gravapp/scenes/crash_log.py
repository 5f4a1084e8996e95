"""The report of an unexpected error, and the file that keeps such reports."""

import platform
import traceback
from datetime import datetime
from pathlib import Path

from gravapp._version import __version__

_LIBRARIES = ("PySide6-Essentials", "numpy", "scipy", "numba", "pyqtgraph", "matplotlib")
_LONGEST_LOG = 2**20  # bytes; a longer log starts afresh


def library_versions() -> str:
    from importlib.metadata import version  # slow to import, with the email package behind it

    versions = [f"{name} {version(name)}" for name in _LIBRARIES]
    return ", ".join([f"Python {platform.python_version()}", *versions])


def crash_report(error: BaseException) -> str:
    trace = "".join(traceback.format_exception(error))
    return f"gravapp {__version__} on {platform.platform()}\n{library_versions()}\n{trace}"


def log_crash(report: str, folder: Path) -> Path | None:
    """The log's path, or None if it cannot be written."""
    log = folder / "errors.log"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        is_full = log.exists() and log.stat().st_size > _LONGEST_LOG
        with log.open("w" if is_full else "a", encoding="utf-8", errors="replace") as stream:
            stream.write(f"{datetime.now().isoformat(timespec='seconds')} {report}\n")
    except OSError:
        return None
    return log
