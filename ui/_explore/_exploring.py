"""The part of the window that chooses how the scene is drawn."""

from functools import partial

from .._player import Snapshot
from .._shell import Shell
from .._storeys import storey_at
from ._navigating import add_navigation
from ._view_panel import ViewPanel


class Exploring:
    def __init__(self, shell: Shell) -> None:
        self._viewport = shell.viewport
        self.panel = panel = ViewPanel(shell.viewport)
        shell.add_dock("View", panel, "right")
        add_navigation(shell)
        shell.menus["view"].addSeparator()
        add = partial(shell.add_action, "view")
        self._actions = [
            add("&See through", panel.see_through.click, "X"),
            add("&Cut at height", panel.cutting.click, "C"),
            add("&Raise the cut", partial(panel.move_cut, 0.5), "PgUp"),
            add("&Lower the cut", partial(panel.move_cut, -0.5), "PgDown"),
            add("Colour by s&peed class", panel.speed_classes.click, "K"),
            add("&Trails", panel.trails.click, "L"),
            add("Follo&w robots", panel.follow.click, "G"),
        ]
        shell.on_snapshot.append(self._follow)

    def isolate(self, height: float | None) -> None:
        """Show only the storey at this height, in the user's coordinates; or with None, all."""
        shot = self._viewport.shot
        storey = None if shot is None or height is None else storey_at(shot.scenery.storeys, height)
        floor, cut = (None, None) if storey is None else (storey.floor, storey.cut)
        self._viewport.change_view(floor=floor, cut=cut)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is not before.document and now.document is not None:
            self.panel.fit(now.document.scenery)
        for action in self._actions:
            action.setEnabled(now.document is not None)
