"""Choosing a model, and its card."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from ...engine.errors import InputError
from ...engine.model import extras
from ...io import bundled
from ...io.models import model_card
from ..pages.fields import tide_label
from ..state import ModelSource
from ..widgets import Choice, Message, Text, as_tooltip, button, column, heading, row, watch
from ..workspace import Workspace


class ModelPanel(QWidget):
    def __init__(self, workspace: Workspace, browse: Callable[[], object]) -> None:
        super().__init__()
        self._workspace = workspace
        self._sources = {name: ModelSource(name) for name in bundled.MODELS}
        self.choice = Choice({}, "The gravity model", self._choose).shrinkable()
        self.card, self.message = Text(), Message()
        opener = button("Open…", "Open a model file, or drop one on the window", browse)
        self.setLayout(column(row(heading("Model"), self.choice, opener), self.card, self.message))
        workspace.model_opened.connect(self._opened)
        workspace.model_failed.connect(self._failed)
        workspace.loading.cancelled.connect(self._list)
        self._list()
        watch(workspace, self._refresh)

    def _choose(self, name: str) -> None:
        self._workspace.open_model(self._sources[name])

    def _list(self) -> None:
        self.choice.set_options({name: Path(name).name for name in self._sources})
        self.choice.show_key(self._workspace.state.model.name if self._workspace.model else None)

    def _opened(self, source: ModelSource) -> None:
        assert self._workspace.model is not None
        self._sources[source.name] = source
        self._list()
        self.message.say(" ".join(extras(self._workspace.model).warnings), is_error=False)

    def _failed(self, source: ModelSource, error: InputError) -> None:
        self._list()
        self.message.say(str(error).replace(source.name, Path(source.name).name))

    def _refresh(self) -> None:
        model = self._workspace.model
        if model is None:
            self.card.setText("No model is open yet.")
            return
        card = model_card(model)
        lines = [
            f"{card['Body']} · degree {card['Degree']} · resolves {card['Resolution'].partition(' (')[0]}",
            f"GM {card['GM']}",
            f"R {card['Radius']} · {tide_label(model)}",
        ]
        self.card.setText("\n".join([*lines, *extras(model).notes]))
        self.card.setToolTip(as_tooltip("\n".join(f"{key}: {value}" for key, value in card.items())))
