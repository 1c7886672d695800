"""What any desktop application does, whatever it has open."""

from .._player import Snapshot
from .._shell import Shell
from ._appearance import Appearance


class Desktop:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        shell.menus["file"].addSeparator()
        shell.add_action("file", "&Quit", shell.close, "Ctrl+Q")
        shell.menus["view"].addSeparator()
        self.appearance = Appearance(shell)
        shell.on_snapshot.append(self._follow)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is None or before.document is None:
            for dock in self._shell.docks.values():
                dock.setVisible(now.document is not None)
