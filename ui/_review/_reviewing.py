"""The part of the window that plays a run and shows what comes of it."""

from functools import partial

from PyQt6.QtWidgets import QFrame, QVBoxLayout

from .._player import Snapshot
from .._shell import Shell
from ._counts_panel import CountsPanel
from ._transport import Transport

SIDE_WIDTH = 300


class Reviewing:
    def __init__(self, shell: Shell) -> None:
        player = shell.player
        self.transport = Transport(player)
        self.counts: CountsPanel | None = None
        shell.beside_view.addWidget(self.transport)
        side = QFrame()
        side.setObjectName("side")
        side.setMinimumWidth(SIDE_WIDTH)
        self._side = QVBoxLayout(side)
        shell.add_dock("Results", side, "right")
        add = partial(shell.add_action, "run")
        self._actions = [
            add("&Play or pause", player.toggle, "Space"),
            add("&Step", player.step, "."),
            add("&Reset", player.reset, "Home"),
            add("&Faster", partial(self.transport.change_speed, 1), "]"),
            add("S&lower", partial(self.transport.change_speed, -1), "["),
        ]
        shell.on_snapshot.append(self._follow)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is not before.document and now.document is not None:
            if self.counts is not None:
                self._side.removeWidget(self.counts)
                self.counts.deleteLater()
            self.counts = CountsPanel(now.document)
            self._side.addWidget(self.counts)
        if now.moment is not before.moment and now.moment is not None and self.counts is not None:
            self.counts.show_moment(now.moment)
        self.transport.show_snapshot(now)
        for action in self._actions:
            action.setEnabled(now.moment is not None and now.loading is None)
