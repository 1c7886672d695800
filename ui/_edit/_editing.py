"""The part of the window that changes the scenario."""

from .._player import Snapshot
from .._shell import Shell
from .._timelines import LiveTimeline
from ._model_menu import ModelMenu


class Editing:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.model_menu = ModelMenu(shell.player, shell)
        shell.menus["run"].addMenu(self.model_menu)
        shell.on_snapshot.append(self._follow)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if (document := now.document) is not before.document and document is not None:
            shell, live = self._shell, isinstance(document.timeline, LiveTimeline)
            # Qt reads "[*]" in a title as a placeholder unless it is doubled.
            shell.setWindowTitle(f"{document.name.replace('[*]', '[*][*]')} - swarm3d")
            self.model_menu.show_source(document.source)
            shell.viewport.move_goal = shell.player.move_goal if live else None
