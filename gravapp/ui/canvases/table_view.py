"""The widget that shows a page's table."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from gravapp.drawing.panels import Table, cell_text
from gravapp.io.text.spreadsheet import inert
from gravapp.ui.widgets import column, heading

_VERDICT_COLOURS = {"pass": "#1a7f37", "FAIL": "#c62828"}


def _item(entry: str | float, is_row_label: bool) -> QTableWidgetItem:
    item = QTableWidgetItem(cell_text(entry))
    if isinstance(entry, str) and entry in _VERDICT_COLOURS:
        item.setBackground(QColor(_VERDICT_COLOURS[entry]))
        item.setForeground(QColor("white"))
        item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
    elif not is_row_label:
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item


class TableView(QWidget):
    """It lies `below` the panels, or else beside them."""

    def __init__(self, below: bool, most_rows: int) -> None:
        super().__init__()
        self._below = below
        self._most_rows = most_rows
        self.table: Table | None = None
        self.title = heading("")
        self.title.setMinimumWidth(1)
        self.title.setWordWrap(not below)
        self.cells = QTableWidget()
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.cells.setTabKeyNavigation(False)
        self.cells.setWordWrap(False)
        self.cells.setToolTip("Ctrl+C copies the table with all its digits")
        self.cells.verticalHeader().hide()
        self.cells.verticalHeader().setMinimumSectionSize(1)
        self.cells.horizontalHeader().setMinimumSectionSize(1)
        self.setLayout(column(self.title, self.cells))
        QShortcut(QKeySequence.StandardKey.Copy, self.cells, self.copy, context=Qt.ShortcutContext.WidgetShortcut)
        self.hide()

    def show_table(self, table: Table | None) -> None:
        self.table = table
        self.setVisible(table is not None)
        if table is None:
            return
        self.title.setText(table.title)
        self.cells.setColumnCount(len(table.header))
        self.cells.setRowCount(len(table.rows))
        self.cells.setHorizontalHeaderLabels(table.header)
        for column_index in range(len(table.header)):
            side = Qt.AlignmentFlag.AlignRight if column_index else Qt.AlignmentFlag.AlignLeft
            if column_title := self.cells.horizontalHeaderItem(column_index):
                column_title.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
        for row_index, entries in enumerate(table.rows):
            for column_index, entry in enumerate(entries):
                self.cells.setItem(row_index, column_index, _item(entry, is_row_label=column_index == 0))
        self._fit_to(table)

    def _fit_to(self, table: Table) -> None:
        line = self.fontMetrics().height()
        row_height = line + 4
        self.cells.verticalHeader().setDefaultSectionSize(row_height)
        header = self.cells.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.cells.resizeColumnsToContents()
        header.setStretchLastSection(not self._below)
        if not self._below:
            # A width that followed the numbers would resize the maps, which would change the numbers.
            self.setFixedWidth(int(4.3 * line * len(table.header)))
            return
        tab = self.parentWidget()
        room = 0 if tab is None else tab.width() - 2 * line
        widest = max(map(header.sectionSize, range(header.count())))
        if widest * header.count() < room:  # equal columns keep the numbers near their row's name
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        elif header.length() < room:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        shown_rows = min(len(table.rows), self._most_rows)
        self.cells.setFixedHeight(shown_rows * row_height + header.sizeHint().height() + 4)

    def copy(self) -> None:
        if self.table is None:
            return
        rows = (self.table.header, *self.table.rows)
        lines = ["\t".join(inert(str(entry)) for entry in entries) for entries in rows]
        QGuiApplication.clipboard().setText("\n".join(lines) + "\n")
