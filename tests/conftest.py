import builtins
import io
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import gravapp

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["QT_API"] = "pyside6"
# No test may see the user's downloads, or reach a publisher: with an unknown scheme, no connection is made.
os.environ["GRAVAPP_MODELS"] = str(Path(__file__).with_name("no downloads"))
os.environ["GRAVAPP_MODEL_MIRROR"] = "nowhere://tests"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def unavailable():
    """Skips, except in CI, which must have everything."""
    return pytest.fail if os.environ.get("GRAVAPP_NO_SKIPS") else pytest.skip


@pytest.fixture(scope="session")
def shared(unavailable):
    if not SHARED.is_dir():
        unavailable("the published reference data in ../shared/data is absent")
    return SHARED


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker(pytest.mark.reference)


@pytest.fixture(scope="session")
def egm96():
    return gravapp.load_model("EGM96")


@pytest.fixture(scope="session")
def egm2008():
    return gravapp.load_model("EGM2008")


@pytest.fixture(scope="session")
def icgem_egm96(shared):
    return gravapp.load_model(shared / "models" / "EGM96.gfc")


@pytest.fixture
def far_paths_touched(monkeypatch):
    """Paths on the host far.invalid that the file system was asked about. None of the questions reaches it."""
    touched = []

    def spy_on(owner, name):
        original = getattr(owner, name)

        def spy(*arguments, **options):
            if arguments and "far.invalid" in str(arguments[0]):
                touched.append(str(arguments[0]))
                if owner is os.path and name != "realpath":
                    return False
                raise FileNotFoundError(arguments[0])
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, spy)

    for name in ("stat", "lstat", "open", "access", "listdir", "scandir", "readlink"):
        spy_on(os, name)
    for name in ("exists", "lexists", "isfile", "isdir", "realpath"):
        spy_on(os.path, name)
    spy_on(builtins, "open")
    spy_on(io, "open")
    return touched
