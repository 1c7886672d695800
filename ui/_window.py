"""The main window: the shell with every part in it, kept up with the player."""

from PyQt6.QtCore import QSize, QTimer
from PyQt6.QtGui import QCloseEvent

from ._edit._editing import Editing
from ._explore._exploring import Exploring
from ._output._outputs import Outputs
from ._qt import application
from ._review._reviewing import Reviewing
from ._shell import Shell
from ._start._desktop import Desktop
from ._start._starting import Starting
from ._studies._studying import Studying
from ._theme import apply_theme

POLL_MS = 15
SIZE = QSize(1440, 860)


class Window(Shell):
    """Reads the player's snapshots on a timer, so the player's thread never touches Qt."""

    def __init__(self) -> None:
        apply_theme(application())
        super().__init__()
        self.setWindowTitle("swarm3d")
        screen = self.screen()
        self.resize(SIZE if screen is None else SIZE.boundedTo(screen.availableSize()))
        # Their order is that of their entries in the menus.
        self.starting = Starting(self)
        self.reviewing = Reviewing(self)
        self.editing = Editing(self)
        self.outputs = Outputs(self)
        self.studying = Studying(self)
        self.exploring = Exploring(self)
        self.desktop = Desktop(self)
        for follow in self.on_snapshot:
            follow(self.shown, self.shown)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow_player)
        self._timer.start(POLL_MS)

    def _follow_player(self) -> None:
        before, now = self.shown, self.player.snapshot
        if now is before:
            return
        self.shown = now
        if (document := now.document) is not before.document and document is not None:
            self.pages.setCurrentWidget(self.workspace)
            self.viewport.show_scenery(document.scenery, document.first_view, now.moment)
            self.viewport.surface.setFocus()
        elif now.moment is not before.moment and now.moment is not None:
            self.viewport.show_moment(now.moment)
        if now.problem is not before.problem:
            self.problem.show_problem(None if now.problem is None else now.problem.message)
        if now.refusal is not before.refusal:
            self.remark.show_remark(None if now.refusal is None else now.refusal.message)
        self.progress.show_progress(None if now.document is None else now.loading)
        for follow in self.on_snapshot:
            follow(before, now)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if not self._timer.isActive():
            return
        if event is not None and not self.can_leave():
            event.ignore()
            return
        self._timer.stop()
        for finish in self.on_close:
            finish()
        self.player.close()
        super().closeEvent(event)
