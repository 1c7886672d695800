"""Carrying out a scenario's events as their times come.

An event has two halves, so that one applied live and one from the file do just the same. What
depends only on the events so far, such as the routes, changes when it is announced. Agents heed all
of a moment's events at once, as the next step begins.
"""

from bisect import bisect_right

import numpy as np

from swarm3d import _jit
from swarm3d._arrays import Floats
from swarm3d.engine._behaviours import people_of
from swarm3d.engine._crowd import Crowd
from swarm3d.engine._fleet import Fleet
from swarm3d.engine._goals import Goals, after_events
from swarm3d.scenario._events import Event, in_order
from swarm3d.scenario._schema import Scenario


class Agenda:
    def __init__(
        self, scenario: Scenario, crowd: Crowd | None, fleet: Fleet | None, goals: Goals
    ) -> None:
        self._crowd, self._fleet, self._goals = crowd, fleet, goals
        self._people = {group.name for group in people_of(scenario).values()}
        self.announced = self.heeded = 0  # counts of the events in order
        self.take_up(scenario)

    def take_up(self, scenario: Scenario) -> None:
        """Its events are those known so far, and others that are not in the past."""
        self._events = in_order(scenario.events)
        self._times = [round(event.time, 9) for event in self._events]

    @property
    def past(self) -> list[Event]:
        return self._events[: self.announced]

    def goal_positions(self, time: float) -> Floats:
        news = self._events[self.heeded : self.announced]
        return after_events(self._goals.positions(time), self._goals.names, news)

    def due(self, time: float) -> int:
        return bisect_right(self._times, time)

    def is_done_since(self, time: float) -> bool:
        return not self._times or self._times[-1] < time - 1e-9

    def announce(self, count: int, threads: int) -> bool:
        """Up to this many events. Returns whether any of them concerns people."""
        news, self.announced = self._for_people(self._events[self.announced : count]), count
        if self._crowd is not None and news:
            with _jit.threads(threads):
                self._crowd.announce(news)
        return bool(news)

    def heed(self, threads: int) -> None:
        if not (events := self._events[self.heeded : self.announced]):
            return
        self.heeded = self.announced
        for event in events:
            if event.goal is not None:
                self._goals.put(self._goals.names.index(event.goal), np.array(event.position))
        with _jit.threads(threads):
            if self._crowd is not None and self._crowd.present and self._for_people(events):
                self._crowd.heed()
            if self._fleet is not None and self._fleet.present:
                self._fleet.heed(events)

    def _for_people(self, events: list[Event]) -> list[Event]:
        return [e for e in events if e.goal is None and (not e.group or e.group in self._people)]
