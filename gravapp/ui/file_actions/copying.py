"""Putting the view on the clipboard: as a figure, or as the code that reproduces it."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication, QImage

from gravapp.drawing.figures import FigureOptions
from gravapp.engine.numerics.threads import Run
from gravapp.scenes import recipes
from gravapp.scenes.saving import FigureSource, free_aspect
from gravapp.ui.tabs.tab import PageTab
from gravapp.ui.widgets import Message
from gravapp.ui.workspace import Workspace


def figure_source(tab: PageTab) -> FigureSource | None:
    """None until the tab shows something."""
    scene = tab.scene()
    if scene is None or tab.page is None or not tab.page.panels:
        return None
    state = tab.workspace.state
    shows_line = state.tab == "Map" and state.profile.kind == "line"
    return FigureSource(scene, tab.build, free_aspect(tab.page), state.profile.line if shows_line else None)


class FigureClipboard:
    """It draws in the background. The image knows its resolution, so it is pasted at the figure's size."""

    def __init__(self, workspace: Workspace, message: Message) -> None:
        self._workspace = workspace
        self._message = message
        self._channel = workspace.channel("copy")

    def copy(self, source: FigureSource, options: FigureOptions) -> None:
        def draw(run: Run) -> QImage:
            png, _ = source.printed(options, run).as_png()
            return QImage.fromData(png)

        self._channel.submit("Drawing", work=draw, done=self._put, failed=lambda error: self._message.say(str(error)))

    def _put(self, image: QImage) -> None:
        QGuiApplication.clipboard().setImage(image)
        self._workspace.said.emit("Copied the figure.")


class Copier:
    def __init__(self, workspace: Workspace, message: Message) -> None:
        self._workspace = workspace
        self._message = message
        self._clipboard = FigureClipboard(workspace, message)

    def copy_figure(self, tab: PageTab) -> None:
        """At the size last chosen for saving one."""
        source = figure_source(tab)
        if source is None:
            self._message.say("There is nothing to copy yet.")
        else:
            self._clipboard.copy(source, self._workspace.figure_options)

    def copy_python(self, tab: PageTab) -> None:
        self._message.guard(lambda: self._copy_recipe(tab, recipes.as_python))

    def copy_commands(self, tab: PageTab) -> None:
        self._message.guard(lambda: self._copy_recipe(tab, recipes.as_commands))

    def _copy_recipe(self, tab: PageTab, write: Callable[..., str]) -> None:
        workspace = self._workspace
        if workspace.model is None:
            return
        figure = recipes.WantedFigure(workspace.figure_options, free_aspect(tab.page))
        text = write(workspace.state, workspace.model, workspace.shown_region, workspace.compared, figure=figure)
        QGuiApplication.clipboard().setText(text)
        workspace.said.emit("Copied.")
