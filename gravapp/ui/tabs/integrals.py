"""The Integrals tab."""

from pathlib import Path
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLayout

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import GRS80
from gravapp.engine.geodesy.region import Region
from gravapp.engine.integrals.formulas import ELEMENTS, FORMULAS
from gravapp.engine.integrals.restoring import CORRECTIONS
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.grids.axes import DoubtfulAxes
from gravapp.io.grids.steps import STEP_HINT, parse_arc, parse_step
from gravapp.io.grids.value_units import UNITS
from gravapp.io.text.values import parse_band
from gravapp.scenes.input_grids import region_showing, step_within
from gravapp.scenes.integral_plan import is_order_guessed, output_names
from gravapp.scenes.tabs.integrals import build, used_part
from gravapp.ui.widgets import STRETCH, Choice, button, row, state_choice, state_entry, state_switch, watch
from gravapp.ui.workspace import Workspace

from .integral_controls import GeoidControls, KernelControls
from .tab import PageTab

_Input = Literal["file", "model", "exact", "browse"]
_INPUT_TITLES: dict[_Input, str] = {
    "model": "Input: model",
    "exact": "Input: model, exact",
    "browse": "Input: open a grid…",
}
_ENTRY_WIDTH = 80


def _element_titles() -> dict[str, str]:
    """Anomalies and disturbances are offered in spherical approximation only, which the formulas assume."""
    names = [name for name in ELEMENTS if not name.startswith("gravity") or name.endswith("_sa")]
    return {name: FUNCTIONALS[name].title for name in names}


def _unit_titles() -> dict[str | None, str]:
    titles: dict[str | None, str] = {None: "Unit: the file's"}
    for unit in UNITS:
        titles[unit] = unit
    return titles


def _is_unset(text: str) -> bool:
    return text.strip().lower() in ("", "none", "all")


def _format_angle(degrees: float) -> str:
    return f"{degrees:.6g}°"


def _parse_variables(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(",") if name.strip())


def _format_cap(cap: float | None) -> str:
    return _format_angle(cap) if cap else "all"


def _parse_removed(text: str) -> tuple[int, int] | None:
    return None if _is_unset(text) else parse_band(text)


def _format_removed(band: tuple[int, int] | None) -> str:
    if band is None:
        return "none"
    lowest_degree, highest_degree = band
    return f"{lowest_degree}/{highest_degree}"


