"""The exact value of every quantity at one place."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QIcon, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QStyle, QTreeWidget, QTreeWidgetItem, QWidget

from gravapp.engine.errors import InputError
from gravapp.engine.quantities.functional import Functional
from gravapp.engine.quantities.table import FUNCTIONALS, GROUPS
from gravapp.scenes.probe import ProbeReading, ProbeRequest, format_reading, parse_place, read_probe

from .widgets import (
    STRETCH,
    Entry,
    Message,
    Text,
    as_tooltip,
    bold_font,
    button,
    column,
    grouped_list,
    heading,
    row,
    watch,
)
from .workspace import Workspace

_NAME_COLUMN = 0
_VALUE_COLUMN = 1
_UNIT_COLUMN = 2
_WAITING_GROUPS = {quantity.group for quantity in FUNCTIONALS.values() if quantity.needs_relief}
_OPEN_GROUPS = 3
_LONG_UNIT = "10⁻¹⁵ m⁻¹s⁻²"  # too wide for its column, so its group's heading gives it


def _short_title(quantity: Functional) -> str:
    """A derivative's symbol says which potential it is of."""
    symbol, comma, potential = quantity.title.partition(", ")
    return symbol if comma and potential.endswith("potential") else quantity.title


def _add_item(group: QTreeWidgetItem, quantity: Functional) -> QTreeWidgetItem:
    unit = quantity.unit.symbol
    if unit == _LONG_UNIT:
        short_title, _, _ = quantity.group.partition(" (")
        group.setText(_NAME_COLUMN, f"{short_title} (* {unit})")
        unit = "*"
    item = QTreeWidgetItem(group, [_short_title(quantity), "", unit])
    item.setTextAlignment(_VALUE_COLUMN, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    tip = f"{quantity.title}\n{quantity.name} [{quantity.unit.symbol}]\n{quantity.formula}"
    item.setToolTip(_NAME_COLUMN, as_tooltip(tip))
    return item


class ProbePanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._channel = workspace.channel("probe")
        self._asked: ProbeRequest | None = None
        self._marked_quantity = ""
        self.reading: ProbeReading | None = None

        self.copy_button = button("Copy", "Copy the values with all their digits", lambda: self.copy(list(FUNCTIONALS)))
        closer = button("Close", "Take the probe off the map", lambda: workspace.edit(probe=None))
        self.message = Message()
        self.place = Entry("Latitude and longitude; type a place such as 27.99N, 86.93E", self._move_to, self.message)
        self.context = Text()
        self.tree = grouped_list(columns=3, indentation=6)
        self.tree.setToolTip("Exact values at the place; Ctrl+C copies the selected rows")
        self.tree.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # titles differ at their ends
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(_NAME_COLUMN, QHeaderView.ResizeMode.Stretch)
        self._groups = groups = {title: QTreeWidgetItem(self.tree, [title]) for title in GROUPS}
        self.items = {name: _add_item(groups[quantity.group], quantity) for name, quantity in FUNCTIONALS.items()}
        for index, group in enumerate(groups.values()):
            group.setFirstColumnSpanned(True)
            group.setFont(_NAME_COLUMN, bold_font())
            group.setExpanded(index < _OPEN_GROUPS)

        first_row = row(heading("Probe"), STRETCH, self.copy_button, closer)
        layout = column(first_row, self.place, self.message, self.context, self.tree)
        layout.setContentsMargins(4, 8, 8, 4)
        self.setLayout(layout)
        shortcut = QShortcut(QKeySequence.StandardKey.Copy, self.tree, context=Qt.ShortcutContext.WidgetShortcut)
        shortcut.activated.connect(self._copy_selected)
        self._channel.cancelled.connect(lambda: self._failed(InputError("Cancelled.")))
        self.tree.itemExpanded.connect(self._refresh)
        watch(workspace, self._refresh)

    def _move_to(self, text: str) -> None:
        self._workspace.edit(probe=parse_place(text))

    def _refresh(self) -> None:
        state = self._workspace.state
        model = self._workspace.model
        if state.probe is None or model is None:
            self._asked = None
            self._channel.stop()
            return
        if self._marked_quantity != state.field.quantity:
            self._marked_quantity = state.field.quantity
            self.tree.setCurrentItem(self.items[state.field.quantity])
            self._groups[FUNCTIONALS[state.field.quantity].group].setExpanded(True)
        lat, lon = state.probe
        opened = frozenset(title for title in _WAITING_GROUPS if self._groups[title].isExpanded())
        request = ProbeRequest(model, state.field.without_quantity(), lat, lon, opened)
        if request == self._asked:
            return
        self._asked = request
        self.place.show_text(f"{lat:.12g}, {lon:.12g}")
        self.tree.setEnabled(False)  # its values are still those of the last request
        self._channel.submit("Probing", work=partial(read_probe, request), done=self._show, failed=self._failed)

    def _failed(self, error: InputError) -> None:
        self._asked = None
        self.reading = None
        self.message.say(str(error))
        for item in self.items.values():
            item.setText(_VALUE_COLUMN, "")
            item.setIcon(_VALUE_COLUMN, QIcon())

    def _show(self, reading: ProbeReading) -> None:
        self.reading = reading
        self.context.setText(reading.describe())
        self.message.say(" ".join(reading.warnings), is_error=False)
        for name in self.items.keys() - reading.result.keys():
            self.items[name].setText(_VALUE_COLUMN, "")
        row_warnings = reading.row_warnings
        for name, value in reading.values.items():
            self._show_value(self.items[name], value, row_warnings.get(name))
        self.tree.resizeColumnToContents(_VALUE_COLUMN)
        self.tree.resizeColumnToContents(_UNIT_COLUMN)
        self.tree.setEnabled(True)

    def _show_value(self, item: QTreeWidgetItem, value: float, warning: str | None) -> None:
        item.setText(_VALUE_COLUMN, format_reading(value))
        if warning is None:
            item.setIcon(_VALUE_COLUMN, QIcon())
            item.setToolTip(_VALUE_COLUMN, repr(value))
        else:
            item.setIcon(_VALUE_COLUMN, self.style().standardIcon(QStyle.StandardPixmap.SP_MessageBoxWarning))
            item.setToolTip(_VALUE_COLUMN, as_tooltip(f"{value!r}\n{warning}"))

    def _copy_selected(self) -> None:
        self.copy([name for name, item in self.items.items() if item.isSelected()])

    def copy(self, names: list[str]) -> None:
        if self.reading is not None:
            names = [name for name in names if name in self.reading.result]
            QGuiApplication.clipboard().setText(self.reading.as_text(names))
            self._workspace.said.emit(f"Copied {len(names)} values.")
