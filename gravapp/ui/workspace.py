"""The current state and model, which every widget edits and watches, and the work under way."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from ..engine.errors import InputError
from ..engine.model import Model
from ..engine.region import WORLD
from ..io import models
from .channel import Channel
from .state import ModelSource, ViewState


class Workspace(QObject):
    changed = Signal()
    model_opened = Signal(object)  # its ModelSource
    model_failed = Signal(object, object)  # its ModelSource, and the InputError
    bounds_changed = Signal()
    activity = Signal()
    crashed = Signal(object)
    said = Signal(str)  # for the status bar

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.state = ViewState()
        self.model: Model | None = None
        self.bounds = WORLD  # of the map last drawn
        self._channels: list[Channel] = []
        self.loading = self.channel("model")

    def channel(self, name: str) -> Channel:
        channel = Channel(name, self)
        channel.activity.connect(self.activity)
        channel.crashed.connect(self.crashed)
        self._channels.append(channel)
        return channel

    def busy_channels(self) -> list[Channel]:
        return [channel for channel in self._channels if channel.busy]

    def cancel(self) -> None:
        for channel in self._channels:
            channel.cancel()

    def close(self) -> None:
        for channel in self._channels:
            channel.stop()
        for channel in self._channels:
            channel.close()

    def edit(self, **changes: Any) -> None:
        if changes.get("quantity", self.state.quantity) != self.state.quantity:
            changes.setdefault("limits", None)
        self._commit(replace(self.state, **changes), self.model)

    def open_model(self, source: ModelSource) -> None:
        """The view changes only once the model has loaded; what is edited meanwhile is kept."""
        self._load(source, lambda model: replace(self.state, model=source).fitted_to(model, self.model))

    def _load(self, source: ModelSource, state_for: Callable[[Model], ViewState]) -> None:
        def done(model: Model) -> None:
            self._commit(state_for(model), model)
            self.model_opened.emit(source)

        def failed(error: InputError) -> None:
            self.model_failed.emit(source, error)

        self.loading.submit(
            "Reading the model",
            lambda run: models.load(source.name, run, source.epoch, source.gm, source.radius),
            done,
            failed,
        )

    def _commit(self, state: ViewState, model: Model | None) -> None:
        if state != self.state or model is not self.model:
            self.state, self.model = state, model
            self.changed.emit()
