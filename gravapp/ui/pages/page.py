"""What a tab is given, and what it hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...engine.model import Model
from ..map.margins import map_room
from ..map.picture import Picture
from ..state import ViewState


@dataclass(frozen=True, eq=False)
class Page:
    """Panels in a grid, and words about them. It carries the state it was made from."""

    state: ViewState
    panels: list[Picture]
    columns: int = 1
    caption: str = ""
    warnings: tuple[str, ...] = ()
    is_preview: bool = False


@dataclass(frozen=True)
class Scene:
    """A frozen request for a page. Sizes are in logical pixels, `line` being the height of text."""

    state: ViewState
    model: Model
    width: int
    height: int
    line: float = 16.0
    pixel_ratio: float = 1.0
    preview: Callable[[Page], None] | None = field(default=None, compare=False)

    def room(self, columns: int = 1, rows: int = 1) -> tuple[int, int]:
        """Device pixels for the map in each panel."""
        return map_room(self.width // columns, self.height // rows, self.line, self.pixel_ratio)

    def best_columns(self, count: int, aspect: float) -> int:
        def size(columns: int) -> float:
            width, height = self.room(columns, -(-count // columns))
            return min(width / aspect, height)

        return max(range(1, count + 1), key=size)
