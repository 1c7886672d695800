"""What the dialogs that write something share: progress, cancelling and asking before replacing."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer, QUrl
from PyQt6.QtGui import QDesktopServices
from PyQt6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from swarm3d._errors import InputError
from swarm3d._progress import Progress

from .._choosing import remember_folder
from .._player import Player
from .._task import Status, Task
from .._theme import colours, label
from ._destination import Destination
from ._source import Source

POLL_MS = 50
VIEWABLE = (".html", ".htm", ".png", ".mp4", ".gif")
Work = Callable[[Progress], str]  # runs on the player's thread, and says what it wrote


class OutputDialog(QDialog):
    def __init__(
        self, title: str, verb: str, source: Source | None, player: Player, parent: QWidget | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._verb, self._source, self._player = verb, source, player
        self._task = Task(player.pause_for)
        self.shown = self._task.status
        self._out = Path()
        self._may_replace: Path | None = None  # what the user has just been warned about
        self.bar, self.report = QProgressBar(), QPlainTextEdit()
        self.bar.setTextVisible(False)
        self.report.setReadOnly(True)
        self.report.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.go, self.leave, self.view = QPushButton(verb), QPushButton(), QPushButton()
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        self.go.clicked.connect(self._start)
        self.leave.clicked.connect(self._cancel_or_close)
        self.view.clicked.connect(self._view)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        self._timer.start(POLL_MS)
        self.finished.connect(self._stop)

    def work(self, out: Path) -> Work:
        """Reads the form, and raises InputError if that cannot be used."""
        raise NotImplementedError

    def lay_out(self, about: str, form: QWidget, destination: Destination) -> None:
        self._form, self.destination = form, destination
        destination.field.textChanged.connect(self._forget_warning)
        column, buttons = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(18, 16, 18, 16)
        column.setSpacing(12)
        if about:
            column.addWidget(label(about, "muted", wrap=True))
        column.addWidget(form)
        column.addWidget(self.report, stretch=1)
        self.report.setMinimumHeight(64)
        buttons.addWidget(self.bar, stretch=1)
        buttons.addWidget(self.view)
        buttons.addStretch()
        buttons.addWidget(self.leave)
        buttons.addWidget(self.go)
        column.addLayout(buttons)
        self._show(self.shown)

    def _start(self) -> None:
        try:
            out = self.destination.path()
            work = self.work(out)
            if os.path.lexists(out) and self._may_replace != out:
                self._may_replace = out
                self.go.setText("Replace")
                raise InputError(f"{out}: already exists. Press Replace, or choose another name.")
        except InputError as error:
            self._task.status = Status(text=str(error), failed=True)
        else:
            self._out = out
            self._forget_warning()
            self._task.start(work)
        self._follow()

    def _forget_warning(self) -> None:
        self._may_replace = None
        self.go.setText(self._verb)

    def _cancel_or_close(self) -> None:
        if self.shown.busy:
            self._task.cancel()
        else:
            self.reject()

    def _view(self) -> None:
        path = self._out if self._out.suffix.lower() in VIEWABLE else self._out.parent
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(str(path))):
            self.report.appendPlainText("This system has no program with which to open it.")

    def _stop(self) -> None:
        self._timer.stop()
        self._task.cancel()
        if self._source is not None:
            self._player.submit(self._source.discard)

    def _follow(self) -> None:
        if (status := self._task.status) is not self.shown:
            self._show(status)

    def _show(self, status: Status) -> None:
        was_busy, self.shown, done = self.shown.busy, status, status.result is not None
        text = (
            "Cancelled. Nothing was written." if status.cancelled else status.result or status.text
        )
        self._form.setEnabled(not status.busy)
        self.go.setEnabled(not status.busy)
        self.leave.setText("Cancel" if status.busy else "Close")
        self.bar.setVisible(status.busy)
        self.bar.setRange(0, 0 if status.share is None else 100)
        self.bar.setValue(round(100 * (status.share or 0)))
        self.view.setText("Open it" if self._out.suffix.lower() in VIEWABLE else "Open its folder")
        self.view.setVisible(done)
        if done:
            remember_folder(self._out)
        if was_busy and not status.busy:
            (self.view if done else self.go).setFocus()
        if "\nFAIL" in text:  # the safety check's table, where what passed would bury the rest
            lines = (line for line in text.splitlines() if not line.startswith("ok "))
            text = "\n".join(re.sub(r"(?<=\S) {2,}", " · ", line) for line in lines)
        ink = colours().warning if status.failed or "UNSAFE" in text else colours().text
        self.report.setStyleSheet(
            f"QPlainTextEdit {{ color: {ink}; border: none; background: transparent; }}"
        )
        self.report.setPlainText(text)
