"""Overruling whether a model file holds a whole field or an anomaly."""

from collections.abc import Callable

from gravapp.api.model import Model
from gravapp.engine.models.model import Kind, StatedKind
from gravapp.io import library
from gravapp.scenes.state import ModelSource
from gravapp.ui.widgets import Choice

KIND_TITLES: dict[Kind, str] = {"whole": "whole field", "anomaly": "anomaly", "multiple": "multiple of a field"}
_TIP = "A whole field holds the body's mass and flattening, so the normal field is removed; an anomaly holds neither"


def kind_is_open(source: ModelSource | None) -> bool:
    """What the library's models hold is known."""
    return source is not None and (source.kind is not None or library.known_name(source.name) is None)


class KindChoice(Choice[StatedKind | None]):
    def __init__(self, chosen: Callable[[StatedKind | None], object]) -> None:
        super().__init__({None: "As recognised", "whole": "A whole field", "anomaly": "An anomaly"}, _TIP, chosen)
        self.shrinkable()

    def show_source(self, source: ModelSource, model: Model) -> None:
        recognised = f" ({KIND_TITLES[model.kind]})" if source.kind is None else ""
        self.setItemText(0, f"As recognised{recognised}")
        self.show_key(source.kind)
