"""The part of the window that writes what a run gives."""

from .._player import Snapshot
from .._shell import Shell
from ._export_dialog import ExportDialog


class Outputs:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        shell.menus["file"].addSeparator()
        self.export_action = shell.add_action("file", "E&xport…", self._export, "Ctrl+E")
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._close)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        source = None if now.document is None else now.document.source
        self.export_action.setEnabled(source is not None and now.loading is None)

    def _export(self) -> None:
        shell = self._shell
        if (document := shell.shown.document) is not None and document.source is not None:
            ExportDialog(document.source, shell.player, shell).open()

    def _close(self) -> None:
        for dialog in self._shell.findChildren(ExportDialog):
            dialog.reject()
