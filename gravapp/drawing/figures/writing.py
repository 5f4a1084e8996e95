"""Drawing a figure, and writing it. Matplotlib and cartopy are loaded by the first one."""

from pathlib import Path
from typing import IO, TYPE_CHECKING, Literal, NamedTuple

from gravapp.drawing.panels import Figure
from gravapp.engine.errors import InputError

from .options import MM_PER_INCH, Paper

if TYPE_CHECKING:
    import matplotlib.figure

FigureFormat = Literal["png", "pdf", "svg"]
_FORMAT_OF_SUFFIX: dict[str, FigureFormat] = {".png": "png", ".pdf": "pdf", ".svg": "svg"}


class Millimetres(NamedTuple):
    width: float
    height: float


def figure_format(path: Path) -> FigureFormat:
    """The format that a file's name asks for."""
    if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
        raise InputError(f"{path}: the name must end in {', '.join(_FORMAT_OF_SUFFIX)}")
    return _FORMAT_OF_SUFFIX[path.suffix.lower()]


def draw_figure(figure: Figure, paper: Paper, description: str) -> "matplotlib.figure.Figure":
    """The description goes under the panels."""
    from .house_style import house_style
    from .layout import lay_out

    with house_style():
        return lay_out(figure, paper, description)


def write_figure(stream: IO[bytes], kind: FigureFormat, figure: Figure, paper: Paper, description: str) -> Millimetres:
    """The description also goes into the file's metadata. Returns the figure's size."""
    from .text import printable

    drawn = draw_figure(figure, paper, description)
    description_key = "Subject" if kind == "pdf" else "Description"
    drawn.savefig(stream, format=kind, metadata={description_key: printable(description)})
    return Millimetres(*map(float, drawn.get_size_inches() * MM_PER_INCH))
