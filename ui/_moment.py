"""What is shown of a run at one time, and of its course so far."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._frame import Departures, Frame, Stage
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

from ._trails import Trails

ROUNDING = 1e-6  # s
SHORTEST_HORIZON = 15.0  # s


@dataclass(frozen=True, kw_only=True, eq=False)
class Portrait:
    """The selected agent, in words."""

    agent: int
    title: str
    state: str
    facts: tuple[tuple[str, str], ...]
    position: Floats | None  # None while it is not in the run


@dataclass(frozen=True, kw_only=True, eq=False)
class Moment:
    """The agents and their counts, all of one time."""

    time: float  # s
    frame: Frame | None  # None where no positions were recorded for this time
    trails: Trails | None
    inside: int  # people who have entered and not left
    left: int
    robots: int  # still under way
    arrived: int  # robots that a sink has taken
    by_sink: Mapping[str, int]
    violations: Mapping[str, int]  # so far; in a saved run, of the whole run
    summary: Mapping[str, Any] | None  # only at the end
    evacuated_at: float | None = None  # s, once every person has left
    awaited: int = 0  # people whom a source has yet to let in
    closed: frozenset[str] = frozenset()  # exits, doors and areas, by name
    dropped: tuple[Floats, ...] = ()  # (2, 3) boxes of the obstacles that events have put down
    bound_for: Ints | None = None  # (m,) for the frame's agents, into the stage's sinks, or -1
    walked: Floats | None = None  # (k, 3) the way that the selected agent has come
    ahead: Floats | None = None  # (k, 3) and its way from here on
    portrait: Portrait | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Extent:
    """How far a run has got, wherever in it one is looking."""

    newest: float  # s
    live: bool
    finished: bool  # it will go no further
    scenario: Scenario  # with the changes that were made live
    folder: Path | None  # of its recording

    @property
    def horizon(self) -> float:
        """The end of a time axis. It doubles as a live run goes on, so that marks stay put."""
        if self.finished:
            return max(self.newest, self.scenario.dt)
        doublings = np.ceil(np.log2(max(self.newest / SHORTEST_HORIZON, 1)))
        return max(min(SHORTEST_HORIZON * 2 ** int(doublings), self.scenario.duration), self.newest)


def events_until(scenario: Scenario, time: float) -> list[Event]:
    """In the order in which they happen."""
    due = (event for event in scenario.events if event.time <= time + ROUNDING)
    return sorted(due, key=lambda event: event.time)


def changes_at(scenario: Scenario, time: float) -> dict[str, Any]:
    """A moment's `closed` and `dropped`."""
    closed = {p.name for places in (scenario.exits, scenario.doors) for p in places if not p.open}
    dropped = []
    for event in events_until(scenario, time):
        if event.close is not None:
            closed.add(event.close)
        elif event.open is not None:
            closed.discard(event.open)
        elif event.obstacle is not None:
            dropped.append(np.array(event.obstacle, float))
    return {"closed": frozenset(closed), "dropped": tuple(dropped)}


def counts_at(stage: Stage, departures: Departures, time: float, awaited: int) -> dict[str, Any]:
    gone, walking = departures.times <= time + ROUNDING, stage.is_kind("pedestrian")
    by_sink = np.bincount(departures.exits[gone], minlength=len(stage.sinks))
    last = departures.times[walking].max(initial=-np.inf)
    return {
        "evacuated_at": float(last) if 0 <= last <= time + ROUNDING else None,
        "inside": int((walking & ~gone).sum()) - awaited,
        "awaited": awaited,
        "left": int((walking & gone).sum()),
        "robots": int((~walking & ~gone).sum()),
        "arrived": int((~walking & gone).sum()),
        "by_sink": dict(zip(stage.sinks, by_sink.tolist(), strict=True)),
    }


def awaited_in(frame: Frame, departures: Departures, time: float) -> int:
    """Whoever has not left and is not there has yet to enter."""
    to_leave = departures.times > time + ROUNDING
    return int(to_leave.sum() - to_leave[frame.ids].sum())
