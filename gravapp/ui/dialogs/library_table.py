"""The model library's rows, which sort by any column."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from gravapp.api.library import Listing, body_order
from gravapp.ui.widgets import as_tooltip, bold_font

_TITLES = ("Name", "Body", "Holds", "Year", "Degree", "Status")
_NUMERIC_COLUMNS = (_TITLES.index("Year"), _TITLES.index("Degree"))
_WIDTHS_IN_LINES = {"Body": 6.0, "Holds": 5.0, "Year": 4.2, "Degree": 5.2, "Status": 7.5}
_UNSORTED = -1


class _Row(QTreeWidgetItem):
    def __init__(self, listing: Listing) -> None:
        year = str(listing.year or "")
        body = listing.body.capitalize()
        status = f"   {listing.status}"  # apart from the number before it
        super().__init__([listing.name, body, listing.content.capitalize(), year, str(listing.degree), status])
        self.listing = listing
        self.setToolTip(0, as_tooltip(listing.about))
        for column in _NUMERIC_COLUMNS:
            self.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        if listing.is_ready:
            self.setFont(0, bold_font())


def _sort_key(listing: Listing, column: int) -> tuple[int, str]:
    keys = {
        "Name": (0, listing.name.casefold()),
        "Body": body_order(listing.body),
        "Holds": (0, listing.content),
        "Year": (listing.year or 0, ""),
        "Degree": (listing.degree, ""),
        "Status": (not listing.is_ready, listing.status),
    }
    return keys[_TITLES[column]]


class LibraryTable(QTreeWidget):
    """Until a column's title is clicked, the rows keep the order that they were given in."""

    def __init__(self) -> None:
        super().__init__()
        self._listings: Sequence[Listing] = ()
        self.setAccessibleName("Models")
        self.setHeaderLabels([*_TITLES[:-1], f"   {_TITLES[-1]}"])
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAllColumnsShowFocus(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or searching would shift the columns
        self.setStyleSheet("QTreeView::item { padding-top: 2px; padding-bottom: 2px }")
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionsMovable(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for title, lines in _WIDTHS_IN_LINES.items():
            header.resizeSection(_TITLES.index(title), round(lines * self.fontMetrics().height()))
        for column in _NUMERIC_COLUMNS:
            self.headerItem().setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.headerItem().setToolTip(_TITLES.index("Year"), "Of the model's release, or of the publication to cite")
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(_UNSORTED, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(lambda: self.show_listings(self._listings))

    @property
    def shown(self) -> list[Listing]:
        return [row.listing for row in self._rows()]

    @property
    def selected(self) -> Listing | None:
        row = self.currentItem()
        return row.listing if isinstance(row, _Row) else None

    def show_listings(self, listings: Sequence[Listing]) -> None:
        """The selection stays on its model if that is still listed, and else goes to the first."""
        self._listings = listings
        selected = self.selected
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            self.addTopLevelItems([_Row(listing) for listing in self._sorted(listings)])
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        self.select(selected.source if selected else "")

    def select(self, source: str) -> None:
        rows = self._rows()
        if rows:
            row = next((row for row in rows if row.listing.source == source), rows[0])
            self.setCurrentItem(row)
            self.scrollToItem(row)

    def _sorted(self, listings: Sequence[Listing]) -> Sequence[Listing]:
        column = self.header().sortIndicatorSection()
        if column == _UNSORTED:
            return listings
        is_descending = self.header().sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(listings, key=lambda listing: _sort_key(listing, column), reverse=is_descending)

    def _rows(self) -> list[_Row]:
        items = map(self.topLevelItem, range(self.topLevelItemCount()))
        return [item for item in items if isinstance(item, _Row)]
