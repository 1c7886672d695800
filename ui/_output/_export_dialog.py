"""File > Export."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QFontDatabase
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
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._palette import TEXT, WARNING
from .._player import Player
from .._theme import label
from ._export_form import ExportForm
from ._exporter import Exporter, Status

POLL_MS = 50
LIVE = (
    "This is a live simulation, so it is first recorded from its start. "
    "Goals that you have dragged are back where the scenario has them."
)


class ExportDialog(QDialog):
    def __init__(self, source: Run | Scenario, player: Player, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.exporter, self.shown = Exporter(source, player), Status()
        self._may_replace = ""  # the file that the user has been warned about
        self.form = ExportForm(source)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.report = QPlainTextEdit()
        self.report.setReadOnly(True)
        self.report.setPlaceholderText("What was written, and how to load it, will show here.")
        self.report.setMinimumHeight(200)
        self.go, self.leave = QPushButton("Export"), QPushButton()
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        self.go.clicked.connect(self._start)
        self.leave.clicked.connect(self._cancel_or_close)

        column, buttons = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(18, 16, 18, 16)
        column.setSpacing(12)
        if isinstance(source, Scenario):
            column.addWidget(label(LIVE, "muted", wrap=True))
        column.addWidget(self.form)
        column.addWidget(self.report, stretch=1)
        buttons.addWidget(self.bar, stretch=1)
        buttons.addStretch()
        buttons.addWidget(self.leave)
        buttons.addWidget(self.go)
        column.addLayout(buttons)
        self.resize(760, 620)

        self._show(self.exporter.status)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        self._timer.start(POLL_MS)
        self.finished.connect(lambda: self.exporter.close())

    def _start(self) -> None:
        try:
            out, options = self.form.out(), self.form.options()
            if out.is_file() and self._may_replace != str(out):
                self._may_replace = str(out)
                raise InputError(f"{out}: already exists. Press Export again to replace it.")
        except (InputError, OSError, RuntimeError) as error:  # the last two: an impossible path
            self.exporter.status = Status(text=str(error), failed=True)
        else:
            self.exporter.start(self.form.format_name, out, options)
        self._follow()

    def _cancel_or_close(self) -> None:
        if self.shown.busy:
            self.exporter.cancel()
        else:
            self.reject()

    def _follow(self) -> None:
        if (status := self.exporter.status) is not self.shown:
            self._show(status)

    def _show(self, status: Status) -> None:
        self.shown = status
        self.form.setEnabled(not status.busy)
        self.go.setEnabled(not status.busy)
        self.leave.setText("Cancel" if status.busy else "Close")
        self.bar.setVisible(status.busy)
        self.bar.setRange(0, 0 if status.share is None else 100)
        self.bar.setValue(round(100 * (status.share or 0)))
        # The check's findings are a table, set out with spaces.
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        face = f"font-family: '{fixed}'; font-size: 12px;" if "\nFAIL" in status.text else ""
        alarming = status.failed or "UNSAFE" in status.text
        self.report.setStyleSheet(
            f"QPlainTextEdit {{ color: {WARNING if alarming else TEXT}; {face} }}"
        )
        self.report.setPlainText(status.text)
