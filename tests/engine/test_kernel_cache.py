"""The cache of compiled kernels, tried on a copy of the engine by separate processes."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gravapp
from gravapp.engine.numerics import kernel_cache, sources
from gravapp.engine.numerics.jit import kernel
from gravapp.engine.numerics.kernel_cache import GENERATIONS_KEPT

PROBE = """
from gravapp.engine.numerics.jit import in_place_kernel
from gravapp.engine.numerics.simd import load, store


@in_place_kernel
def shift(values):
    store(values, 0, load(values, 0) + 2.0)
"""
PROGRAM = """
import json

import numpy as np
from gravapp.drawing.probe import shift
from gravapp.engine.numerics.simd import LANES

{before}
values = np.full(LANES, 5.0)
shift(values)
print(json.dumps([values[0], "loaded" if shift.dispatcher.stats.cache_hits else "compiled"]))
"""
# As a full disk does, this fails a write part of the way through.
FULL_DISK = """
import errno, pathlib

def write_half(path, content):
    with path.open("wb") as file:
        file.write(content[: len(content) // 2])
    raise OSError(errno.ENOSPC, "No space left on device")

pathlib.Path.write_bytes = write_half
"""
COMPILED = [7, "compiled"]
LOADED = [7, "loaded"]


class Install:
    """The engine, a tiny kernel outside it, and a user's home, all in one folder."""

    def __init__(self, folder):
        self.folder = folder
        self.engine = folder / "site" / "gravapp" / "engine"
        self.probe = self.engine.parent / "drawing" / "probe.py"
        self.cache = self.engine / "__pycache__" / "kernels"
        self.home = folder / "home"

    def start(self, before="", **variables):
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        environment["PYTHONPATH"] = str(self.folder / "site")
        for name in ("HOME", "XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
            environment[name] = str(self.home)
        # Without -B, Python's own cache would hide an edit that keeps a file's size and time.
        command = [sys.executable, "-B", "-W", "error", "-c", PROGRAM.format(before=before)]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, cwd=self.folder, env=environment | variables, stdout=pipe, stderr=pipe)

    def run(self, before="", **variables):
        return outcome(self.start(before, **variables))

    def files(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())

    def block_cache(self):
        """A file in the folder's place stops even a user whom permissions do not."""
        shutil.rmtree(self.cache.parent, ignore_errors=True)
        self.cache.parent.touch()


def outcome(process):
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, errors.decode()) == (0, "")
    return json.loads(output)


def edit_unnoticeably(path, old, new):
    before = path.stat()
    content = path.read_bytes()
    assert content.count(old) == 1 and len(old) == len(new)
    path.write_bytes(content.replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.fixture(scope="module")
def first_install(tmp_path_factory):
    install = Install(tmp_path_factory.mktemp("install"))
    shutil.copytree(Path(gravapp.__file__).parent / "engine", install.engine, ignore=shutil.ignore_patterns("__pyc*"))
    (install.engine.parent / "__init__.py").touch()
    install.probe.parent.mkdir()
    install.probe.write_text(PROBE)
    assert install.run() == COMPILED
    return install


@pytest.fixture
def install(first_install, tmp_path):
    """With a warm cache."""
    shutil.copytree(first_install.folder, tmp_path, dirs_exist_ok=True)
    return Install(tmp_path)


def test_a_warm_start_loads_the_kernel(install):
    assert install.run() == LOADED
    assert not install.home.exists()


def test_an_upgrade_of_simd_alone_is_followed(install):
    edit_unnoticeably(install.engine / "numerics" / "simd_instructions.py", b'"fadd"', b'"fmul"')
    assert install.run() == [10, "compiled"]
    assert install.run() == [10, "loaded"]


def test_an_edit_of_a_kernel_outside_the_engine_replaces_its_entry(install):
    entries = install.files()
    edit_unnoticeably(install.probe, b"2.0", b"3.0")
    assert install.run() == [8, "compiled"]
    assert install.files() == entries


def test_an_upgrade_during_a_run_stores_nothing(install):
    shutil.rmtree(install.cache)
    upgrade = f"import pathlib; pathlib.Path({str(install.engine / 'summation' / 'new.py')!r}).touch()"
    assert install.run(before=upgrade) == COMPILED
    assert install.files() == []


def test_another_processor_gets_its_own_code(install):
    assert install.run(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="-avx") == COMPILED
    assert len(install.files()) == 2


def test_a_flipped_bit_in_the_machine_code_is_healed(install):
    (entry,) = install.files()
    content = bytearray(entry.read_bytes())
    constant = content.index(np.float64(2.0).tobytes())
    content[constant + 6] ^= 0x08  # 2.0 becomes 3.0
    entry.write_bytes(content)
    assert install.run() == COMPILED
    assert install.run() == LOADED


def test_a_full_disk_leaves_nothing_behind(install):
    shutil.rmtree(install.cache)
    assert install.run(before=FULL_DISK) == COMPILED
    assert install.files() == []
    assert not any(path.is_file() for path in install.home.rglob("*"))


def test_a_read_only_install_uses_the_users_folder(install):
    install.block_cache()
    assert install.run() == COMPILED
    assert install.run() == LOADED
    assert len(list(install.home.rglob("*.kernel"))) == 1


def test_it_runs_with_nowhere_to_write(install):
    install.block_cache()
    install.home.touch()
    assert install.run() == COMPILED


def test_processes_that_start_together_leave_one_good_entry(install):
    shutil.rmtree(install.cache)
    for process in [install.start(), install.start()]:
        assert outcome(process) in (COMPILED, LOADED)
    assert len(install.files()) == 1
    assert install.run() == LOADED


def double(number):
    return 2 * number


def is_loaded():
    """A new dispatcher starts as empty as a new process would."""
    compiled = kernel(double)
    assert compiled(21) == 42
    return bool(compiled.dispatcher.stats.cache_hits)


@pytest.fixture
def entry(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    assert not is_loaded()
    (path,) = tmp_path.rglob("*.kernel")
    return path


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda content: b"", id="empty"),
        pytest.param(lambda content: content[:10], id="cut in the checksum"),
        pytest.param(lambda content: content[:-100], id="cut in the code"),
        pytest.param(lambda content: bytes(len(content)), id="zeros"),
        pytest.param(lambda content: np.random.default_rng(0).bytes(len(content)), id="garbage"),
    ],
)
def test_a_damaged_entry_is_healed(entry, damage):
    entry.write_bytes(damage(entry.read_bytes()))
    assert not is_loaded()
    assert is_loaded()


