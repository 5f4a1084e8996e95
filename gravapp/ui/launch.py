"""Starting the window, after checking that Qt can start."""

import gc
import os
from importlib import import_module
from pathlib import Path

from gravapp.engine.errors import InputError
from gravapp.engine.models.model import TideSystem

from . import system_libraries

_NEEDED_WITHOUT_QT = (
    "gravapp.scenes.preferences",
    "gravapp.scenes.starting.sketch",
    "gravapp.scenes.tabs.compare",
    "gravapp.scenes.tabs.integrals",
    "gravapp.scenes.tabs.series",
)


def _qt_platform(is_for_screenshot: bool) -> str:
    """The platform that Qt will use. A screenshot needs no display."""
    if chosen := os.environ.get("QT_QPA_PLATFORM"):
        return chosen
    if system_libraries.has_display():
        return "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    if not is_for_screenshot:
        raise InputError("there is no display for the window. Use --screenshot FILE.png, or see gravapp --help")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    return "offscreen"


def launch(
    name: str | None,
    screenshot: Path | None,
    *,
    epoch: str | None,
    gm: float | None,
    radius: float | None,
    stated_tide_system: TideSystem | None,
) -> int:
    if screenshot is not None and screenshot.suffix.lower() != ".png":
        raise InputError(f"{screenshot}: the screenshot's name must end in .png")
    platform = _qt_platform(is_for_screenshot=screenshot is not None)
    if missing := system_libraries.missing_packages(for_x11=platform.startswith("xcb")):
        raise InputError(system_libraries.advice(missing))

    gc.disable()  # the imports make many objects and no garbage; the application collects from then on
    # PySide reads the source of every module that is imported after it, so those that can come first.
    for module in _NEEDED_WITHOUT_QT:
        import_module(module)
    from gravapp.io import library
    from gravapp.scenes.state import ModelSource

    # Only now is it safe to import Qt, and only once the application exists, the widgets.
    from .application import prepare_application

    prepare_application()
    from .startup import run_window, take_screenshot

    source = None
    if name is not None:
        full_name = library.known_name(name) or os.path.abspath(os.path.expanduser(name))
        source = ModelSource(full_name, epoch=epoch, gm=gm, radius=radius, stated_tide_system=stated_tide_system)
    if screenshot is None:
        run_window(source)
    else:
        take_screenshot(source, screenshot)
    return 0
