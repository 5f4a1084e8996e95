"""The Series tab: a map of the changing field, its months, and a place or a basin through time."""

from pathlib import Path

from PySide6.QtCore import Signal

from gravapp.engine.errors import InputError
from gravapp.io.text.values import parse_number
from gravapp.scenes.series import plot
from gravapp.scenes.series.words import nearest_month
from gravapp.scenes.state import SeriesPlotted, SeriesView
from gravapp.scenes.tabs.series import VIEWS, SeriesPage, build, used_part
from gravapp.ui.widgets import STRETCH, Choice, Entry, button, holding, row, state_choice, watch
from gravapp.ui.workspace import Workspace

from .projection_control import ProjectionControl
from .tab import PageTab
from .time_bar import TimeBar

_PLOTTED: dict[SeriesPlotted, str] = {"place": "Place", "basin": "Basin"}
_DRAWING_HINT = "Click the corners of the basin in order, and then Finish. Alt+Left takes a corner back."


class SeriesPlot(PageTab):
    """It works like a tab, but lies within the Series tab."""

    title = "Through time"
    caption_lines = 1

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, plot.build, plot.used_part)
        self.grid.hint.setText("Computing…")
        self.lay_out().setContentsMargins(0, 0, 0, 0)
        self.toolbar.hide()

    def show_cursor(self, year: float | None) -> None:
        for cell in self.grid.cells:
            cell.show_cursor(year)


class SeriesTab(PageTab):
    title = "Series"
    tip = "The field from month to month"
    hint = "Click plots that place through time · wheel zooms · drag pans · Shift+drag frames a region"
    navigable = True
    caption_lines = 1

    browse_requested = Signal()
    save_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, build, used_part)
        self.view = Choice(VIEWS, "One month, or what is fitted to them all", self._choose_view)
        self.projection = ProjectionControl(workspace, self.message)
        self.limit = Entry("Where the colours end; leave it empty for automatic", self._set_limit, self.message)
        self.limit.setMaximumWidth(64)
        self._limit_controls = holding(row("Limit", self.limit))
        self.drawer = button("Draw basin", "Click its corners on the map, for its mean and mass", self._toggle_drawing)
        self.opener = button("Open basin…", "Open a GeoJSON outline", self.browse_requested.emit)
        self.plotted = state_choice(workspace, "series.plotted", _PLOTTED, "What to plot through time")
        self.saver = button("Save plot…", "Save the plot's numbers, or its figure", self.save_requested.emit)
        self.clearer = button("Clear", "Take the plot, its place and its basin away", self._clear)
        map_controls = (self.view.shrinkable(9), self.projection, self._limit_controls)
        controls = row(*map_controls, STRETCH, self.drawer, self.opener, self.plotted, self.saver, self.clearer)
        layout = self.lay_out(controls)

        self.time_bar = TimeBar(self)
        self.plot = SeriesPlot(workspace)
        self.plot.hovered.connect(self.hovered)
        layout.insertWidget(layout.indexOf(self.body) + 1, self.time_bar)
        layout.setStretchFactor(self.body, 3)
        layout.addWidget(self.plot, stretch=2)
        self.shown.connect(self._page_shown)
        self.plot.shown.connect(self._show_month)
        watch(workspace, self._refresh_controls)

    @property
    def is_settled(self) -> bool:
        return super().is_settled and (not self.plot.isVisible() or self.plot.is_settled)

    def show_afresh(self) -> None:
        """The same files may have been opened again, with other contents."""
        self.resume()
        self.plot.resume()

    def open_basin(self, path: Path) -> None:
        basin = {"basin_file": str(path.absolute()), "corners": (), "is_drawing": False, "plotted": "basin"}
        self.workspace.edit(tab="Series", series=basin)

    def _choose_view(self, view: SeriesView) -> None:
        self.workspace.edit(series={"view": view, "limit": None})

    def _set_limit(self, text: str) -> None:
        limit = parse_number(text) if text.strip() else None
        if limit is not None and not 1e-12 < limit < 1e12:
            raise InputError(f"The limit must be a positive number, not {limit:g}.")
        self.workspace.edit(series={"limit": limit})

    def _toggle_drawing(self) -> None:
        series = self.workspace.state.series
        if not series.is_drawing:
            self.workspace.edit(probe=None, series={"is_drawing": True, "corners": (), "basin_file": None})
        elif len(series.corners) < 3:
            self.workspace.edit(series={"is_drawing": False, "corners": ()})
        else:
            self.workspace.edit(series={"is_drawing": False, "plotted": "basin"})

    def _clear(self) -> None:
        self.workspace.edit(probe=None, series={"corners": (), "basin_file": None, "plotted": "place"})

    def _page_shown(self) -> None:
        picture = self.first_picture()
        if picture is not None:
            self.workspace.set_bounds(picture.bounds)
            self.limit.setPlaceholderText(f"{picture.limits[1]:g}")
        if self.workspace.state.series.is_drawing:
            self.caption.setText(_DRAWING_HINT)
        self._show_month()

    def _show_month(self) -> None:
        if not isinstance(self.page, SeriesPage):
            return
        series = self.workspace.state.series
        dates = self.page.months.dates
        self.time_bar.show_month(dates, series.year)
        year = float(dates.years[nearest_month(dates, series.year)])
        self.plot.show_cursor(year if series.view == "month" else None)

    def _refresh_controls(self) -> None:
        state = self.workspace.state
        series = state.series
        has_plot = plot.has_plot(state)
        self.view.show_key(series.view)
        self.limit.show_text("" if series.limit is None else f"{series.limit:g}")
        self._limit_controls.setVisible(series.view != "phase")
        self.drawer.setText("Finish" if series.is_drawing else "Draw basin")
        self.plotted.setVisible(series.has_basin and state.probe is not None)
        for part in (self.saver, self.clearer, self.plot):
            part.setVisible(has_plot)
        self.caption.setVisible(not has_plot)
        self.time_bar.setVisible(series.view == "month")
        self._show_month()
