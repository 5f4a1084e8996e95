"""One box that finds places, named regions and coordinates."""

from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPalette, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from gravapp.drawing.maps.bodies import MappedBody, as_mapped, body_of
from gravapp.drawing.maps.navigation import suited
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.named_regions import named_regions
from gravapp.scenes.places.search import Hit, search
from gravapp.ui.widgets import watch
from gravapp.ui.workspace import Workspace

_DETAIL = Qt.ItemDataRole.UserRole
_PADDING = 6
_WIDEST_LIST = 34  # lines of text
_TIP = (
    "Type a country, town, sea, mountain or crater; or a latitude and longitude, such as 47.5, 11.2 or 47°30′N 11°E.\n"
    "Click the empty box for a list of regions."
)
Index = QModelIndex | QPersistentModelIndex


class _HitDelegate(QStyledItemDelegate):
    """The name, and its kind and country in fainter ink after it."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics = option.fontMetrics
        width = metrics.horizontalAdvance(index.data() + index.data(_DETAIL)) + 5 * _PADDING
        return QSize(width, metrics.height() + _PADDING)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        role = QPalette.ColorRole.HighlightedText if is_selected else QPalette.ColorRole.Text
        ink = option.palette.color(QPalette.ColorGroup.Active, role)  # a remark cannot be chosen, but must be read
        room = option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        painter.save()
        if is_selected:
            painter.fillRect(option.rect, option.palette.highlight())
        for text, opacity in ((index.data(), 1.0), (index.data(_DETAIL), 0.68)):
            ink.setAlphaF(opacity)
            painter.setPen(ink)
            shortened = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width())
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, shortened)
            room.setLeft(room.left() + option.fontMetrics.horizontalAdvance(shortened) + 2 * _PADDING)
        painter.restore()


class PlaceSearch(QLineEdit):
    """At rest it names the view, if that has a name. What it has to say goes in its list, and moves nothing."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setPlaceholderText("Find a place")
        self.setToolTip(_TIP)
        self.setAccessibleName("Find a place")
        self.hits: list[Hit] = []
        self.hit_list = QListView()
        self._workspace = workspace
        self._channel = workspace.channel("places")
        self._chosen: tuple[MappedBody, Hit] | None = None
        self._goes_to_first_hit = False  # Enter came before the hits did
        self._rows = QStandardItemModel(self)
        self._completer = QCompleter(self._rows, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(16)
        self._completer.setPopup(self.hit_list)
        self._completer.setWidget(self)
        self.hit_list.setItemDelegate(_HitDelegate(self.hit_list))
        self.hit_list.clicked.connect(lambda index: self._choose(index.row()))
        self.textEdited.connect(self._search)
        watch(workspace, self._name_the_view, follows_view=True)

    def start(self) -> None:
        """Takes the keyboard, so that typing replaces what it shows."""
        self.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.selectAll()

    def event(self, event: QEvent) -> bool:
        """During a search, Esc is not the window's shortcut."""
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._is_ended_by(event):
            event.accept()
            return True
        return super().event(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        if not self.isModified():
            self.selectAll()
            self._search("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._enter()
        elif event.key() == Qt.Key.Key_Down and not self.hit_list.isVisible():
            self._search(self.text() if self.isModified() else "")
        elif self._is_ended_by(event):
            self._give_up()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason and not self._goes_to_first_hit:
            self._give_up()

    def _is_ended_by(self, event: QKeyEvent) -> bool:
        return event.key() == Qt.Key.Key_Escape and (self.hit_list.isVisible() or self.isModified())

    def _body(self) -> MappedBody:
        model = self._workspace.model
        return as_mapped(None) if model is None else body_of(model)

    def _search(self, text: str) -> None:
        self._goes_to_first_hit = False
        self._channel.submit(
            "Finding places",
            work=partial(search, text, self._body()),
            done=partial(self._show_hits, remark="No such place is known here"),
            failed=lambda error: self._show_hits([], remark=str(error)),
        )

    def _enter(self) -> None:
        if self.hit_list.isVisible() and not self._channel.busy:
            self._choose(max(self.hit_list.currentIndex().row(), 0))
        elif self.isModified() and self.text().strip():
            self._search(self.text())
            self._goes_to_first_hit = True

    def _show_hits(self, hits: list[Hit], remark: str) -> None:
        """The remark stands in for hits, if there are none."""
        self.hits = hits
        goes_at_once = self._goes_to_first_hit and bool(hits)
        self._goes_to_first_hit = False
        if goes_at_once:
            self._choose(0)
            return
        self._rows.clear()
        for name, detail in [(hit.name, hit.detail) for hit in hits] or [("", remark)]:
            item = QStandardItem(name)
            item.setData(detail, _DETAIL)
            item.setEnabled(bool(hits))
            self._rows.appendRow(item)
        if self.isVisible():
            self._open_list()

    def _open_list(self) -> None:
        needed = self.hit_list.sizeHintForColumn(0) + 2 * self.hit_list.frameWidth()
        anchor = self.rect()
        anchor.setWidth(max(self.width(), min(needed, _WIDEST_LIST * self.fontMetrics().height())))
        self._completer.complete(anchor)
        if self.hits:
            self.hit_list.setCurrentIndex(self.hit_list.model().index(0, 0))

    def _choose(self, row: int) -> None:
        if row >= len(self.hits):
            return
        hit = self.hits[row]
        state = self._workspace.state
        self._chosen = (self._body(), hit)
        self._give_up()
        view = {"view": hit.region, "projection": suited(state.map.projection, hit.region)}
        self._workspace.edit(map=view, probe=hit.spot or state.probe)

    def _give_up(self) -> None:
        """Ends the search, whatever has been typed."""
        if self._channel.busy:
            self._channel.stop()
        self._goes_to_first_hit = False
        self.hit_list.hide()
        self.setModified(False)
        self._name_the_view()

    def _name_the_view(self) -> None:
        if self.isModified():
            return
        body = self._body()
        names = {region: name for name, region in named_regions(body.name).items() if region != WORLD}
        if self._chosen is not None:
            chosen_on, hit = self._chosen
            if chosen_on == body and hit.region != WORLD:
                names[hit.region] = hit.name
        view = self._workspace.state.map.view
        name = next((name for region, name in names.items() if region == view), "")
        if name != self.text():
            self.setText(name)
            self.setCursorPosition(0)
        if self.hasFocus():
            self.selectAll()  # the next letter starts a new search
