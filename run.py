"""`python run.py` opens gravapp and `python run.py test` tests it. Other arguments go to `gravapp`.

Both set up what they need in .venv beside this file. Standard library only.
"""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
COMMANDS = {module.stem for module in (ROOT / "gravapp" / "cli" / "commands").glob("[a-z]*.py")}
COMMANDS_WITHOUT_WINDOW = (COMMANDS - {"window"}) | {"-h", "--help", "--version"}
# With the Debian package of each.
TOOLS_OF_TESTS = {
    "Xvfb": "xvfb",
    "xauth": "xauth",
    "desktop-file-validate": "desktop-file-utils",
    "update-mime-database": "shared-mime-info",
    "gio": "libglib2.0-bin",
}


def call(*command: object) -> None:
    if subprocess.call([str(word) for word in command], stdout=sys.stderr):
        sys.exit(f"run.py: this failed: {' '.join(map(str, command))}")


def install_system_packages(for_tests: bool) -> None:
    system = runpy.run_path(str(ROOT / "gravapp" / "ui" / "system_libraries.py"))
    needed = system["missing_packages"]()
    can_install = sys.platform.startswith("linux") and os.geteuid() == 0 and shutil.which("apt-get")
    if not can_install:
        if needed:
            print(system["advice"](needed), file=sys.stderr)
        return
    if not any(Path("/usr/share/fonts").rglob("*.ttf")):
        needed.append("fonts-dejavu-core")
    if for_tests:
        needed += [package for tool, package in TOOLS_OF_TESTS.items() if not shutil.which(tool)]
    if needed:
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        call("apt-get", "update", "-qq")
        call("apt-get", "install", "-y", "-qq", "--no-install-recommends", *needed)


def install_environment(extras: str) -> None:
    """Skipped while pyproject.toml and the folder stay the same, so later starts need no network."""
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extras or 'app'}"
    stamps = [stamp] if extras else list(ENVIRONMENT.glob("installed-*"))
    if PYTHON.exists() and any(path.exists() and path.read_text() == fingerprint for path in stamps):
        return
    print("run.py: installing gravapp's packages into .venv; this happens once", file=sys.stderr)
    if not PYTHON.exists() or not any(ENVIRONMENT.glob("installed-*")):
        call(sys.executable, "-m", "venv", "--clear", ENVIRONMENT)
    call(PYTHON, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[{extras}]" if extras else ROOT)
    stamp.write_text(fingerprint)


def main(arguments: list[str]) -> int:
    if sys.hexversion < 0x030B0000:
        sys.exit("run.py: gravapp needs Python 3.11 or later")
    testing = arguments[:1] == ["test"]
    if not arguments or arguments[0] not in COMMANDS_WITHOUT_WINDOW:
        install_system_packages(testing)
    install_environment("test" if testing else "")
    if testing:
        os.environ["PYTHONUTF8"] = "1"  # the tests write their own files in the default encoding
        return subprocess.call([str(PYTHON), "-m", "pytest", "-n", "2", *arguments[1:]], cwd=ROOT)
    try:
        return subprocess.call([str(PYTHON), "-m", "gravapp", *arguments])
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
