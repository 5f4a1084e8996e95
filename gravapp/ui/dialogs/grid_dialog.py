"""Choosing what a saved grid holds."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from gravapp.api.grid_export import GridExport
from gravapp.api.model import Model
from gravapp.drawing.labels import model_label
from gravapp.engine.geodesy.region import Region
from gravapp.io.grids.export import FORMATS
from gravapp.io.grids.steps import STEP_HINT, parse_step
from gravapp.io.text.values import parse_region
from gravapp.scenes import recipes
from gravapp.scenes.labels import level_label
from gravapp.scenes.state import FieldState, ViewState
from gravapp.scenes.terrains import terrain_of
from gravapp.ui.widgets import Choice, Text

from .base import FormDialog
from .quantity_list import QuantityList

GRID_TITLES = {suffix: kind.title for suffix, kind in FORMATS.items() if suffix != ".tiff"}


def _suggested_step(state: ViewState, region: Region) -> str:
    lon_step, lat_step = recipes.shown_steps(state, region)
    return f"{lon_step:g}" if lon_step == lat_step else f"{lon_step:g}/{lat_step:g}"


def _intro(model: Model, field: FieldState, names: tuple[str, ...]) -> str:
    return f"{model_label(model, field.settings(model, names))} · {level_label(model, field, names)}"


class GridDialog(FormDialog):
    """`chosen` gets the export and the suffix of its format."""

    def __init__(
        self,
        parent: QWidget,
        state: ViewState,
        model: Model,
        bounds: Region,
        chosen: Callable[[GridExport, str], object],
    ) -> None:
        intro = _intro(model, state.field, recipes.shown_names(state))
        super().__init__(parent, title="Save a grid", intro=intro, verb="Save…")
        self._field = state.field
        self._model = model
        self._chosen = chosen
        region = recipes.shown_regions(state, bounds)[0]

        self.quantities = QuantityList(recipes.shown_names(state), changed=self._describe)
        self.form.addRow("Quantities", self.quantities)
        self.region = self.add_entry("Region", text=str(region), tip="West/east/south/north, in degrees")
        self.step = self.add_entry(
            "Step",
            text=_suggested_step(state, region),
            tip=f"In {STEP_HINT}; two steps as longitude/latitude",
        )
        self.cell_means = QCheckBox("Means over cells")
        self.cell_means.setToolTip(
            "Cells of one step tile the region, and each gets the mean over its area. "
            "Detail finer than the step is then averaged, and not sampled."
        )
        self.cell_means.toggled.connect(self._describe)
        self.form.addRow("", self.cell_means)
        self.format = Choice(GRID_TITLES, "The file format", lambda _: self._describe())
        self.form.addRow("Format", self.format)
        self.summary = Text()
        self.summary.setMinimumHeight(3 * self.fontMetrics().height())
        self.form.addRow(self.summary)

        self.region.textChanged.connect(self._describe)
        self.step.textChanged.connect(self._describe)
        self._describe()
        self.finish_and_open()

    def _export(self) -> GridExport:
        field = self._field
        names = self.quantities.names()
        region = parse_region(self.region.text())
        return GridExport(
            model=self._model,
            names=names,
            settings=field.settings(self._model, names),
            region=region,
            steps=parse_step(self.step.text()).degrees(self._model.radius, region),
            height=field.height,
            sphere=self._model.radius + field.height if field.on_sphere else None,
            on_terrain=field.is_on_terrain(self._model, names),
            open_terrain=partial(terrain_of, field.own_terrain_for(self._model, names), self._model),
            cell_means=self.cell_means.isChecked(),
        )

    def _sample_path(self) -> Path:
        return Path("grid" + self.format.key())

    def _describe(self) -> None:
        self.summary.setText("")
        if self.message.guard(lambda: self.summary.setText(self._export().summary(self._sample_path()))):
            doubt = parse_step(self.step.text()).doubt(self._model.radius, parse_region(self.region.text()))
            self.message.say(doubt, is_error=False)

    def apply(self) -> None:
        export = self._export()
        export.check(self._sample_path())
        self._chosen(export, self.format.key())
