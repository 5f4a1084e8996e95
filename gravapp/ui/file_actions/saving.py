"""Asking where to save, and writing there in the background."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gravapp.api.comparison import REPORT_FORMATS
from gravapp.api.grid_export import GridExport
from gravapp.api.save import save_model
from gravapp.drawing.figures import FigureOptions
from gravapp.engine.models.normalisation import NORMALISATIONS, Normalisation
from gravapp.engine.numerics.threads import Run
from gravapp.io.grids.export import write_result
from gravapp.io.series.writing import SERIES_FORMATS
from gravapp.scenes.page import Scene
from gravapp.scenes.saving import FIGURE_FORMATS, FigureSource, save_table
from gravapp.scenes.series.exports import save_maps, save_plotted
from gravapp.scenes.sessions import Lesson, Step, write_document
from gravapp.scenes.state import ViewState
from gravapp.scenes.station_table import StationRequest, save_stations
from gravapp.scenes.sweeps import write_gif
from gravapp.scenes.tabs.compare import save_report
from gravapp.ui.dialogs.figure_dialog import FigureDialog
from gravapp.ui.dialogs.grid_dialog import GRID_TITLES, GridDialog
from gravapp.ui.tabs.tab import PageTab
from gravapp.ui.workspace import Workspace

from .copying import FigureClipboard, figure_source
from .prompt import FilePrompt

Writer = Callable[[Path, Run], object]
_TABLE_FORMATS = {".csv": "CSV table"}
_NOTHING_YET = "There is nothing to save yet."


class _Numbers(NamedTuple):
    """The values of a plot, which can be saved in place of its figure."""

    formats: Mapping[str, str]
    write: Writer


def _name_of(tab: PageTab) -> str:
    return tab.workspace.state.field.quantity if tab.title == "Map" else tab.title.lower()


class Saver:
    """What is saved is what the window showed when the command was given, whatever changes meanwhile."""

    def __init__(self, workspace: Workspace, prompt: FilePrompt) -> None:
        self._workspace = workspace
        self._prompt = prompt
        self._channel = workspace.channel("save")
        self._channel.cancelled.connect(lambda: workspace.said.emit("Cancelled; no file was changed."))
        self._preview_channel = workspace.channel("preview")
        self._clipboard = FigureClipboard(workspace, prompt.message)

    def _save_as(self, title: str, formats: Mapping[str, str], suggested_name: str, write: Writer) -> None:
        self._prompt.ask_to_save(title, formats, suggested_name, chosen=partial(self._write, write))

    def _write(self, write: Writer, path: Path) -> None:
        if self._channel.busy:  # a second request would cancel the first
            self._prompt.message.say(
                f"{path.name} was not saved: another file is being written. Wait for it, or cancel it."
            )
            return
        self._channel.submit(
            "Saving",
            work=partial(write, path),
            done=lambda _: self._workspace.said.emit(f"Saved {path}"),
            failed=self._prompt.fail,
        )

    def save_figure(self, tab: PageTab) -> None:
        self._ask_for_figure(tab, _name_of(tab))

    def save_figure_or_table(self, tab: PageTab) -> None:
        if write := self._table_writer(tab):
            self._ask_for_figure(tab, _name_of(tab), _Numbers(_TABLE_FORMATS, write))

    def save_series_plot(self, plot: PageTab) -> None:
        self._ask_for_figure(plot, "series", _Numbers(SERIES_FORMATS, partial(save_plotted, self._workspace.state)))

    def save_table(self, tab: PageTab) -> None:
        if tab.title == "Series":
            write_plotted = partial(save_plotted, self._workspace.state)
            self._save_as("Save the plotted values", SERIES_FORMATS, "series", write_plotted)
        elif write := self._table_writer(tab):
            self._save_as("Save the table", _TABLE_FORMATS, _name_of(tab), write)

    def _table_writer(self, tab: PageTab) -> Writer | None:
        scene = tab.scene()
        page = tab.page
        if scene is None or page is None:
            self._prompt.message.say(_NOTHING_YET)
            return None
        return lambda path, run: save_table(path, scene, page, run)

    def _ask_for_figure(self, tab: PageTab, name: str, numbers: _Numbers | None = None) -> None:
        source = figure_source(tab)
        if source is None:
            self._prompt.message.say(_NOTHING_YET)
            return
        dialog = FigureDialog(
            self._prompt.window,
            source,
            self._workspace.figure_options,
            self._preview_channel,
            has_table=tab.page is not None and tab.page.table is not None,
            save_numbers=numbers and partial(self._save_as, "Save the numbers", numbers.formats, name, numbers.write),
        )
        dialog.save_requested.connect(partial(self._ask_for_figure_file, source, name, numbers))
        dialog.copy_requested.connect(partial(self._copy_figure, source))

    def _remember(self, options: FigureOptions) -> None:
        """A title belongs to its figure, but the wish for none holds for the next too."""
        self._workspace.figure_options = replace(options, title="" if options.title == "" else None)

    def _copy_figure(self, source: FigureSource, options: FigureOptions) -> None:
        self._remember(options)
        self._clipboard.copy(source, options)

    def _ask_for_figure_file(
        self, source: FigureSource, name: str, numbers: _Numbers | None, options: FigureOptions
    ) -> None:
        self._remember(options)

        def write(path: Path, run: Run) -> None:
            if numbers is not None and path.suffix.lower() in numbers.formats:
                numbers.write(path, run)
            else:
                source.save(options, path, run)

        self._save_as("Save the figure", FIGURE_FORMATS, name, write)

    def save_grid(self, tab: PageTab) -> None:
        """The grid that the tab has computed, if it has one; or else a new one, which a dialog describes."""
        state = self._workspace.state
        model = self._workspace.model
        if model is None:
            return
        if tab.title == "Series":
            title = "Save the maps of all months" if state.series.view == "month" else "Save trend, amplitude and phase"
            formats = dict(reversed(SERIES_FORMATS.items()))
            write_maps = partial(save_maps, state, self._workspace.shown_region)
            self._save_as(title, formats, state.series.quantity, write_maps)
            return
        if tab.page is None or tab.page.grid is None:
            GridDialog(self._prompt.window, state, model, self._workspace.shown_region, chosen=self._save_export)
            return
        grid, result = tab.page.grid
        ellipsoid = result.ellipsoid or tab.page.state.field.reference_ellipsoid(model)

        def write(path: Path, run: Run) -> None:
            write_result(path, grid, result, ellipsoid, run)

        self._save_as("Save the result", GRID_TITLES, state.integrals.formula, write)

    def _save_export(self, export: GridExport, suffix: str) -> None:
        self._save_as("Save the grid", {suffix: GRID_TITLES[suffix]}, export.names[0], export.write)

    def save_model(self) -> None:
        model = self._workspace.model
        nmax = self._workspace.state.field.nmax
        if model is None:
            return

        def write(normalisation: Normalisation, path: Path, run: Run) -> None:
            save_model(model, path, nmax, run, normalisation)

        highest_degree = model.max_degree if nmax is None else nmax
        name = model.name if nmax is None else f"{model.name}_to{nmax}"
        variants = {
            f"ICGEM model, {title}": partial(self._write, partial(write, normalisation))
            for normalisation, title in NORMALISATIONS.items()
        }
        self._prompt.ask_to_save_variant(f"Save the model to degree {highest_degree}", ".gfc", variants, name)

    def save_report(self, tab: PageTab) -> None:
        scene = tab.scene()
        if scene is not None:
            self._save_as("Save the comparison", REPORT_FORMATS, "comparison", partial(save_report, scene))

    def save_points(self, request: StationRequest) -> None:
        name = f"{Path(request.source.path).stem}_{request.quantities[0]}"
        self._save_as("Save the points", _TABLE_FORMATS, name, partial(save_stations, request))

    def save_session(self) -> None:
        state = self._workspace.state

        def write(path: Path, run: Run) -> None:
            write_document(path, state)

        self._save_as("Save the session", {".gravapp": "gravapp session"}, "session", write)

    def save_lesson(self, draft: Sequence[Step]) -> None:
        steps = tuple(draft)

        def write(path: Path, run: Run) -> None:
            write_document(path, Lesson(path.stem.replace("_", " "), steps))

        self._save_as("Save the lesson; its name becomes its title", {".lesson": "gravapp lesson"}, "lesson", write)

    def save_sweep(self, scene: Scene | None, states: list[ViewState]) -> None:
        if scene is None:
            return
        models = self._workspace.models

        def write(path: Path, run: Run) -> None:
            write_gif(path, scene, states, models, run)

        self._save_as("Save the sweep", {".gif": "GIF animation"}, "sweep", write)
