"""What a tab is given, and what it hands back."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from gravapp.api.model import Model
from gravapp.api.result import Result
from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.panels import Figure, PageSize, Panel, Table
from gravapp.engine.checks.verdict import Verdict
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.numerics.threads import Run

from .state import Changes, ViewState


@dataclass(frozen=True, eq=False)
class Page:
    """Panels in a grid, and words about them. It carries the state it was made from."""

    state: ViewState
    panels: Sequence[Panel]
    columns: int = 1
    caption: str = ""
    warnings: tuple[str, ...] = ()
    is_preview: bool = False
    table: Table | None = None
    numbers: Table | None = None  # to save, not to show
    verdicts: Sequence[Verdict] = ()
    grid: tuple[Grid, Result] | None = None  # a computed grid that can be saved as it is
    facts: Mapping[str, str] = field(default_factory=dict)  # what an export must add to the state, or correct
    provenance: Mapping[str, str] | None = None  # all that an export says, for a page that is not of the model
    offer: Changes = field(default_factory=dict)  # edits of the state that its caption proposes
    refine: Callable[[Run], "Page"] | None = None  # the slower way to pixel means and the field's own statistics

    @property
    def figure(self) -> Figure:
        if self.state.enlarged is not None and self.panels:
            enlarged = self.panels[min(self.state.enlarged, len(self.panels) - 1)]
            return Figure([enlarged], 1, self.table)
        return Figure(self.panels, self.columns, self.table)

    @property
    def all_warnings(self) -> tuple[str, ...]:
        """With those about the user's overlays, each once."""
        pictures = [panel for panel in self.panels if isinstance(panel, Picture)]
        problems = [problem for picture in pictures for problem in picture.geography.problems]
        return tuple(dict.fromkeys([*self.warnings, *problems]))

    def refined(self, run: Run) -> "Page":
        """The page at its best. It may take seconds."""
        return self if self.refine is None else self.refine(run)


@dataclass(frozen=True)
class Scene:
    """A frozen request for a page. Sizes are in logical pixels, `line` being the height of text."""

    state: ViewState
    model: Model
    width: int
    height: int
    line: float = 16.0
    pixel_ratio: float = 1.0
    compared: tuple[Model, ...] = ()  # the two models of a comparison
    preview: Callable[[Page], None] | None = field(default=None, compare=False)
    is_thorough: bool = False  # whether to make the refined page at once

    @property
    def is_side_by_side(self) -> bool:
        return self.state.field.side_by_side and bool(self.compared)

    @property
    def size(self) -> PageSize:
        is_filled = self.state.enlarged is not None
        return PageSize(self.width, self.height, self.line, self.pixel_ratio, is_filled=is_filled)

    def refining(self, build: "Build") -> Callable[[Run], Page]:
        """For `Page.refine`."""
        return partial(build, replace(self, preview=None, is_thorough=True))

    def room(self, columns: int = 1, rows: int = 1) -> tuple[int, int]:
        """Device pixels for the map in each panel."""
        return self.size.room(columns, rows)

    def best_columns(self, count: int, aspect: float) -> int:
        """The number of columns that shows `count` maps of this width over height the largest."""

        def map_height(columns: int) -> float:
            width, height = self.room(columns, math.ceil(count / columns))
            return min(width / aspect, height)

        return max(range(1, count + 1), key=map_height)


Build = Callable[[Scene, Run], Page]
