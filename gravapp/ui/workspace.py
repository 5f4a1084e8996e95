"""The current state and models, which every widget edits and watches, and the work under way."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from gravapp.api.model import Model
from gravapp.drawing.figures import FigureOptions
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.scenes.history import History
from gravapp.scenes.loading import Loaded, ModelCache
from gravapp.scenes.state import ModelSource, ViewState, change_at

from .channel import Channel

Change = Callable[[ViewState], ViewState]


class Workspace(QObject):
    changed = Signal()
    settings_changed = Signal()  # as `changed`, but not while a map merely pans or zooms
    model_opened = Signal()
    model_failed = Signal(InputError, ViewState)  # with the state that was wanted
    bounds_changed = Signal()
    map_finished = Signal()  # and not just a preview
    activity = Signal()
    crashed = Signal(Exception)
    said = Signal(str)  # for the status bar

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.state = ViewState()
        self.history = History()
        self.models = ModelCache()
        self.model: Model | None = None  # what is evaluated, which may be a difference
        self.compared: tuple[Model, ...] = ()
        self.bounds = WORLD  # of the map last drawn
        self.is_playing = False  # a sweep leaves no history and shows no previews
        self.figure_options = FigureOptions()  # as last chosen, for saving and for copying
        self.takes_double_clicks = False  # whether the page that was last clicked on does
        self._clicked_place = (0.0, 0.0)
        self._click_delay = QTimer(self, singleShot=True)
        self._click_delay.timeout.connect(self._finish_click)
        self._channels: list[Channel] = []
        self.loading = self.channel("model")

    @property
    def first_model(self) -> Model | None:
        return self.compared[0] if self.compared else self.model

    @property
    def shown_models(self) -> tuple[Model, ...]:
        """The two that stand side by side, or else the one that is evaluated."""
        if self.compared and self.state.field.side_by_side:
            return self.compared
        return () if self.model is None else (self.model,)

    @property
    def shown_region(self) -> Region:
        """The region asked for; or in a free view, what the map covers."""
        view = self.state.map.view
        return view if isinstance(view, Region) else self.bounds

    def set_bounds(self, bounds: Region) -> None:
        self.bounds = bounds
        self.bounds_changed.emit()

    def channel(self, name: str) -> Channel:
        """A new channel, whose work shows in the status bar and ends with the window."""
        channel = Channel(name, self)
        channel.activity.connect(self.activity)
        channel.crashed.connect(self.crashed)
        self._channels.append(channel)
        return channel

    def busy_channels(self) -> list[Channel]:
        return [channel for channel in self._channels if channel.busy]

    @property
    def is_idle(self) -> bool:
        return not self.busy_channels() and not self.is_playing and not self._click_delay.isActive()

    def cancel(self) -> None:
        for channel in self._channels:
            channel.cancel()

    def close(self) -> None:
        self._click_delay.stop()
        # All are told to stop before any is waited for.
        for channel in self._channels:
            channel.stop()
        for channel in self._channels:
            channel.close()

    def edit(self, **changes: Any) -> None:
        """As `ViewState.edited`: `edit(tab="Poles", poles={"cap": 2.0})`. Limits and units go with their quantity."""
        field = changes.get("field", {})
        is_new_quantity = field.get("quantity", self.state.field.quantity) != self.state.field.quantity
        is_new_comparison = "tab" not in changes and ("other" in field or "side_by_side" in field)
        if is_new_quantity or is_new_comparison:
            changes["map"] = {"limits": None, **changes.get("map", {})}
        if is_new_quantity and "compare" not in changes:
            changes["compare"] = {"unit": None}
        if self.state.enlarged is not None and self.state.edited(**changes).arrangement() != self.state.arrangement():
            changes.setdefault("enlarged", None)
        self._change(lambda state: state.edited(**changes))

    def click_at(self, place: tuple[float, float]) -> None:
        """The probe's panel would push the map from under a second click, so the first may have to wait."""
        self._clicked_place = place
        if self.takes_double_clicks:
            self._click_delay.start(QApplication.doubleClickInterval())
        else:
            self._finish_click()

    def _finish_click(self) -> None:
        self.edit(**self.state.changes_on_click(self._clicked_place))

    def enlarge(self, panel: int | None) -> None:
        """With None, all panels show again."""
        self._click_delay.stop()
        self.edit(enlarged=panel)

    def set_value(self, path: str, value: object) -> None:
        """Edits the one value at a path such as "poles.cap"."""
        self.edit(**change_at(path, value))

    def open_model(self, source: ModelSource) -> None:
        """Reads the file afresh. A comparison ends, unless it is the same file at another epoch, say."""
        self.models.forget(source)
        field = self.state.field
        other = field.other if source.name == field.model.name else None
        self._change(lambda state: state.edited(field={"model": source, "other": other}), reload=True)

    def restore(self, state: ViewState, is_whole: bool = True) -> None:
        """Unless it `is_whole`, what belongs to another body than the new model's is put back."""
        self.loading.stop()
        self._change(lambda _: state, reload=self.model is None, is_whole=is_whole)

    def go_back(self) -> None:
        self._step_through(self.history.earlier)

    def go_forward(self) -> None:
        self._step_through(self.history.later)

    def _step_through(self, steps: list[ViewState]) -> None:
        if steps:
            self.loading.stop()
            target = steps[-1]
            self._change(lambda _: target, is_whole=True, history_steps=steps)

    def _change(
        self,
        change: Change,
        *,
        reload: bool = False,
        is_whole: bool = False,
        history_steps: list[ViewState] | None = None,
    ) -> None:
        """A change that needs other models takes effect once they have loaded; what is edited meanwhile is kept.

        `history_steps` is the side of the history that the change comes from, if it is a step back or forward.
        """
        wanted = change(self.state)

        def commit(loaded: Loaded | None) -> None:
            old_state = self.state
            old_model = self.model
            if loaded is not None:
                self.model = loaded.model
                self.compared = loaded.compared
            state = change(old_state)
            state = replace(state, field=state.field.with_models_of(wanted.field))
            if self.model is not None:
                state = state.fitted_to(self.model, None if is_whole else old_model)
            self.state = state
            if old_model is not None and not self.is_playing:
                self._record(old_state, history_steps)
            is_reloaded = loaded is not None or history_steps is not None
            if is_reloaded or state.edited(map={"view": old_state.map.view}) != old_state:
                self.settings_changed.emit()
            if is_reloaded or state != old_state:
                self.changed.emit()
            if loaded is not None:
                self.model_opened.emit()

        if reload or not wanted.field.has_models_of(self.state.field):
            self.loading.submit(
                "Reading the model",
                work=partial(self.models.load, wanted),
                done=commit,
                failed=lambda error: self.model_failed.emit(error, wanted),
            )
        else:
            commit(None)

    def _record(self, old_state: ViewState, history_steps: list[ViewState] | None) -> None:
        if history_steps is None:
            self.history.record(old_state, self.state)
        else:
            self.history.step(history_steps, old_state)
