"""Matplotlib's settings for our figures, and a figure that keeps to them wherever it is shown or saved."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure

FONT = "DejaVu Sans"  # it comes with Matplotlib, so figures are the same on every machine
_NOTEBOOK_WIDTH = 720  # in a browser's pixels, each of which gets four of ours
_LOCK = threading.RLock()  # Matplotlib's settings and fonts are shared


@contextmanager
def house_style() -> Iterator[None]:
    """Matplotlib's defaults, whatever the user's matplotlibrc or script has set. Their settings return afterwards."""
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams["font.family"] = FONT
        # Text from users' files is never read as mathematics, and stays editable text.
        matplotlib.rcParams["text.parse_math"] = False
        matplotlib.rcParams["svg.fonttype"] = "none"
        matplotlib.rcParams["pdf.fonttype"] = 42
        matplotlib.rcParams["ps.fonttype"] = 42
        # Hinting would make a text's width, and so the layout, depend on the resolution.
        matplotlib.rcParams["text.hinting"] = "no_hinting"
        warnings.filterwarnings("ignore", "Glyph")  # a name may be in a script that the font lacks
        yield


class PrintedFigure(Figure):
    """Much of the style is read only when a figure is saved, which a script does long after it was drawn."""

    def savefig(self, fname: Any, **options: Any) -> None:
        with house_style():
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """Notebooks call this. They know plain figures only once pyplot has been imported."""
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=2 * _NOTEBOOK_WIDTH / self.get_figwidth())
        return image.getvalue(), {"width": _NOTEBOOK_WIDTH}
