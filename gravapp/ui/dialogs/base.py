"""A dialog that is a form."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from gravapp.ui.widgets import Message, Text


class FormDialog(QDialog):
    """It stays open, with the message in view, until `apply` raises no InputError."""

    def __init__(self, parent: QWidget, *, title: str, intro: str, verb: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(30 * self.fontMetrics().height())
        self.message = Message()
        self.form = QFormLayout(self)
        self.form.addRow(Text(intro))
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.accepted.connect(self._accept_if_valid)
        self.buttons.rejected.connect(self.reject)

    def add_entry(self, label: str, *, tip: str, text: str = "") -> QLineEdit:
        entry = QLineEdit(text)
        entry.setToolTip(tip)
        self.form.addRow(label, entry)
        return entry

    def finish_and_open(self) -> None:
        """After the subclass has added its rows."""
        self.form.addRow(self.message)
        self.form.addRow(self.buttons)
        self.open()

    def event(self, event: QEvent) -> bool:
        """Qt does not make a window taller for text that wraps."""
        is_handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest:
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        return is_handled

    def _accept_if_valid(self) -> None:
        if self.message.guard(self.apply):
            self.accept()

    def apply(self) -> None:
        raise NotImplementedError