class IntegralsTab(PageTab):
    title = "Integrals"
    tip = "Stokes, Hotine, Poisson and the other integral formulas, against the model"
    hint = "The maps zoom and pan together"
    navigable = True
    caption_lines = 2

    file_requested = Signal(str, object)  # a dialog's title, and a function that takes the path

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, build, used_part)
        self._is_waiting_for_new_file = False
        self._file_with_doubtful_axes: str | None = None
        self.kernel = KernelControls(workspace, self.message)
        self.geoid = GeoidControls(workspace, self.file_requested.emit)
        self.lay_out(self._input_controls(), self._integration_controls(), self.geoid)
        self.shown.connect(self._refresh_controls)
        self.shown.connect(self._go_to_new_file)
        self.failed.connect(self._offer_degrees)
        watch(workspace, self._refresh_controls)

    def _input_controls(self) -> QLayout:
        workspace = self.workspace
        formula_titles = {name: formula.title for name, formula in FORMULAS.items()}
        self.formula = Choice(formula_titles, "The integral formula", self._choose_formula)
        self.element = state_choice(workspace, "integrals.element", _element_titles(), "What the input is")
        self.output: Choice[int] = Choice(
            {}, "Which result to show", lambda index: workspace.edit(integrals={"output": index})
        )
        self.input: Choice[_Input] = Choice(
            {}, "Where the input comes from. Exact anomalies are those that the corrections are for", self._choose_input
        )
        self.step = state_entry(
            workspace,
            "integrals.grid_step",
            parse=self._parse_grid_step,
            show=_format_angle,
            tip=f"The step of the synthesised input, in {STEP_HINT}",
            message=self.message,
        )
        self.step.setMaximumWidth(_ENTRY_WIDTH)
        self.region = button(
            "Use view", "Synthesise the input for the region now shown; zoom or type a region first", self._use_view
        )
        self.variable = state_entry(
            workspace,
            "integrals.grid_variables",
            parse=_parse_variables,
            show=",".join,
            tip="Which of the file's variables to use; leave empty to go by their names",
            message=self.message,
        )
        self.variable.setPlaceholderText("variable")
        self.variable.setMaximumWidth(_ENTRY_WIDTH)
        self.unit = state_choice(workspace, "integrals.grid_unit", _unit_titles(), "The unit of the file's values")
        self.degrees = state_switch(
            workspace,
            "integrals.grid_in_degrees",
            title="Axes in degrees",
            tip="The file calls its axes Cartesian, but they are longitude and latitude",
        )
        self.latitude_first = QCheckBox("Latitude first")
        self.latitude_first.setToolTip(
            "The grids are text without a header, and give the latitude before the longitude"
        )
        self.latitude_first.clicked.connect(self._choose_order)
        return row(
            self.formula.shrinkable(7),
            self.element.shrinkable(7),
            self.output.shrinkable(7),
            self.input.shrinkable(7),
            self.step,
            self.region,
            self.variable,
            self.unit.shrinkable(7),
            self.degrees,
            self.latitude_first,
        )

    def _integration_controls(self) -> QLayout:
        workspace = self.workspace
        self.cap = state_entry(
            workspace,
            "integrals.cap",
            parse=self._parse_cap,
            show=_format_cap,
            tip=f"The radius of the cap in {STEP_HINT}; or all",
            message=self.message,
        )
        self.cap.setMaximumWidth(_ENTRY_WIDTH)
        self.removed = state_entry(
            workspace,
            "integrals.removed",
            parse=_parse_removed,
            show=_format_removed,
            tip="Degrees of the model to remove before the integral and restore after it, such as 2/20",
            message=self.message,
        )
        self.removed.setMaximumWidth(_ENTRY_WIDTH)
        self.innermost = state_switch(
            workspace,
            "integrals.innermost",
            title="Innermost zone",
            tip="Treat the kernel's singularity; switch off to see what it is worth",
        )
        self.corrections = state_switch(
            workspace,
            "integrals.corrections",
            title="Ellipsoidal corrections",
            tip="Subtract εp, and for anomalies εγ, from the input",
        )
        return row("Cap", self.cap, "Remove", self.removed, self.innermost, self.corrections, self.kernel, STRETCH)

    def _body_radius(self) -> float:
        model = self.workspace.model
        return model.radius if model else GRS80.semimajor_axis

    def _parse_grid_step(self, text: str) -> float:
        typed = parse_step(text)
        step, _ = typed.degrees(self._body_radius(), self.workspace.state.integrals.grid_region)
        if not 1e-5 < step <= 15:
            raise InputError(f"The step must lie between 0.00001° and 15°, not {step:g}°. {typed.lon.doubt()}".strip())
        return step

    def _parse_cap(self, text: str) -> float | None:
        return None if _is_unset(text) else parse_arc(text).degrees(self._body_radius())

    def _offer_degrees(self, error: InputError) -> None:
        if isinstance(error, DoubtfulAxes):
            self._file_with_doubtful_axes = self.workspace.state.integrals.grid_file
        self._refresh_controls()

    def _choose_order(self, latitude_first: bool) -> None:
        self._is_waiting_for_new_file = True
        self.workspace.edit(integrals={"latitude_first": latitude_first})

    def _choose_formula(self, name: str) -> None:
        self.workspace.edit(integrals={"formula": name, "output": 0, "grid_variables": ()})

    def _choose_input(self, source: _Input) -> None:
        if source == "browse":
            self.file_requested.emit("Open a grid", self.open_grid)
        elif source != "file":
            self.workspace.edit(integrals={"grid_file": None, "exact_input": source == "exact"})
        self._refresh_controls()

    def open_grid(self, path: Path) -> None:
        self._is_waiting_for_new_file = True
        grid = {
            "grid_file": str(path.absolute()),
            "grid_variables": (),
            "grid_unit": None,
            "grid_in_degrees": False,
            "latitude_first": False,
            # These went with the last grid.
            "correction_file": None,
            "benchmarks_file": None,
        }
        self.workspace.edit(tab=self.title, integrals=grid)

    def _use_view(self) -> None:
        state = self.workspace.state
        picture = self.first_picture()
        if isinstance(state.map.view, Region):
            region = state.map.view
        elif picture is not None:
            region = picture.bounds
        else:
            return
        step = step_within(region, state.integrals.grid_step)
        self.workspace.edit(integrals={"grid_region": region, "grid_step": step}, map={"view": region})

    def _go_to_new_file(self) -> None:
        """Where its data lie is known only once its first page has come."""
        page = self.page
        if not self._is_waiting_for_new_file or page is None or page.grid is None:
            return
        shown = page.state.integrals
        wanted = self.workspace.state.integrals
        if shown.grid_file == wanted.grid_file and shown.latitude_first == wanted.latitude_first:
            self._is_waiting_for_new_file = False
            grid, _ = page.grid
            self.workspace.edit(map={"view": region_showing(grid)})

    def _refresh_controls(self) -> None:
        integrals = self.workspace.state.integrals
        formula = FORMULAS[integrals.formula]
        self.formula.show_key(integrals.formula)
        outputs = output_names(integrals)
        self.output.set_options({index: f"→ {FUNCTIONALS[name].title}" for index, name in enumerate(outputs)})
        self.output.show_key(integrals.output if integrals.output < len(outputs) else 0)
        if integrals.grid_file:
            self.input.set_options({"file": Path(integrals.grid_file).name, **_INPUT_TITLES})
            self.input.show_key("file")
        else:
            self.input.set_options(_INPUT_TITLES)
            self.input.show_key("exact" if integrals.exact_input else "model")

        takes_any_element = not formula.takes
        self.element.setVisible(takes_any_element)
        self.output.setVisible(not takes_any_element)
        reads_file = bool(integrals.grid_file)
        self.step.setVisible(not reads_file)
        self.region.setVisible(not reads_file)
        self.variable.setVisible(reads_file)
        self.unit.setVisible(reads_file)
        has_doubtful_axes = integrals.grid_in_degrees or integrals.grid_file == self._file_with_doubtful_axes
        self.degrees.setVisible(reads_file and has_doubtful_axes)
        self.latitude_first.setChecked(integrals.latitude_first)
        self.latitude_first.setVisible(reads_file and (integrals.latitude_first or is_order_guessed(integrals)))
        self.corrections.setVisible(formula.inputs(integrals.element)[0] in CORRECTIONS)
        self.kernel.refresh()
        self.geoid.refresh()