def test_old_generations_and_abandoned_files_are_removed(entry):
    home = entry.parents[1]
    generations = [home / f"{age:016x}" for age in range(GENERATIONS_KEPT + 3)]
    for age, folder in enumerate(generations):
        shutil.copytree(entry.parent, folder)
        os.utime(folder, (1e9 - age, 1e9 - age))
    foreign = home / "not ours"
    foreign.mkdir()
    os.utime(foreign, (1e8, 1e8))
    abandoned = entry.with_name("killed.part")
    abandoned.touch()
    os.utime(abandoned, (1e9, 1e9))
    being_written = entry.with_name("busy.part")
    being_written.touch()

    entry.unlink()
    assert not is_loaded()
    assert set(home.iterdir()) == {entry.parent, foreign, *generations[: GENERATIONS_KEPT - 1]}
    assert set(entry.parent.iterdir()) == {entry, being_written}


def test_closures_are_never_mistaken_for_each_other(entry):
    def times(factor):
        return kernel(lambda number: factor * number)

    assert (times(2)(5), times(3)(5)) == (10, 15)


def test_without_sources_nothing_is_cached(entry, monkeypatch):
    assert is_loaded()
    monkeypatch.setattr(sources, "ENGINE_AT_START", None)
    assert not is_loaded()


MARKS = """
from gravapp.engine.numerics import kernel_cache

assert kernel_cache.can_store() and kernel_cache.has_mark("work") == {expected}
kernel_cache.leave_mark("work")
"""


def test_a_mark_lasts_as_long_as_the_kernels_of_a_read_only_install(install):
    install.block_cache()
    assert install.run(before=MARKS.format(expected=False)) == COMPILED
    assert install.run(before=MARKS.format(expected=True)) == LOADED
    edit_unnoticeably(install.probe, b"2.0", b"3.0")
    assert install.run(before=MARKS.format(expected=False)) == [8, "compiled"]


@pytest.mark.parametrize("damage", [b"", b"[1]", b'{"nowhere": 3}', b"\xff\x00"])
def test_a_damaged_mark_is_none(entry, damage):
    kernel_cache.leave_mark("work")
    assert kernel_cache.has_mark("work")
    (mark,) = entry.parent.glob("*.mark")
    mark.write_bytes(damage)
    assert not kernel_cache.has_mark("work")
