"""The part of the window that chooses how the scene is drawn."""

from functools import partial

from PyQt6.QtCore import QTimer

from .._atlas import Atlas, Chart, Question
from .._overlays import questions
from .._player import Snapshot, problem_of
from .._shell import Shell
from .._storeys import storey_at
from ._navigating import add_navigation
from ._view_panel import ViewPanel

CHART_POLL_MS = 40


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
        self._asked: tuple[Atlas, Question] | None = None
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
        """One at a time, so that keys pressed in a row do not queue up work that nobody wants."""
        if self._asked is not None:
            if self._asked[0].look_up(self._asked[1]) is None:
                return
            self._asked = None
            self._waiting.stop()
            self._viewport.surface.update()
        if (shot := self._viewport.shot) is None:
            return
        atlas = shot.scenery.atlas
        for question in questions(shot.scenery, shot.view, self._shell.shown.moment):
            if atlas.look_up(question) is None:
                self._asked = atlas, question
                self._shell.player.submit(partial(_make, atlas, question))
                self._waiting.start(CHART_POLL_MS)
                return


def _make(atlas: Atlas, question: Question) -> None:
    try:
        atlas.make(question)
    except Exception as error:  # noqa: BLE001 (a failed overlay must not stop the run)
        atlas.keep(question, Chart(parts={}, trouble=problem_of(error).message))
