"""The part of the window that chooses how the scene is drawn."""

import math
from functools import partial
from time import monotonic

from PyQt6.QtCore import QTimer

from .._atlas import Chart
from .._overlays import are_prepared, prepare_overlays, questions
from .._player import Snapshot, problem_of
from .._scenery import Scenery
from .._shell import Shell
from .._storeys import storey_at
from .._timelines import Moment
from .._view import View
from ._navigating import add_navigation
from ._view_panel import ViewPanel

CHART_POLL_MS = 40
LONGEST_REST = 0.4  # s between two jobs


class Exploring:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._viewport = shell, shell.viewport
        self.panel = panel = ViewPanel(shell.viewport)
        shell.add_dock("View", panel, "right")
        add_navigation(shell)
        shell.menus["view"].addSeparator()
        add = partial(shell.add_action, "view")
        self._actions = [
            add("&See through", panel.see_through.click, "X", tip="Draw the building as glass"),
            add("&Cut at height", panel.cutting.click, "C", tip="Hide what is above a height"),
            add("Isolate a store&y", panel.toggle_storey, "I", tip="Show one storey, or all again"),
            add("&Up", partial(panel.step, 1), "PgUp", tip="The storey above, or raise the cut"),
            add(
                "&Down", partial(panel.step, -1), "PgDown", tip="The storey below, or lower the cut"
            ),
            add("Next colouri&ng", panel.colouring.cycle, "K", tip="Speed, density, group, exit…"),
            add("Next o&verlay", panel.overlay.cycle, "O", tip="Walkable floor, routes, density…"),
            add("&Trails", panel.trails.click, "L", tip="Where the robots have lately been"),
            add("Follo&w robots", panel.follow.click, "G", tip="Keep the robots in view"),
        ]
        self._asked, self._free_at = False, 0.0
        self._waiting = QTimer(shell)
        self._waiting.timeout.connect(self._ask_for_charts)
        shell.viewport.on_view_change.append(self._ask_for_charts)
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._waiting.stop)

    def isolate(self, height: float | None) -> None:
        """Show only the storey at this height, in the user's coordinates; or with None, all."""
        shot = self._viewport.shot
        self.panel.follow_view()
        storeys = () if shot is None else shot.scenery.storeys
        self.panel.isolate(None if height is None else storey_at(storeys, height))

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is not before.document or now is before:
            self.panel.follow_view()
            for action in self._actions:
                action.setEnabled(now.document is not None)
        self._ask_for_charts()

    def _ask_for_charts(self) -> None:
        """One job at a time, so that keys pressed in a row queue up no work that nobody wants."""
        if self._free_at == math.inf:
            return
        if self._asked:
            self._asked = False
            self._viewport.surface.update()
        shot, moment = self._viewport.shot, self._shell.shown.moment
        if shot is None or are_prepared(shot.scenery, shot.view, moment):
            self._waiting.stop()
            return
        if monotonic() >= self._free_at:
            self._asked, self._free_at = True, math.inf
            self._shell.player.submit(partial(self._prepare, shot.scenery, shot.view, moment))
        if not self._waiting.isActive():
            self._waiting.start(CHART_POLL_MS)

    def _prepare(self, scenery: Scenery, view: View, moment: Moment | None) -> None:
        """On the player's thread."""
        start = monotonic()
        try:
            prepare_overlays(scenery, view, moment)
        except Exception as error:  # noqa: BLE001 (a failed overlay must not stop the run)
            failed = Chart(parts={}, trouble=problem_of(error).message)
            for question in questions(scenery, view, moment):
                scenery.atlas.keep(question, failed)
        finally:
            # Densities are asked for at every frame, and must leave the run most of the time.
            self._free_at = monotonic() + min(3 * (monotonic() - start), LONGEST_REST)
