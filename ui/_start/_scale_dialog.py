"""Shows how a building file reads, to be confirmed or corrected before it opens."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
)

from .._shell import Shell
from .._task import Status, Task
from .._theme import label
from ._reading_form import ReadingForm, standing_height
from ._scale_picture import ScalePicture
from ._survey import Survey, metres, survey

POLL_MS = 30


class ScaleDialog(QDialog):
    def __init__(
        self,
        shell: Shell,
        path: Path,
        reading: Mapping[str, Any],
        go_on: Callable[[dict[str, Any]], None],
    ) -> None:
        super().__init__(shell)
        self.setWindowTitle("Open a building")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._shell, self._path, self._go_on = shell, path, go_on
        self._task, self._status = Task(shell.player.submit), Status()
        self._asked: dict[str, Any] | None = None  # what the latest survey was for
        self._confirmed = False  # before that survey was done
        self.shown: Survey | None = None
        self.picture, self.form = ScalePicture(), ReadingForm(path, reading, self._look)
        self.summary, self.stage = label(look="muted"), label(look="muted", wrap=True)
        self.problem, self._bar = label(look="error", wrap=True), QProgressBar()
        self.go, self.leave = QPushButton("Open"), QPushButton("Cancel")
        self._lay_out()
        self.form.setEnabled(False)
        self.form.ground.toggled.connect(self._stand)
        self.form.level.valueChanged.connect(self._stand)
        self.go.clicked.connect(self._confirm)
        self.leave.clicked.connect(self.reject)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        self._timer.start(POLL_MS)
        self.finished.connect(self._stop)
        self._look()

    def _lay_out(self) -> None:
        self.go.setObjectName("primary")
        self.go.setDefault(True)
        self.go.setMinimumWidth(90)
        self.go.setFocus()
        self._bar.setTextVisible(False)
        self._bar.setRange(0, 0)
        self._bar.setFixedWidth(140)
        choices = QScrollArea()
        choices.setWidget(self.form)
        choices.setWidgetResizable(True)
        choices.setFixedWidth(340)
        choices.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        column, middle, foot = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        column.setContentsMargins(18, 14, 18, 16)
        column.addWidget(label(f"Is {self._path.name} the right size?", "title", wrap=True))
        column.addWidget(self.summary)
        column.addSpacing(4)
        middle.setSpacing(18)
        middle.addWidget(self.picture, stretch=1)
        middle.addWidget(choices)
        column.addLayout(middle, stretch=1)
        column.addWidget(self.problem)
        column.addSpacing(4)
        foot.setSpacing(10)
        for widget, stretch in ((self._bar, 0), (self.stage, 1), (self.leave, 0), (self.go, 0)):
            foot.addWidget(widget, stretch)
        column.addLayout(foot)
        self.resize(1020, 620)

    @property
    def ready(self) -> bool:
        """Whether the picture shows the building as the choices now have it."""
        good = self._status.result is not None and not self._status.result.problem
        return good and self._asked == self.form.reading()

    def _look(self) -> None:
        if (reading := self.form.reading()) != self._asked and self._timer.isActive():
            self._asked, self._confirmed = reading, False
            self._task.start(partial(survey, self._path, reading), f"Reading {self._path.name}")
            self._follow()

    def _follow(self) -> None:
        if (status := self._task.status) is self._status:
            return
        self._status, found = status, status.result
        if status.failed and self.shown is None:
            self.reject()
            self._shell.complain(status.text)
            return
        self._bar.setVisible(status.busy)
        self.stage.setText(f"{status.text}…" if status.busy else "")
        problem = status.text if status.failed else "" if found is None else found.problem
        self.problem.setText(problem.removeprefix(f"{self._path}: "))
        self.problem.setVisible(bool(problem))
        self.go.setEnabled(not problem and self.shown is not None)
        if found is not None:
            self._show(found)
        if self._confirmed and self.ready:
            self._confirm()

    def _show(self, found: Survey) -> None:
        self.shown, self._asked = found, found.reading
        self.form.setEnabled(True)
        self.form.show_survey(found)
        self.picture.show_building(found.outlines)
        if found.outlines is not None:
            self.summary.setText(
                "{} long, {} deep and {} high.".format(*map(metres, found.outlines.size))
            )
            if not self.go.isEnabled():
                self.go.setEnabled(True)
                self.go.setFocus()
        self._stand()

    def _stand(self) -> None:
        if self.shown is not None:
            floored = self.form.ground.isChecked()
            level = self.form.level.value() if floored else standing_height(self.shown)
            self.picture.stand_at(level - self.shown.lowest, floored=floored)

    def _confirm(self) -> None:
        self._look()
        self._confirmed = True
        if self.ready:
            ground = {"ground": self.form.level.value()} if self.form.ground.isChecked() else {}
            assert self.shown is not None
            # Once confirmed, a guess is written down, so that no later guess can differ from it.
            guesses = {key: getattr(self.shown, key) for key in self.shown.guessed}
            keys = guesses | self.form.reading() | ground
            self.accept()
            self._go_on(keys)

    def _stop(self) -> None:
        self._timer.stop()
        self._task.cancel()
