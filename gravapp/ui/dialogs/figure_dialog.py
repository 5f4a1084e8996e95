"""Choosing a figure's size and words, beside a preview of it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSignalBlocker, QSizeF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QLineEdit, QWidget

from gravapp.drawing.figures import PRESETS, FigureOptions, Millimetres
from gravapp.drawing.figures.options import HEIGHTS, MM_PER_INCH, RESOLUTIONS, TYPE_SIZES, WIDTHS, PresetName
from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.scenes.saving import FigureSource, Printed
from gravapp.ui.channel import Channel
from gravapp.ui.widgets import STRETCH, Choice, Message, Text, button, column, holding, row

_TYPING_PAUSE_MS = 250
_PREVIEW_MARGIN = 12
_STALE_OPACITY = 0.45


class _Drawn(NamedTuple):
    image: QImage
    size: Millimetres


def _drawn(printed: Printed) -> _Drawn:
    png, size = printed.as_png()
    return _Drawn(QImage.fromData(png), size)


class _Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.image = QImage()
        self._is_stale = False
        self.setAccessibleName("Preview of the figure")
        self.setBackgroundRole(QPalette.ColorRole.Mid)
        self.setAutoFillBackground(True)

    def show_image(self, image: QImage, is_stale: bool = False) -> None:
        """A stale one is dimmed."""
        self.image = image
        self._is_stale = is_stale
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        room = (
            QSizeF(self.width() - 2 * _PREVIEW_MARGIN, self.height() - 2 * _PREVIEW_MARGIN) * self.devicePixelRatioF()
        )
        # The painter's own scaling would skip pixels, and fray the letters.
        fitted = self.image.scaled(
            room.toSize(), Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        fitted.setDevicePixelRatio(self.devicePixelRatioF())
        place = QRectF(self.rect().topLeft(), fitted.deviceIndependentSize())
        place.moveCenter(QRectF(self.rect()).center())
        with QPainter(self) as painter:
            painter.setOpacity(_STALE_OPACITY if self._is_stale else 1.0)
            painter.drawImage(place.topLeft().toPoint(), fitted)


class FigureDialog(QDialog):
    """Previews are drawn on `channel`. The signals carry the chosen FigureOptions."""

    save_requested = Signal(object)
    copy_requested = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        source: FigureSource,
        options: FigureOptions,
        channel: Channel,
        *,
        has_table: bool,
        save_numbers: Callable[[], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setObjectName("figure")
        self.setWindowTitle("Save the figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._source = source
        self._channel = channel
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._draw)

        self.preview = _Preview()
        self.summary = Text()
        self.message = Message()
        self._make_controls(options)
        self._make_buttons(save_numbers)
        self._lay_out(has_table)
        self.finished.connect(self._stop)
        self.open()
        self._show_sizes(options)
        self._draw()

    def _make_controls(self, options: FigureOptions) -> None:
        titles = {name: preset.title for name, preset in PRESETS.items()}
        self.preset = Choice(titles, "Where the figure is to go", self._choose_preset)
        self.preset.setPlaceholderText("Custom")
        self.width_box = self._number_box(WIDTHS, " mm", "Of the whole figure, with its labels", step=5, decimals=1)
        self.height_box = self._number_box(HEIGHTS, " mm", "A figure that would be higher becomes narrower", step=10)
        self.dpi_box = self._number_box(RESOLUTIONS, " dpi", "The field is computed anew for each dot", step=50)
        self.type_box = self._number_box(TYPE_SIZES, " pt", "Of the labels; titles are larger", step=1, decimals=1)
        self.has_title = self._switch("Title", "Journals want it in the caption instead", options.title != "")
        self.title = QLineEdit(placeholderText="Automatic")
        self.title.setToolTip("Plain text, in place of the automatic title")
        self.title.setAccessibleName("Title")
        self.title.textChanged.connect(self._changed)
        self.notes = self._switch("Statistics and source", "The file's metadata always name the source", options.notes)
        self.table = self._switch("Table", "The tab's table, under the panels", options.table)

    def _number_box(
        self, limits: tuple[int, int], suffix: str, tip: str, *, step: int, decimals: int = 0
    ) -> QDoubleSpinBox:
        box = QDoubleSpinBox(decimals=decimals, singleStep=step, suffix=suffix)
        box.setToolTip(tip)
        box.setRange(*limits)
        box.valueChanged.connect(self._changed)
        return box

    def _switch(self, title: str, tip: str, is_on: bool) -> QCheckBox:
        switch = QCheckBox(title)
        switch.setChecked(is_on)
        switch.setToolTip(tip)
        switch.toggled.connect(self._changed)
        return switch

    def _make_buttons(self, save_numbers: Callable[[], object] | None) -> None:
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.buttons.addButton("Save…", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.accepted.connect(lambda: self._finish(self.save_requested.emit))
        self.buttons.rejected.connect(self.reject)
        self.copier = button("Copy", "Put it on the clipboard", lambda: self._finish(self.copy_requested.emit))
        self.numbers = button("Save the numbers…", "The plotted values, in place of the figure", self.reject)
        if save_numbers is None:
            self.numbers.hide()
        else:
            self.numbers.clicked.connect(lambda: save_numbers())

    def _lay_out(self, has_table: bool) -> None:
        form = QFormLayout()
        form.addRow("For", self.preset)
        form.addRow("Width", self.width_box)
        form.addRow("Height at most", self.height_box)
        form.addRow("Resolution", self.dpi_box)
        form.addRow("Type size", self.type_box)
        form.addRow(self.has_title, self.title)
        form.addRow(self.notes)
        form.addRow(self.table)
        form.setRowVisible(self.table, has_table)
        line = self.fontMetrics().height()
        controls = holding(column(form, self.summary, self.message, STRETCH))
        controls.setFixedWidth(17 * line)
        self.summary.setContentsMargins(0, line, 0, 0)
        self.preview.setMinimumSize(20 * line, 18 * line)

        body = row(self.preview, controls)
        body.setSpacing(line)
        layout = column(body, row(self.copier, self.numbers, STRETCH, self.buttons))
        layout.setSpacing(line // 2)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        self.resize(self.screen().availableSize().boundedTo(QSizeF(64 * line, 36 * line).toSize()))

    def options(self) -> FigureOptions:
        title = (self.title.text().strip() or None) if self.has_title.isChecked() else ""
        options = FigureOptions(
            width=self.width_box.value(),
            dpi=self.dpi_box.value(),
            type_size=self.type_box.value(),
            title=title,
            notes=self.notes.isChecked(),
            table=self.table.isChecked(),
        )
        if self.height_box.value() == options.height_limit:
            return options
        return replace(options, max_height=self.height_box.value())

    @property
    def is_settled(self) -> bool:
        return not self._pause.isActive() and not self._channel.busy

    def _sizes_of(self, options: FigureOptions) -> dict[QDoubleSpinBox, float]:
        return {
            self.width_box: options.width,
            self.height_box: options.height_limit,
            self.dpi_box: options.dpi,
            self.type_box: options.type_size,
        }

    def _show_sizes(self, options: FigureOptions) -> None:
        for box, value in self._sizes_of(options).items():
            with QSignalBlocker(box):
                box.setValue(value)
        self._changed()

    def _choose_preset(self, name: PresetName) -> None:
        self._show_sizes(PRESETS[name].options)
        self._draw()

    def _is_set_to(self, options: FigureOptions) -> bool:
        return all(box.value() == value for box, value in self._sizes_of(options).items())

    def _changed(self) -> None:
        matching = (name for name, preset in PRESETS.items() if self._is_set_to(preset.options))
        self.preset.show_key(next(matching, None))
        self.title.setEnabled(self.has_title.isChecked())
        self._channel.stop()
        self._pause.start()

    def _draw(self) -> None:
        self._pause.stop()
        try:
            options = self.options()
        except InputError as error:
            self._fail(error)
            return
        self.message.say("")
        self.summary.setText("Drawing…")
        source = self._source
        pixels_across = self.preview.width() * self.devicePixelRatioF()
        show = partial(self._show, options)
        show_meanwhile = self._channel.interim(show)

        def draw(run: Run) -> _Drawn:
            building, refining = run.split([1, 3])
            printed = source.printed(options.for_preview(pixels_across), building, is_thorough=False)
            if printed.page.refine is not None:
                show_meanwhile(_drawn(printed))
                printed = printed._replace(page=printed.page.refined(refining))
            return _drawn(printed)

        self._channel.submit("Drawing", work=draw, done=show, failed=self._fail)

    def _show(self, options: FigureOptions, drawn: _Drawn) -> None:
        self.preview.show_image(drawn.image)
        width, height = drawn.size
        across, down = (int(length * options.dpi / MM_PER_INCH) for length in drawn.size)
        summary = f"{width:.0f} × {height:.0f} mm, or {across} × {down} pixels."
        if options.is_narrowed_to(width):
            summary += " It is narrower than asked, to keep to the height."
        self.summary.setText(summary)

    def _fail(self, error: InputError) -> None:
        text = str(error)
        self.message.say(text[:1].upper() + text[1:])
        self.summary.setText("")
        self.preview.show_image(self.preview.image, is_stale=True)

    def _finish(self, request: Callable[[FigureOptions], object]) -> None:
        try:
            options = self.options()
        except InputError as error:
            self._fail(error)
            return
        self.accept()
        request(options)

    def _stop(self) -> None:
        self._pause.stop()
        self._channel.stop()
