"""The part of the window that plays a run and shows what comes of it."""

import math
from functools import partial

from PyQt6.QtWidgets import QFrame, QVBoxLayout, QWidget

from .._player import Snapshot
from .._shell import Shell
from .._wording import event_words
from ._agent_panel import AgentPanel
from ._checking import Checking
from ._counts_panel import CountsPanel
from ._keeping import Keeping
from ._live_panel import LivePanel
from ._plots_panel import PlotsPanel
from ._time_bar import Mark
from ._transport import Transport

SIDE_WIDTH = 300


class Reviewing:
    def __init__(self, shell: Shell) -> None:
        self._shell, player = shell, shell.player
        self.transport = Transport(player, shell.once_typed)
        self.agent, self.plots = AgentPanel(), PlotsPanel(player)
        self.counts: CountsPanel | None = None
        self._live: LivePanel | None = None
        self._selected: int | None = None
        self._marked: tuple[object, object] = (None, None)
        self._results_slot, self._live_slot = _Slot(), _Slot()
        self.checking, self.keeping = Checking(shell), Keeping(shell)
        shell.beside_view.addWidget(self.transport)
        self._seen: set[str] = set()  # a dock behind another's tab still counts as visible
        shell.add_dock("Results", self._results_slot, "right")
        for title, panel in (
            ("Live", self._live_slot),
            ("Agent", self.agent),
            ("Findings", self.checking.panel),
        ):
            dock = shell.add_dock(title, panel, "right", with_="Results")
            dock.visibilityChanged.connect(partial(self._on_sight, title))
        shell.add_dock("Plots", self.plots, "bottom")
        add = partial(shell.add_action, "run")
        self._to_start = [
            add("&Play or pause", shell.once_typed(player.toggle), "Space"),
            add("&Step", shell.once_typed(player.step), "."),
        ]
        self._on_a_run = [
            add("Step &back", player.step_back, ","),
            add("&Reset", player.reset, "Home", tip="To time zero; live changes happen again"),
            add("To the &end", lambda: player.seek(math.inf), "End", tip="To the newest time"),
            add("&Faster", partial(self.transport.change_speed, 1), "]"),
            add("S&lower", partial(self.transport.change_speed, -1), "["),
        ]
        self.agent.follow.clicked.connect(lambda on: shell.viewport.change_view(follow=on))
        shell.viewport.on_view_change.append(self._follow_view)
        shell.on_snapshot.append(self._follow)

    @property
    def live(self) -> LivePanel:
        """Made only when it is looked at, since every edit brings a new document."""
        if self._live is None:
            now = self._shell.shown
            stage = now.document.scenery.stage if now.document else None
            scenario = now.extent.scenario if now.extent else None
            self._live = LivePanel(self._shell.player, stage, scenario)
            self._live_slot.hold(self._live)
            self._live.show_snapshot(now)
        return self._live

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is not before.document and now.document is not None:
            self.counts, self._live = CountsPanel(now.document), None
            self._results_slot.hold(self.counts)
        if now.moment is not before.moment and now.moment is not None and self.counts is not None:
            self.counts.show_moment(now.moment)
        if now.speed != before.speed:
            self.transport.show_speed(now.speed)
        self.transport.show_snapshot(now)
        self.plots.show_snapshot(now)
        self._show_seen(now)
        self._mark(now)
        for action in self._to_start:
            action.setEnabled(now.moment is not None or now.loading is not None)
        for action in self._on_a_run:
            action.setEnabled(now.moment is not None)

    def _on_sight(self, title: str, seen: bool) -> None:
        (self._seen.add if seen else self._seen.discard)(title)
        self._show_seen(self._shell.shown)

    def _show_seen(self, now: Snapshot) -> None:
        if "Live" in self._seen:
            self.live.show_snapshot(now)
        if "Agent" in self._seen:
            self.agent.show_portrait(now.moment.portrait if now.moment else None)

    def _follow_view(self) -> None:
        view = self._shell.viewport.view
        self.agent.follow.setChecked(view.follow)
        if view.selected != self._selected:
            self._selected = view.selected
            self._shell.player.select(view.selected)
            if view.selected is not None and not self.checking.choosing:
                self._shell.docks["Agent"].raise_()

    def _mark(self, now: Snapshot) -> None:
        scenario, findings = now.extent.scenario if now.extent else None, self.checking.findings
        if scenario is self._marked[0] and findings is self._marked[1]:
            return
        self._marked = (scenario, findings)
        events = scenario.events if scenario else []
        marks = [Mark(event.time, event_words(event), "accent", True) for event in events]
        for found in findings.found if findings else ():
            marks.append(
                Mark(found.time, found.title, "error" if found.grave else "warning", False)
            )
        self.transport.bar.show_marks(marks)


class _Slot(QFrame):
    """Holds the panel of the document that is open."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("side")
        self.setMinimumWidth(SIDE_WIDTH)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._held: QWidget | None = None

    def hold(self, panel: QWidget) -> None:
        if self._held is not None:
            self._layout.removeWidget(self._held)
            self._held.hide()
            self._held.deleteLater()
        self._held = panel
        self._layout.addWidget(panel)
