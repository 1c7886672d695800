"""The part of the window that runs studies and shows them."""

from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt, QTimer

import swarm3d
from swarm3d._errors import InputError
from swarm3d.scenario._schema import Scenario
from swarm3d.studies._folder import PLAN_FILE, folder_of

from .._choosing import choose_to_open
from .._player import Snapshot
from .._shell import Shell

# The rest is imported when it is first asked for, so that the window does not start later.
if TYPE_CHECKING:
    from ._comparison import Comparison
    from ._errand import Errand
    from ._study_dialog import StudyDialog
    from ._subject import Subject

POLL_MS = 50


class Studying:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.dialog: StudyDialog | None = None
        self.comparison: Comparison | None = None
        self._reading: Errand | None = None
        self._timer = QTimer(shell)
        self._timer.timeout.connect(self._follow_reading)
        shell.menus["run"].addSeparator()
        tip = "Run many seeds, and compare variants such as one exit closed"
        self.action = shell.add_action("run", "St&udy…", self.ask, tip=tip)
        shell.add_action(
            "run", "Open study…", self._choose, tip="Compare the runs of an earlier one"
        )
        shell.openers.append(self.open)
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._close)

    def ask(self) -> None:
        """A study that is under way comes back to the front, whatever is open by now."""
        from ._study_dialog import StudyDialog

        if self.dialog is None or not self.dialog.busy:
            try:
                subject = self._latest()
            except InputError as error:
                self._shell.complain(str(error))
                return
            if self.dialog is None:
                self.dialog = StudyDialog(subject, self._latest, self.show, self._shell)
            self.dialog.show_subject(subject)
        self.dialog.show()
        self.dialog.activateWindow()

    def open(self, path: Path) -> bool:
        if (folder := folder_of(path)) is not None:
            self.show(folder)
        return folder is not None

    def show(self, study: "swarm3d.Sweep | Path") -> None:
        from ._comparison import Comparison
        from ._errand import Errand

        if isinstance(study, Path):
            if self._reading is not None:
                self._reading.cancel()
            self._reading = Errand(swarm3d.open_sweep, study)
            self._timer.start(POLL_MS)
            return
        if self.comparison is not None:
            self.comparison.close()
            self.comparison.deleteLater()
        self.comparison = Comparison(study, self._watch)
        self.comparison.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.comparison.show()

    def _choose(self) -> None:
        if (
            path := choose_to_open(self._shell, "Open study", f"Studies ({PLAN_FILE})")
        ) is not None:
            self.show(path)

    def _follow_reading(self) -> None:
        if self._reading is not None and not (status := self._reading.status).busy:
            self._timer.stop()
            if status.value is None:
                self._shell.complain(status.problem)
            else:
                self.show(status.value)

    def _watch(self, scenario: Scenario) -> None:
        self._shell.raise_()
        self._shell.activateWindow()
        if self._shell.can_leave():
            self._shell.player.open(scenario)

    def _latest(self) -> "Subject":
        from ._subject import subject_of

        self._shell.finish_typing()
        return subject_of(self._shell.player.snapshot, latest=True)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        self.action.setEnabled(now.document is not None)
        if self.dialog is not None and self.dialog.isVisible() and not self.dialog.busy:
            from ._subject import subject_of

            try:
                self.dialog.show_subject(subject_of(now))
            except InputError as error:
                self.dialog.show_unready(str(error))

    def _close(self) -> None:
        self._timer.stop()
        if self._reading is not None:
            self._reading.close()
        if self.dialog is not None:
            self.dialog.finish()
        if self.comparison is not None:
            self.comparison.close()
