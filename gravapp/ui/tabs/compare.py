"""The Compare tab."""

from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Signal

from gravapp.api.model import Model
from gravapp.drawing.comparison.views import VIEWS, ViewName
from gravapp.engine.comparison.residuals import FitKind
from gravapp.engine.errors import InputError
from gravapp.io import library
from gravapp.io.compared.values import ValueColumn, column_called, column_holding, units_of
from gravapp.scenes.state import CompareState, ModelSource, PointSource
from gravapp.scenes.tabs.compare import Contents, build, contents_of, used_part
from gravapp.ui.widgets import Choice, button, row, state_choice, state_switch, watch
from gravapp.ui.workspace import Workspace

from .compare_reading import ReadingControls
from .tab import PageTab

_FileAction = Literal["file", "browse", "close"]
_FIT_TITLES: dict[FitKind, str] = {
    "none": "No fit",
    "bias": "Fit a bias",
    "tilt": "Fit a tilt",
    "four_parameter": "Four parameters",
}
# The keys of the lines in the list that are not models.
_PROMPT = ""
_BROWSE = "browse"
_CLEAR = "clear"
_LONGEST_TITLE = 60


class CompareTab(PageTab):
    title = "Compare"
    tip = "Your own values against the model, and why they differ"
    hint = "The quantity on the left says what their values are"

    browse_requested = Signal()
    model_requested = Signal()
    report_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, build, used_part)
        self._reader = workspace.channel("compared file")
        self._asked_about: tuple[PointSource, float] | None = None
        self._contents: Contents | None = None
        self._is_new_file = False

        self.file: Choice[_FileAction] = Choice({}, "The table or grid to compare", self._choose_file_action)
        self.column: Choice[int] = Choice({}, "Which column holds their values", self._choose_column)
        self.column.setPlaceholderText("Which column?")
        self.unit: Choice[str | None] = Choice({}, "Their unit", partial(workspace.set_value, "compare.unit"))
        self.reading = ReadingControls(workspace, self.message)
        self.reading.hide()
        self.reading_fold = button("Reading", "Columns, heights, latitudes and sign")
        self.reading_fold.setCheckable(True)
        self.reading_fold.toggled.connect(self.reading.setVisible)
        self.view: Choice[ViewName] = Choice({}, "What to show", partial(workspace.set_value, "compare.view"))
        self.fit = state_choice(workspace, "compare.fit", _FIT_TITLES, "What to remove from the differences")
        self.ranker: Choice[str] = Choice({}, "Rank more models against the same values", self._choose_model)
        self.explain = state_switch(
            workspace, "compare.explain", "Explain", "Search for the conventions that reproduce their values"
        )
        self.applier = button("Apply", "Adopt these conventions", self._apply)
        self.reporter = button("Save report…", "With all tables and figures", self.report_requested.emit)

        choices = (self.file.shrinkable(9), self.column.shrinkable(7), self.unit, self.reading_fold)
        views = (self.view.shrinkable(9), self.fit.shrinkable(6), self.ranker.shrinkable(7))
        self.lay_out(row(*choices, *views, self.explain), self.reading)
        self.footer.addLayout(row(self.applier, self.reporter))
        self.footer.setStretchFactor(self.caption, 1)
        self.shown.connect(self._refresh_controls)
        watch(workspace, self._refresh_controls)

    def open_file(self, path: Path) -> None:
        self.open_source(PointSource(str(path.absolute())))

    def open_source(self, source: PointSource) -> None:
        """What was said of another file does not hold for this one, but the models to rank stay."""
        self._is_new_file = True
        self._asked_about = None
        self.forget_page()
        self.workspace.edit(tab=self.title, compare=CompareState(source, models=self.workspace.state.compare.models))
        self._refresh_controls()

    def add_model(self, name: str | Path) -> None:
        added = self.workspace.state.compare.models
        source = ModelSource(str(name))
        if source not in added:
            self.workspace.edit(compare={"models": (*added, source)})

    def _choose_file_action(self, action: _FileAction) -> None:
        if action == "browse":
            self.browse_requested.emit()
        elif action == "close":
            self.workspace.edit(tab="Map", compare=CompareState())
        self._refresh_controls()

    def _choose_model(self, name: str) -> None:
        self.ranker.show_key(_PROMPT)
        if name == _BROWSE:
            self.model_requested.emit()
        elif name == _CLEAR:
            self.workspace.edit(compare={"models": ()})
        elif name != _PROMPT:
            self.add_model(name)

    def _choose_column(self, index: int) -> None:
        """A title that names a quantity picks it. The column then follows the quantity, for as long as it can."""
        assert self._contents is not None
        chosen = self._contents.columns[index]
        quantity = chosen.quantity or self.workspace.state.field.quantity
        follows = column_holding(quantity, self._contents.columns) is chosen
        choice = {"column": None if follows else chosen.title, "unit": None}
        self.workspace.edit(field={"quantity": quantity}, compare=choice)

    def _apply(self) -> None:
        if self.page is not None:
            self.workspace.edit(**self.page.offer)

    def _ask_about(self, source: PointSource, model: Model) -> None:
        if self._asked_about == (source, model.radius):
            return
        self._asked_about = (source, model.radius)
        self._contents = None
        work = partial(contents_of, source, model)
        self._reader.submit("Reading", work=work, done=self._learn, failed=self._not_read)

    def _learn(self, contents: Contents) -> None:
        self._contents = contents
        if self._is_new_file and contents.columns:
            columns = contents.columns
            quantity = self.workspace.state.field.quantity
            named = [one for one in columns if one.quantity == quantity] or [one for one in columns if one.quantity]
            self._choose_column(columns.index((named or columns)[0]))
        self._is_new_file = False
        self._refresh_controls()

    def _not_read(self, error: InputError) -> None:
        """The page says why."""
        self.reading_fold.setChecked(True)

    def _shown_column(self, columns: list[ValueColumn]) -> int | None:
        state = self.workspace.state
        if state.compare.column is None:
            shown = column_holding(state.field.quantity, columns)
        else:
            shown = column_called(state.compare.column, columns)
        return None if shown is None else columns.index(shown)

    def _refresh_controls(self) -> None:
        state = self.workspace.state
        chosen = state.compare
        model = self.workspace.model
        source = chosen.file
        if source is not None and model is not None and state.tab == self.title:
            self._ask_about(source, model)
        contents = self._contents if source else None

        actions: dict[_FileAction, str] = {"file": "No file", "browse": "Open…"}
        if source is not None:
            actions = {"file": Path(source.path).name[:_LONGEST_TITLE], "browse": "Open another…", "close": "Close"}
        self.file.set_options(actions)
        self.file.show_key("file")
        columns = contents.columns if contents else []
        self.column.set_options({index: one.title[:_LONGEST_TITLE] for index, one in enumerate(columns)})
        self.column.show_key(self._shown_column(columns))
        self.column.setVisible(len(columns) > 1)
        self.unit.set_options({None: "Unit: auto", **{name: name for name in units_of(state.field.quantity)}})
        self.unit.show_key(chosen.unit)
        has_tensor = contents is not None and contents.has_tensor
        self.view.set_options({name: title for name, title in VIEWS.items() if has_tensor or name != "laplace"})
        self.view.show_key(chosen.view if chosen.view in self.view.keys else "overview")
        at_hand = {name: name for name in library.ready_models()}
        models = {_PROMPT: "Rank with…", **at_hand, _BROWSE: "From a file…"}
        if chosen.models:
            models[_CLEAR] = "Remove the added models"
        self.ranker.set_options(models)
        self.ranker.show_key(_PROMPT)

        for control in (self.unit, self.reading_fold, self.view, self.fit, self.ranker, self.explain, self.reporter):
            control.setVisible(source is not None)
        if source is None:
            self.reading_fold.setChecked(False)
        self.reading.show_contents(contents)
        page = self.page
        self.applier.setVisible(page is not None and bool(page.offer) and page.state == used_part(state))
