"""Dropping a file anywhere on the window, which says meanwhile what that will do."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, QRectF, Qt, QTimer
from PyQt6.QtGui import QColor, QDropEvent, QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from swarm3d.world._readers._formats import SUFFIXES

from .._theme import colours, icon


class DropTarget(QWidget):
    def __init__(self, window: QWidget, open_file: Callable[[Path], None]) -> None:
        QWidget.__init__(self, window)
        self._window, self._open, self.name = window, open_file, ""
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        self.watch(window)

    def watch(self, widget: QWidget) -> None:
        """A window, or what may become one."""
        widget.setAcceptDrops(True)
        QObject.installEventFilter(widget, self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        kind = None if event is None else event.type()
        if kind == QEvent.Type.Show and isinstance(watched, QWidget):
            # The native window sees a drag first, before a text field can take the file's name.
            if (native := watched.windowHandle()) is not None:
                QObject.installEventFilter(native, self)
        elif kind == QEvent.Type.DragLeave:
            self.hide()
        if not isinstance(event, QDropEvent) or (path := _dragged(event)) is None:
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the sender deletes the file
        event.accept()
        if kind == QEvent.Type.Drop:
            self.hide()
            # The sender waits for this to return, and opening may ask a question.
            QTimer.singleShot(0, partial(self._open, path))
        elif self.isHidden():
            self.name = path.name
            self.setGeometry(self._window.rect())
            self.raise_()
            self.show()
        return True

    def paintEvent(self, event: QPaintEvent | None) -> None:
        veil, middle = QColor(colours().page), self.rect().center()
        veil.setAlpha(225)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), veil)
            painter.setPen(QPen(QColor(colours().accent), 2, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(18, 18, -18, -18), 14, 14)
            icon("mdi6.tray-arrow-down", "accent").paint(
                painter, middle.x() - 36, middle.y() - 90, 72, 72
            )
            font = painter.font()
            font.setPixelSize(22)
            painter.setFont(font)
            painter.setPen(QColor(colours().text))
            words = self.rect().adjusted(0, 30, 0, 0)
            painter.drawText(words, Qt.AlignmentFlag.AlignCenter, f"Drop to open {self.name}")


def _dragged(event: QDropEvent) -> Path | None:
    """Of several files, such as a model with its materials, the only one that can be opened."""
    urls = [] if (data := event.mimeData()) is None else data.urls()
    paths = [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]
    if len(paths) > 1:
        paths = [path for path in paths if path.suffix.lower() in (".toml", ".h5", *SUFFIXES)]
    return paths[0] if len(paths) == 1 else None
