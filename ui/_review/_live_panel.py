"""Changing a run as it goes, and the list of its changes."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from swarm3d.engine._frame import Stage
from swarm3d.models._table import choose_model
from swarm3d.scenario._events import in_order
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Scenario

from .._edit._form import ModelForm
from .._moment import ROUNDING, events_until
from .._player import Player, Snapshot
from .._theme import label
from .._wording import clock, event_words
from ._parts import column, scrolling

MOST_LISTED = 40
HINTS = {
    "live": "Changes take effect at once, and are kept as timed events. Drop an obstacle with the "
    "Obstacle tool.",
    "goals": " Drag a goal to move it; with Shift it goes up and down.",
    "ended": "The run has ended. Reset it (Home) to change it as it goes.",
    "saved": "A saved run cannot be changed.",
    "none": "Once there is a run, you can change it here as it goes.",
}


class LivePanel(QWidget):
    """For one document; the window makes another for the next. It shows the moment's state."""

    def __init__(self, player: Player, stage: Stage | None, scenario: Scenario | None) -> None:
        super().__init__()
        self._player = player
        self.hint = label(look="hint", wrap=True)
        self.open: dict[str, QCheckBox] = {}
        self.avoidance: dict[str, QCheckBox] = {}
        self.group, self.form = QComboBox(), ModelForm()
        self.changes: list[tuple[QLabel, QLabel]] = []
        self._controls, self._model, self._list = QWidget(), QWidget(), QGridLayout()
        self._none = label("None yet.", "muted")
        self._snapshot = Snapshot()
        self._state: object = None  # what the controls were last set from
        self._params: object = None
        self._edited: dict[str, Any] = {}  # asked for, and not yet answered
        content = column()
        content.addWidget(self.hint)
        if stage is not None and scenario is not None:
            self._add_switches(stage, scenario)
            self._add_form(scenario)
            self._list.setColumnStretch(1, 1)
            content.addWidget(self._controls)
            content.addWidget(label("CHANGES", "heading"))
            content.addWidget(self._none)
            content.addLayout(self._list)
            content.addWidget(self._model)
        content.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(content))

    def show_snapshot(self, now: Snapshot) -> None:
        before, self._snapshot = self._snapshot, now
        if now.extent is None or now.moment is None:
            self.hint.setText(HINTS["none"])
            return
        scenario, changeable = now.extent.scenario, now.extent.live and not now.extent.finished
        hint = HINTS["live"] + HINTS["goals"] * bool(scenario.goals)
        self.hint.setText(hint if changeable else HINTS["ended" if now.extent.live else "saved"])
        self._controls.setEnabled(changeable)
        self._model.setEnabled(changeable)
        done = len(events_until(scenario, now.moment.time))
        if (state := (id(scenario), done, now.refusal)) != self._state:
            self._state = state
            self._show_state(scenario, now.moment.time, now.moment.closed)
            self._list_changes(scenario, now.moment.time)
        if any(e.params == self._edited for e in now.changes[len(before.changes) :]):
            self._edited = {}
        if self._edited and now.refusal is not None and now.refusal is not before.refusal:
            self.form.show_error(self._edited.popitem()[0], now.refusal.message)

    def _add_switches(self, stage: Stage, scenario: Scenario) -> None:
        layout = QVBoxLayout(self._controls)
        layout.setContentsMargins(0, 0, 0, 0)
        robots = [group.name for group in scenario.groups if group.kind != "pedestrian"]
        exits = list(stage.exits) if len(robots) < len(scenario.groups) else []
        doors = [door.name for door in scenario.doors]
        opens = "Ticked while it is open. People find another way when it closes."
        avoids = "Ticked while the safety filter keeps this group's robots apart."
        for heading, names, boxes, switch, tip in (
            ("OPEN EXITS", exits, self.open, self._switch_way, opens),
            ("OPEN DOORS", doors, self.open, self._switch_way, opens),
            ("AVOIDANCE", robots, self.avoidance, self._switch_avoidance, avoids),
        ):
            if names:
                layout.addWidget(label(heading, "heading"))
                boxes |= {name: _switch(name, tip, switch, layout) for name in names}
                layout.addSpacing(4)

    def _add_form(self, scenario: Scenario) -> None:
        self.group.addItems([group.name for group in scenario.groups])
        self.group.setToolTip("The group whose model's parameters are shown")
        self.group.setMinimumWidth(60)
        self.group.currentIndexChanged.connect(self._show_params)
        self.form.edited.connect(self._edit)
        layout = QVBoxLayout(self._model)
        layout.setContentsMargins(0, 4, 0, 0)
        for widget in (label("MODEL PARAMETERS", "heading"), self.group, self.form):
            layout.addWidget(widget)

    def _switch_way(self, name: str, on: bool) -> None:
        self._player.apply(**{"open" if on else "close": name})

    def _switch_avoidance(self, name: str, on: bool) -> None:
        self._player.apply(group=name, safety_filter=on)

    def _edit(self, key: str, value: Any) -> None:
        if (group := self._chosen_group()) is not None:
            self._edited = {key: value}
            self._player.apply(group=group.name, params={key: value})

    def _show_state(self, scenario: Scenario, time: float, closed: frozenset[str]) -> None:
        for name, box in self.open.items():
            box.setChecked(name not in closed)
        for group in scenario.groups:
            if group.name in self.avoidance:
                on = group_at(scenario, group, time).safety_filter is not False
                self.avoidance[group.name].setChecked(on)
        self._show_params()

    def _chosen_group(self) -> Group | None:
        extent, moment = self._snapshot.extent, self._snapshot.moment
        if extent is None or moment is None:
            return None
        group = extent.scenario.groups[self.group.currentIndex()]
        return group_at(extent.scenario, group, moment.time)

    def _show_params(self) -> None:
        group, extent = self._chosen_group(), self._snapshot.extent
        self._model.setVisible(bool(extent and extent.live))  # a saved run's model may be unknown
        if group is not None and extent is not None and extent.live and group != self._params:
            self._params, params = group, choose_model(group, extent.scenario.preset)[1]
            self.form.show_model(type(params), dict(params))

    def _list_changes(self, scenario: Scenario, time: float) -> None:
        events = in_order(scenario.events)
        done = sum(event.time <= time + ROUNDING for event in events)
        first = max(min(done - MOST_LISTED // 2, len(events) - MOST_LISTED), 0)
        listed = events[first : first + MOST_LISTED]
        self._none.setText(f"{len(listed)} of {len(events):,}:" if events else "None yet.")
        self._none.setVisible(not events or len(listed) < len(events))
        for row in range(len(self.changes), len(listed)):
            self.changes.append((label(look="muted"), label(wrap=True)))
            self._list.addWidget(self.changes[row][0], row, 0, Qt.AlignmentFlag.AlignTop)
            self._list.addWidget(self.changes[row][1], row, 1)
        for event, (when, what) in zip(listed, self.changes, strict=False):
            when.setText(clock(event.time))
            what.setText(event_words(event))
            what.setEnabled(event.time <= time + ROUNDING)  # grey until it has happened


def group_at(scenario: Scenario, group: Group, time: float) -> Group:
    """As the events until then have left it."""
    for event in events_until(scenario, time):
        if event.group == group.name:
            update: dict[str, Any] = {"params": {**group.params, **(event.params or {})}}
            if event.safety_filter is not None:
                update["safety_filter"] = event.safety_filter
            group = group.model_copy(update=update)
    return group


def _switch(
    name: str, tip: str, switch: Callable[[str, bool], None], layout: QVBoxLayout
) -> QCheckBox:
    box = QCheckBox(name.replace("&", "&&"))
    box.setToolTip(tip)
    box.setMinimumWidth(60)  # a long name must not widen the dock
    box.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    box.clicked.connect(partial(switch, name))
    layout.addWidget(box)
    return box
