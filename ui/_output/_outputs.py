"""The part of the window that writes what a run gives."""

from collections.abc import Callable

from PyQt6.QtGui import QAction

from .._document import Document
from .._player import Snapshot
from .._shell import Shell
from .._theme import icon
from ._destination import Destination
from ._film_dialog import FilmDialog
from ._output_dialog import OutputDialog
from ._picture_dialog import PictureDialog
from ._report_dialog import ReportDialog
from ._source import Source
from ._studio import Setup

Make = Callable[[Document, Setup], OutputDialog]
# Each one's entry in the menu, key, icon and tooltip.
ENTRIES = {
    "export": ("E&xport…", "Ctrl+E", "export-variant", "Trajectories as tables, or for robots"),
    "report": ("&Report…", "Ctrl+R", "file-chart-outline", "Results and charts as one web page"),
    "screenshot": ("S&creenshot…", "Ctrl+P", "camera-outline", "A picture of the view"),
    "film": ("&Film…", "Ctrl+M", "movie-open-outline", "An MP4 or a GIF of the run"),
}


class Outputs:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._waiting: QAction | None = None
        shell.menus["file"].addSeparator()
        self.export_action = self._add("export", self._export)
        self.report_action = self._add("report", self._report)
        self.screenshot_action = self._add("screenshot", self._screenshot)
        self.film_action = self._add("film", self._film)
        self.actions = [
            self.export_action,
            self.report_action,
            self.screenshot_action,
            self.film_action,
        ]
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._close)

    def _add(self, name: str, make: Make) -> QAction:
        def show() -> None:
            document, shot = self._shell.shown.document, self._shell.viewport.shot
            now = self._shell.player.snapshot
            if now.loading is not None or now.document is not document:
                self._waiting = action  # for the value that has just been entered
            elif document is not None and shot is not None:
                seen = Setup(scenery=shot.scenery, view=shot.view, size=shot.size, scale=shot.scale)
                self._shell.player.pause_for(lambda: None)
                make(document, seen).open()

        text, key, picture, tip = ENTRIES[name]
        action = self._shell.add_action(
            "file", text, self._shell.once_typed(show), key, tip=f"{tip} ({key})"
        )
        action.setIcon(icon(f"mdi6.{picture}"))
        return action

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        document = now.document if now.loading is None else None
        for action in self.actions:
            needs_run = action is not self.screenshot_action
            action.setEnabled(document is not None and not (needs_run and document.source is None))
        if document is not None and (waiting := self._waiting) is not None:
            self._waiting = None
            waiting.trigger()

    def _export(self, document: Document, seen: Setup) -> OutputDialog:
        from ._export_dialog import ExportDialog  # the formats would delay the window's start

        shell, extent = self._shell, self._shell.shown.extent
        ended_at = extent.newest if extent is not None and extent.finished else None
        return ExportDialog(_source(document), shell.player, shell, ended_at)

    def _report(self, document: Document, seen: Setup) -> OutputDialog:
        return ReportDialog(_source(document), self._shell.player, self._shell)

    def _screenshot(self, document: Document, seen: Setup) -> OutputDialog:
        shell, place = self._shell, Destination(document.source, document.name)
        return PictureDialog(seen, shell.shown.moment, place, shell.player, shell)

    def _film(self, document: Document, seen: Setup) -> OutputDialog:
        shell, extent = self._shell, self._shell.shown.extent
        reached = (0.0, False) if extent is None else (extent.newest, extent.finished)
        return FilmDialog(seen, _source(document), reached, shell.player, shell)

    def _close(self) -> None:
        for dialog in self._shell.findChildren(OutputDialog):
            dialog.reject()


def _source(document: Document) -> Source:
    assert document.source is not None  # or the action is disabled
    return Source(document.source, document.timeline)
