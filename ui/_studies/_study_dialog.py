"""Run > Study."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from swarm3d._errors import InputError
from swarm3d.studies._folder import folder_of
from swarm3d.studies._sweep import Sweep

from .._theme import label
from . import _errand
from ._errand import Errand, Status
from ._form import StudyForm, in_the_windows_words
from ._subject import Subject

POLL_MS = 100
INTRODUCTION = (
    "Each seed gives another result. A study runs many seeds of each variant, and says how sure "
    "their differences are. Whatever you tick is combined with all the rest."
)
STOPPED = "Stopped. The finished runs are kept, and Start goes on from there."


class StudyDialog(QDialog):
    """Not modal: the window can be used while a study runs."""

    def __init__(
        self,
        subject: Subject,
        latest: Callable[[], Subject],
        show: Callable[[Sweep | Path], object],
        parent: QWidget,
    ) -> None:
        """`latest` is asked at the start, and raises if there is nothing to run."""
        super().__init__(parent)
        self.setWindowTitle("Study")
        self._subject, self._latest, self._show_results = subject, latest, show
        self._unready = ""
        self.errand: Errand | None = None
        self.shown, self._out = Status(), Path()
        self.form = StudyForm(subject.scenario, subject.exits)
        self.title = label(subject.scenario.name, "title", wrap=True)
        self.origin = label(subject.words, wrap=True)
        self.state, self.problem = label("", "muted", wrap=True), label("", "warning", wrap=True)
        self.bar = QProgressBar()
        self.bar.setTextVisible(False)
        self.go, self.leave, self.peek = (
            QPushButton("Start"),
            QPushButton(),
            QPushButton("Results so far"),
        )
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        self.go.setToolTip("Run the study, or what is left of it")
        self.leave.setToolTip("Finished runs are always kept")
        self.peek.setToolTip("Compare the runs that have finished")
        self.go.clicked.connect(self._start)
        self.leave.clicked.connect(self._stop_or_close)
        self.peek.clicked.connect(lambda: show(self._out))
        self.form.changed.connect(self._describe)

        column, buttons = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(18, 16, 18, 16)
        column.setSpacing(12)
        column.addWidget(self.title)
        column.addWidget(self.origin)
        column.addWidget(label(INTRODUCTION, "muted", wrap=True))
        column.addWidget(self.form)
        column.addStretch()
        column.addWidget(self.problem)
        column.addWidget(self.bar)
        buttons.addWidget(self.state, stretch=1)
        for button in (self.peek, self.leave, self.go):
            buttons.addWidget(button)
        column.addLayout(buttons)
        self.setMinimumWidth(720)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        self._show(self.shown)

    @property
    def busy(self) -> bool:
        return self.shown.busy

    def show_subject(self, subject: Subject) -> None:
        old = self._subject.scenario
        changed = subject.scenario is not old and subject.scenario != old
        self._subject = subject
        self.origin.setText(subject.words)
        if changed:
            self.title.setText(subject.scenario.name)
            self.form.show_scenario(subject.scenario, subject.exits)
        if self._unready or (changed and not self.shown.problem):
            self._unready = ""
            self._show(Status())
        elif changed:
            self._show(self.shown)

    def show_unready(self, cause: str) -> None:
        if cause != self._unready:
            self._unready = cause
            self._show(Status(problem=cause))

    def finish(self) -> None:
        """Stop any study, and close."""
        self._timer.stop()
        if self.errand is not None:
            self.errand.close()
        self.hide()

    def _start(self) -> None:
        try:
            before = self.form.options()["vary"]
            self.show_subject(self._latest())
            self._out, options = self.form.out(), self.form.options()
            if options["vary"] != before:
                raise InputError("Your last edit changed what is compared. Check it, and start.")
            self.errand = Errand(_errand.sweep, self._subject.scenario, self._out, options)
        except (InputError, OSError) as error:
            self._show(Status(problem=str(error)))
        else:
            self._show(self.errand.status)
            self._timer.start(POLL_MS)

    def _stop_or_close(self) -> None:
        if self.errand is not None and self.busy:
            self.errand.cancel()
        else:
            self.reject()

    def _follow(self) -> None:
        if self.errand is None or (status := self.errand.status) is self.shown:
            return
        self._show(status)
        if status.share is not None or status.value is not None:
            self.form.afresh.setChecked(False)  # or going on would delete these runs too
        if not status.busy:
            self._timer.stop()
            self.setVisible(status.value is None)  # if it was put away, a problem brings it back
            if status.value is not None:
                self._show_results(status.value)

    def _show(self, status: Status) -> None:
        self.shown = status
        self.form.setEnabled(not status.busy)
        self.leave.setText("Stop" if status.busy else "Close")
        self.peek.setVisible(bool(status.share or (status.cancelled and folder_of(self._out))))
        self.bar.setVisible(status.busy)
        self.bar.setRange(0, 0 if status.share is None else 1000)
        self.bar.setValue(round(1000 * (status.share or 0)))
        self.problem.setText(in_the_windows_words(status.problem))
        self.problem.setVisible(bool(status.problem))
        self._describe()
        if status.busy or status.cancelled:
            self.state.setText(status.stage or STOPPED)
        QTimer.singleShot(0, self._fit)

    def _fit(self) -> None:
        """Qt does not make room for wrapped text that comes later."""
        self.resize(self.width(), self.heightForWidth(self.width()))

    def _describe(self) -> None:
        try:
            words, possible = self.form.extent(), True
        except InputError as error:
            words, possible = str(error), False
        self.state.setText(words)
        self.go.setEnabled(possible and not (self.busy or self._unready))
