"""Time in a run, the same way whether it is being simulated or read back."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._frame import Departures, Frame, Stage
from swarm3d.engine._simulation import Simulation
from swarm3d.runs._run import Run
from swarm3d.scenario._events import Event

from ._trails import Trails, tracer_for

ROUNDING = 1e-6  # s
AUDIT_EVERY = 0.5  # simulated seconds between two looks at a live run's summary


@dataclass(frozen=True, kw_only=True, eq=False)
class Moment:
    """The agents and their counts, all of one time."""

    time: float  # s
    frame: Frame | None  # None where no positions were recorded for this time
    trails: Trails | None
    inside: int  # people
    left: int
    robots: int  # still under way
    arrived: int  # robots that a sink has taken
    by_sink: Mapping[str, int]
    violations: Mapping[str, int]  # so far; in a saved run, of the whole run
    summary: Mapping[str, Any] | None  # only at the end
    closed: frozenset[str] = frozenset()  # exits, doors and areas, by name
    dropped: tuple[Floats, ...] = ()  # (2, 3) boxes of the obstacles that events have put down
    bound_for: Ints | None = None  # (m,) for the frame's agents, into the stage's sinks, or -1
    walked: Floats | None = None  # (k, 3) the way that the selected agent has come
    ahead: Floats | None = None  # (k, 3) and its way from here on


class Timeline(Protocol):
    @property
    def time(self) -> float: ...

    @property
    def ended(self) -> bool: ...

    def advance(self, until: float) -> bool:
        """Do a short piece of the work of reaching a time; False if there is none to do."""

    def step(self) -> None: ...

    def reset(self) -> None: ...

    def moment(self) -> Moment: ...


class LiveTimeline:
    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._tracer = tracer_for(
            simulation.scenario, simulation.stage, simulation.frame(), simulation.dt
        )
        self._past: deque[tuple[float, Floats]] = deque(
            maxlen=self._tracer.samples if self._tracer else 0
        )
        self._audited = 0.0
        self._violations: Mapping[str, int] = {}

    @property
    def time(self) -> float:
        return self._simulation.time

    @property
    def ended(self) -> bool:
        return self._simulation.finished

    def advance(self, until: float) -> bool:
        if self.ended or self.time + self._simulation.dt > until + ROUNDING:
            return False
        self.step()
        return True

    def step(self) -> None:
        if self.ended:
            return
        simulation, tracer = self._simulation, self._tracer
        if tracer is not None and round(self.time / simulation.dt) % tracer.stride == 0:
            self._past.append(tracer.sample(simulation.frame()))
        simulation.step()

    def reset(self) -> None:
        self._simulation.reset()
        self._past.clear()
        self._audited, self._violations = 0.0, {}

    def apply(self, keys: Mapping[str, Any]) -> Event:
        simulation: Any = self._simulation
        event: Event = simulation.apply(**keys)
        return event

    def move_goal(self, name: str, position: Floats) -> None:
        self._simulation.move_goal(name, position)

    def moment(self) -> Moment:
        simulation, frame = self._simulation, self._simulation.frame()
        summary = simulation.summary() if self.ended else None
        if self._tracer is not None and (self.ended or self.time >= self._audited + AUDIT_EVERY):
            self._audited = self.time
            self._violations = (summary or simulation.summary()).get("violations", {})
        return Moment(
            time=self.time,
            frame=frame,
            trails=self._tracer.trails(self._past, frame) if self._tracer else None,
            violations=self._violations,
            summary=summary,
            **_counts(simulation.stage, simulation.departures, self.time),
        )


class RecordedTimeline:
    """Stops at each recorded frame, and at the run's end, which may come after the last."""

    def __init__(self, run: Run) -> None:
        self._run = run
        end = float(run.summary["simulated_s"])
        self._frames = len(run.times)
        self.times = np.asarray(run.times, float)
        if not self._frames or end > self.times[-1] + ROUNDING:
            self.times = np.append(self.times, end)
        self.index = 0
        self._violations = run.summary.get("violations", {})
        self._past: dict[int, tuple[float, Floats]] = {}  # by frame
        self._tracer = None
        if self._frames > 1:
            interval = float(run.times[1] - run.times[0])
            self._tracer = tracer_for(run.scenario, run.stage, run.frame(0), interval)

    @property
    def time(self) -> float:
        return float(self.times[self.index])

    @property
    def ended(self) -> bool:
        return self.index == len(self.times) - 1

    def advance(self, until: float) -> bool:
        reached = int(np.searchsorted(self.times, until + ROUNDING)) - 1
        moved = reached > self.index
        self.index = max(reached, self.index)
        return moved

    def step(self) -> None:
        self.index = min(self.index + 1, len(self.times) - 1)

    def reset(self) -> None:
        self.index = 0

    def seek(self, time: float) -> None:
        self.index = int(np.abs(self.times - time).argmin())

    def moment(self) -> Moment:
        run, index = self._run, min(self.index, self._frames - 1)
        frame = trails = None
        if self._frames:
            past = self._read_past(index)  # first, since a run reads ahead
            # Whoever remains at the end is shown where the last frame has them.
            frame = _without_leavers(run.frame(index), run.departures, self.time)
            trails = self._tracer.trails(past, frame) if self._tracer else None
        return Moment(
            time=self.time,
            frame=frame,
            trails=trails,
            violations=self._violations,
            summary=run.summary if self.ended else None,
            **_counts(run.stage, run.departures, self.time),
        )

    def _read_past(self, index: int) -> list[tuple[float, Floats]]:
        if (tracer := self._tracer) is not None:
            self._past = {
                k: self._past.get(k) or tracer.sample(self._run.frame(k))
                for k in range(0, index, tracer.stride)[-tracer.samples :]
            }
        return list(self._past.values())


def _without_leavers(frame: Frame, departures: Departures, time: float) -> Frame:
    return frame.only(departures.times[frame.ids] > time + ROUNDING)


def _counts(stage: Stage, departures: Departures, time: float) -> dict[str, Any]:
    gone = departures.times <= time + ROUNDING
    walking = (np.array(stage.group_kinds) == "pedestrian")[stage.group_of]
    by_sink = np.bincount(departures.exits[gone], minlength=len(stage.sinks))
    return {
        "inside": int((walking & ~gone).sum()),
        "left": int((walking & gone).sum()),
        "robots": int((~walking & ~gone).sum()),
        "arrived": int((~walking & gone).sum()),
        "by_sink": dict(zip(stage.sinks, by_sink.tolist(), strict=True)),
    }
