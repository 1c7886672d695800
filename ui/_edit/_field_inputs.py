"""A line to type in and a list to choose from, with the manners that a form needs."""

from PyQt6.QtCore import QEvent, Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PyQt6.QtWidgets import QComboBox, QLineEdit, QSizePolicy, QWidget

_COMMANDS = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier


class Line(QLineEdit):
    """Shows its unit at the right. What is being typed stays until it is entered or given up."""

    entered = pyqtSignal(arguments=[])
    abandoned = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self._unit = self._shown = ""
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.editingFinished.connect(self.commit)

    def show_text(self, text: str, placeholder: str = "", unit: str = "") -> None:
        self._shown, self._unit = text, unit
        self.setPlaceholderText(placeholder)
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit), 0)
        if not self.isModified() and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def commit(self) -> None:
        if self.isModified():
            self.setModified(False)
            (self.abandoned if self.text() == self._shown else self.entered).emit()

    def give_up(self) -> None:
        self.setText(self._shown)
        self.setModified(False)
        self.abandoned.emit()

    def event(self, event: QEvent | None) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return super().event(event)
        keys = QKeySequence.StandardKey
        if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
            event.ignore()  # so the window undoes the last edit
            return False
        handled = super().event(event)
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            event.accept()
        elif not event.isAccepted() and event.modifiers() & _COMMANDS and event.key() < 0x100:
            self.commit()  # Ctrl+S saves what has been typed
        return handled

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self.give_up()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        painter = QPainter(self)
        painter.setPen(self.palette().placeholderText().color())
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(self.rect().adjusted(0, 0, -6, 0), right, self._unit)


class Menu(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:
            event.ignore()  # the form scrolls instead

    def showPopup(self) -> None:
        if view := self.view():
            view.setMinimumWidth(min(view.sizeHintForColumn(0) + 24, 400))
        super().showPopup()


def mark(widget: QWidget, name: str, on: bool) -> None:
    """Set a property that the style sheet selects by."""
    if bool(widget.property(name)) != on and (style := widget.style()):
        widget.setProperty(name, on)
        style.unpolish(widget)
        style.polish(widget)
