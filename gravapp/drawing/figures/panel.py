"""What the layout needs to know of a map or a plot."""

from typing import NamedTuple, Protocol

from .sheet import Box, Margins, Sheet


class Need(NamedTuple):
    """Of a panel in a cell of a given width."""

    margins: Margins  # with all that stands under the frame, such as a colour bar
    frame_height: float


class PrintedPanel(Protocol):
    def need(self, cell_width: float) -> Need: ...

    def draw(self, sheet: Sheet, room: Box, cell: Box) -> None:
        """`room` is what the margins leave of the cell."""
