"""What a tab shows, as a Python script or as commands. Text from files only ever appears quoted.

It may import the rest of scenes, and below. The scripts use public names only.
"""

import sys

from gravapp.api.model import Model
from gravapp.engine.geodesy.region import Region
from gravapp.scenes.state import ViewState

from .figures import WantedFigure
from .shell import command_line
from .shown import shown_names, shown_regions, shown_steps
from .tabs import recipe_for

__all__ = ["WantedFigure", "as_commands", "as_python", "shown_names", "shown_regions", "shown_steps"]


def as_python(
    state: ViewState,
    model: Model,
    bounds: Region,
    compared: tuple[Model, ...] = (),
    *,
    figure: WantedFigure | None = None,
) -> str:
    """`bounds` is what the map shows, and `compared` the two models of a comparison. With a `figure`, it draws too."""
    return recipe_for(state, model, bounds, compared, figure).script()


def as_commands(
    state: ViewState,
    model: Model,
    bounds: Region,
    compared: tuple[Model, ...] = (),
    platform: str = sys.platform,
    *,
    figure: WantedFigure | None = None,
) -> str:
    """As `as_python`, with a line for each command."""
    commands = recipe_for(state, model, bounds, compared, figure).commands
    return "".join(command_line(["gravapp", *words], platform) + "\n" for words in commands)
