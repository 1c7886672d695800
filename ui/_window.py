"""The main window: the shell with every part in it, kept up with the player."""

from PyQt6.QtCore import QSize, QTimer
from PyQt6.QtGui import QCloseEvent

from ._document import Document
from ._edit._editing import Editing
from ._edit._filing import Filing
from ._explore._exploring import Exploring
from ._output._outputs import Outputs
from ._player import Player
from ._qt import application
from ._review._reviewing import Reviewing
from ._shell import Shell
from ._start._desktop import Desktop
from ._start._starting import Starting
from ._studies._studying import Studying
from ._theme import apply_theme
from ._tool_bar import tool_bar

POLL_MS = 15
SIZE = QSize(1440, 860)


class Window(Shell):
    """Reads the player's snapshots on a timer, so the player's thread never touches Qt."""

    def __init__(self, player: Player | None = None) -> None:
        apply_theme(application())
        super().__init__(player)
        self.setWindowTitle("swarm3d")
        screen = self.screen()
        self.resize(SIZE if screen is None else SIZE.boundedTo(screen.availableSize()))
        # Their order is that of their entries in the menus.
        self.starting = Starting(self)
        self.filing = Filing(self)
        self.reviewing = Reviewing(self)
        self.editing = Editing(self)
        self.outputs = Outputs(self)
        self.studying = Studying(self)
        self.exploring = Exploring(self)
        commands = self.editing.commands
        editing = [[self.filing.save_action, commands.undo, commands.redo], commands.tools.values()]
        self.tools = tool_bar(editing, [self.camera_actions, self.outputs.actions])
        self.addToolBar(self.tools)
        self.pages.currentChanged.connect(self._show_tools)
        self._show_tools()
        self.desktop = Desktop(self)
        for follow in self.on_snapshot:
            follow(self.shown, self.shown)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow_player)
        self._timer.start(POLL_MS)

    def _show_tools(self) -> None:
        for bar in (self.tools, self.status):
            bar.setVisible(self.pages.currentWidget() is self.workspace)

    def _follow_player(self) -> None:
        before, now = self.shown, self.player.snapshot
        if now is before:
            return
        self.shown = now
        if (document := now.document) is not before.document and document is not None:
            self._show_document(document, before.document)
        elif now.moment is not before.moment and now.moment is not None:
            self.viewport.show_moment(now.moment)
        if now.problem is not before.problem:
            self.complain(now.problem.message) if now.problem else self.problem.hide()
        if now.refusal is not before.refusal:
            self.remark.show_remark(None if now.refusal is None else now.refusal.message)
        self.progress.show_progress(None if now.document is None else now.loading)
        for follow in self.on_snapshot:
            follow(before, now)

    def _show_document(self, document: Document, before: Document | None) -> None:
        edited = (
            document.draft is not None and before is not None and document.draft is before.draft
        )
        if edited and not document.reframes:
            self.viewport.restage(document.scenery, self.shown.moment)
        else:
            self.viewport.show_scenery(document.scenery, document.first_view, self.shown.moment)
        if not edited:
            self.pages.setCurrentWidget(self.workspace)
            self.viewport.surface.setFocus()
        for note in self.on_opened:
            if document.path is not None and not edited:
                note(document.path)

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
