"""The safety findings of a run, each a click away, and what was looked for."""

from collections.abc import Callable

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent
from PyQt6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from .._moment import ROUNDING
from .._snapshot import JobState, Snapshot
from .._theme import icon, label
from .._wording import clock
from ._finding import Finding
from ._findings import Findings
from ._parts import JobProgress, column, scrolling


class FindingCard(QFrame):
    chosen = pyqtSignal(arguments=[])

    def __init__(self, finding: Finding) -> None:
        super().__init__()
        self.finding = finding
        self.setObjectName("finding")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("Go to this moment, and look at the place")
        self.setAccessibleName(finding.title)
        sign = QLabel()
        grave = icon("mdi6.alert-octagon", "error")
        sign.setPixmap((grave if finding.grave else icon("mdi6.alert", "warning")).pixmap(16))
        title, detail = label(finding.title, wrap=True), label(finding.detail, "hint", wrap=True)
        for text in (title, detail):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 6, 8, 6)
        grid.setVerticalSpacing(1)
        grid.setColumnStretch(1, 1)
        grid.addWidget(sign, 0, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(title, 0, 1)
        grid.addWidget(label(clock(finding.time), "muted"), 0, 2, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(detail, 1, 1, 1, 2)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        self.chosen.emit()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit()
        else:
            super().keyPressEvent(event)


class FindingsPanel(QWidget):
    chosen = pyqtSignal(object, arguments=["finding"])

    def __init__(self, check: Callable[[], None], cancel: Callable[[], None]) -> None:
        super().__init__()
        self.verdict, self.note = label(look="title"), label(look="muted", wrap=True)
        self.check = QPushButton("Check now")
        self.check.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.check.setToolTip("Look for queues, high density, trapped people and broken limits")
        self.check.clicked.connect(lambda: check())
        self.progress = JobProgress(cancel)
        self.unchecked, self.checked = (
            label(look="warning", wrap=True),
            label(look="hint", wrap=True),
        )
        self.measured = label(wrap=True)
        self.cards: list[FindingCard] = []
        self._shown: Findings | None = None
        top, self._list, content = QHBoxLayout(), QVBoxLayout(), column()
        top.addWidget(self.verdict, stretch=1)
        top.addWidget(self.check)
        self._list.setSpacing(4)
        content.addLayout(top)
        for widget in (self.progress, self.note, self.unchecked, self.measured):
            content.addWidget(widget)
        content.addLayout(self._list)
        content.addWidget(self.checked)
        content.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(content))

    def show_state(self, job: JobState, now: Snapshot) -> None:
        extent = now.extent
        findings = job.result if isinstance(job.result, Findings) else None
        stale = bool(findings and extent and findings.until < extent.newest - ROUNDING)
        self.progress.show_progress(job.busy)
        self.check.setVisible(job.busy is None and (findings is None or stale))
        self.check.setEnabled(now.has_run)
        waiting = "Checking" if job.busy else "Not checked"
        self.verdict.setText(waiting if findings is None else findings.verdict)
        if job.failure is not None:
            note = job.failure.message
        elif job.busy or findings:
            note = ""
        elif extent is not None and extent.finished:
            note = "Checking a large run takes a while. You can go on looking at it meanwhile."
        else:
            note = "Findings appear when the run ends. You can also check it as far as it has got."
        _show(self.note, note)
        if findings is not self._shown:
            self._show_findings(findings)

    def _show_findings(self, findings: Findings | None) -> None:
        self._shown = findings
        for card in self.cards:
            self._list.removeWidget(card)
            card.hide()
            card.deleteLater()
        self.cards = [FindingCard(finding) for finding in (findings.found if findings else ())]
        for card in self.cards:
            card.chosen.connect(lambda finding=card.finding: self.chosen.emit(finding))
            self._list.addWidget(card)
        for text, heading, lines in (
            (self.unchecked, "Not checked:", findings.unchecked if findings else ()),
            (self.measured, "Measured:", findings.measured if findings else ()),
            (self.checked, "Checked:", findings.checked if findings else ()),
        ):
            _show(text, "\n".join([heading, *(f"• {line}" for line in lines)]) if lines else "")


def _show(text: QLabel, words: str) -> None:
    text.setText(words)
    text.setVisible(bool(words))
