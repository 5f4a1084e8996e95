"""Installs gravapp as a stranger would, and has it draw a map: python scripts/check_install.py [wheel | git]

The environment is clean, outside the checkout, read-only, and in a folder with spaces and accents. The window runs
under a real X server, with no writable home and with Python's network calls made fatal. Linux only.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
OBEY_FILE_MODES = ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")  # as root would not
UNDER_X = ("xvfb-run", "-a", "-s", "-screen 0 1280x720x24")
NO_NETWORK = """import os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        print("network use:", event, arguments, file=sys.stderr)
        os._exit(9)
sys.addaudithook(refuse)
"""


def call(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True)


def install(source: str, folder: Path) -> Path:
    environment = folder / "mon environnement é"
    if source == "git":
        requirement = f"git+{ROOT.as_uri()}"
    else:
        call(sys.executable, "-m", "build", "--wheel", "--outdir", folder / "dist", ROOT)
        requirement = str(next((folder / "dist").glob("*.whl")))
    call(sys.executable, "-m", "venv", environment)
    call(environment / "bin" / "python", "-m", "pip", "install", "--quiet", requirement)
    packages = next(environment.glob("lib/python*/site-packages"))
    (packages / "no_network.py").write_text(NO_NETWORK)
    (packages / "no_network.pth").write_text("import no_network\n")
    call("chmod", "-R", "a-w", environment)
    return environment


def draw(environment: Path, output: Path) -> Path:
    output.mkdir()
    screenshot = output / "carte à voir.png"
    wrapper = list(UNDER_X)
    if os.geteuid() == 0:
        wrapper += OBEY_FILE_MODES
    subprocess.run(
        [*wrapper, str(environment / "bin" / "gravapp"), "--screenshot", str(screenshot)],
        env={"PATH": os.defpath, "HOME": str(environment), "LANG": "C.UTF-8", "QT_QPA_PLATFORM": "xcb"},
        cwd=output,
        timeout=240,
        check=True,
    )
    return screenshot


def check_library_and_launcher(environment: Path, home: Path) -> None:
    """The catalogue and the icon must have come along, and neither command may need the network."""

    def output_of(*words: str) -> str:
        variables = {"PATH": os.defpath, "HOME": str(home), "LANG": "C.UTF-8"}
        return subprocess.check_output([environment / "bin" / "gravapp", *words], env=variables, encoding="utf-8")

    if "GRGM1200B" not in output_of("models", "moon"):
        sys.exit("The model library lacks its catalogue.")
    output_of("launcher")
    entry = home / ".local" / "share" / "applications" / "gravapp.desktop"
    if str(environment) not in entry.read_text(encoding="utf-8"):
        sys.exit("The launcher does not start this install.")


def main(source: str = "wheel") -> None:
    with tempfile.TemporaryDirectory(prefix="gravapp à essayer ") as name:
        folder = Path(name)
        environment = install(source, folder)
        check_library_and_launcher(environment, folder / "chez moi")
        screenshot = draw(environment, folder / "sortie")
        pixels = np.asarray(Image.open(screenshot).convert("RGB"), int)
        if any(folder.rglob("*.kernel")):
            sys.exit("The install was not read-only: compiled kernels were saved in it.")
    redness = pixels[..., 0] - pixels[..., 2]
    red_share = (redness > 40).mean()
    blue_share = (redness < -40).mean()
    colours = f"{red_share:.0%} of the window is red and {blue_share:.0%} blue"
    if min(red_share, blue_share) < 0.03:
        sys.exit(f"No geoid map was drawn: {colours}.")
    print(f"The {source} install drew its map: {colours}.")


if __name__ == "__main__":
    main(*sys.argv[1:2])
