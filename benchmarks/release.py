"""The release that the speed of today's code is measured against."""

import io
import subprocess
import tarfile
import tempfile
from pathlib import Path

import platformdirs

COMMIT = "343dd92"
REPOSITORY = Path(__file__).resolve().parent.parent


def checkout() -> Path:
    """The folder that holds the release's `gravapp` package, for PYTHONPATH. It is made once, in the user's cache."""
    folder = platformdirs.user_cache_path("gravapp-benchmarks") / COMMIT
    if folder.is_dir():
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    # Unpacked aside and then renamed, so that an interrupted run leaves no half of a release.
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        unpacked = Path(scratch) / COMMIT
        with tarfile.open(fileobj=io.BytesIO(_archive())) as archive:
            archive.extractall(unpacked, filter="data")
        unpacked.rename(folder)
    return folder


def _archive() -> bytes:
    try:
        git = subprocess.run(["git", "archive", COMMIT], cwd=REPOSITORY, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"this benchmark needs git, and a clone whose history holds the commit {COMMIT}") from error
    return git.stdout
