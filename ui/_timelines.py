"""Time in a run, the same way whether it is being simulated or read back."""

from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from swarm3d._arrays import Floats
from swarm3d._errors import InputError
from swarm3d.engine._simulation import Simulation
from swarm3d.runs._run import Run
from swarm3d.scenario._events import Event

from ._moment import ROUNDING, Extent, Moment, awaited_in, changes_at, counts_at
from ._recordings import Hold
from ._replay import Replay
from ._take import Take
from ._trails import tracer_for

__all__ = ["ROUNDING", "LiveTimeline", "Moment", "RecordedTimeline", "Timeline"]

AUDIT_EVERY = 0.5  # simulated seconds between two looks at a live run's summary


class Timeline(Protocol):
    @property
    def time(self) -> float: ...

    @property
    def ended(self) -> bool: ...

    @property
    def simulating(self) -> bool:
        """Whether going on from here is more than reading."""

    def advance(self, until: float) -> bool:
        """Do a short piece of the work of reaching a time; False if there is none to do."""

    def step(self) -> None: ...

    def step_back(self) -> None: ...

    def seek(self, time: float) -> None:
        """To the nearest time that there is a moment for."""

    def reset(self) -> None: ...

    def moment(self) -> Moment: ...

    def extent(self) -> Extent: ...

    def frames(self) -> Run | None:
        """What there is to read back. Cheap, but its summary may be old."""

    def recording(self) -> Run | None:
        """The run up to its newest time; None if it has not begun, or was not all recorded."""

    def close(self) -> None: ...


class RecordedTimeline:
    """Stops at each recorded frame, and at the run's end, which may come after the last."""

    simulating = False

    def __init__(self, run: Run) -> None:
        self._run, self._summary, self._replay = run, run.summary, Replay()
        self._hold = Hold(run.path)
        self.times = _stops(run, float(self._summary["simulated_s"]))
        self.index = 0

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

    def step_back(self) -> None:
        self.index = max(self.index - 1, 0)

    def seek(self, time: float) -> None:
        self.index = _nearest(self.times, time)

    def reset(self) -> None:
        self.index = 0

    def moment(self) -> Moment:
        end = self._summary if self.ended else None
        return self._replay.moment(self._run, self.time, self._summary.get("violations", {}), end)

    def extent(self) -> Extent:
        run, end = self._run, float(self.times[-1])
        return Extent(newest=end, live=False, finished=True, scenario=run.scenario, folder=run.path)

    def frames(self) -> Run:
        return self._run

    def recording(self) -> Run:
        return self._run

    def close(self) -> None:
        self._hold.release()


class LiveTimeline:
    """Records from its first step. Behind its newest time, it reads that recording back."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._tracer = tracer_for(
            simulation.scenario, simulation.stage, simulation.frame(), simulation.dt
        )
        self.take: Take | None = None
        self._begin()

    def _begin(self) -> None:
        self._past: deque[tuple[float, Floats]] = deque(
            maxlen=self._tracer.samples if self._tracer else 0
        )
        self._audited = 0.0
        self._violations: Mapping[str, int] = {}
        self._replay = Replay()
        self._back: float | None = None  # the time looked at, if not the newest
        self._good: Moment | None = None  # the latest that the simulation has given
        self._failed_after: float | None = None

    @property
    def time(self) -> float:
        return self.newest if self._back is None else self._back

    @property
    def newest(self) -> float:
        return self._simulation.time if self._failed_after is None else self._failed_after

    @property
    def failed(self) -> bool:
        return self._failed_after is not None

    @property
    def ended(self) -> bool:
        return self._back is None and (self.failed or self._simulation.finished)

    @property
    def simulating(self) -> bool:
        return self._back is None and not self.ended

    def advance(self, until: float) -> bool:
        if (before := self._back) is not None:
            self._go(max(_before(self._stops(), until + ROUNDING), before))
            return self._back is not None and self._back != before
        if self.ended or self.time + self._simulation.dt > until + ROUNDING:
            return False
        self.step()
        return True

    def step(self) -> None:
        simulation, tracer = self._simulation, self._tracer
        if self._back is not None:
            stops = self._stops()
            self._go(stops[stops.searchsorted(self._back + ROUNDING)])
        elif not self.ended:
            self.take = self.take or Take(simulation)
            if tracer is not None and round(self.time / simulation.dt) % tracer.stride == 0:
                self._past.append(tracer.sample(simulation.frame()))
            self.take.step()
            if simulation.finished:
                self.take.stop()

    def step_back(self) -> None:
        self._go(_before(self._stops(), self.time - ROUNDING))

    def seek(self, time: float) -> None:
        stops = self._stops()
        self._go(stops[_nearest(stops, time)])

    def reset(self) -> None:
        self.close()
        self.take = None
        self._begin()
        self._simulation.reset()

    def apply(self, keys: Mapping[str, Any], in_place_of: Event | None = None) -> Event:
        """At the newest time, to which it goes. It may replace a goal's move of that same time."""
        if self.failed or self._simulation.finished:
            raise InputError("The run has ended, so it cannot be changed. Reset it first (Home).")
        simulation, before = self._simulation, self._simulation.scenario
        # Robots heed a move only with the next step, so until then it can be taken back.
        others = [event for event in before.events if event is not in_place_of]
        simulation._scenario = before.model_copy(update={"events": others})
        try:
            event, self._back = simulation.apply(**keys), None
        except InputError:
            simulation._scenario = before
            raise
        if self.take is not None:
            self.take.note_change()
        return event

    def give_up(self) -> None:
        """After an error the simulation cannot be trusted, but what it gave before can."""
        if self.take is not None:
            self.take.stop()
        if not self.failed:
            run, good = self.frames(), self._good
            recorded = [] if run is None else run.times[-1:].tolist()
            self._failed_after = max([0.0 if good is None else good.time, *recorded])
            self._go(min(self.time, self._failed_after))

    def moment(self) -> Moment:
        if self._back is None and not self.failed:
            self._good = self._now()
            return self._good
        run, good = self.frames(), self._good
        if good is not None and (run is None or (self._back is None and good.time == self.time)):
            return good
        assert run is not None
        moment = self._replay.moment(run, self.time, self._violations, None)
        if self.failed or moment.frame is None or moment.bound_for is None:
            return moment
        # The recording knows the exits only of those who have left.
        aims = self._simulation._bound_for()[moment.frame.ids]
        return replace(moment, bound_for=np.where(moment.bound_for < 0, aims, moment.bound_for))

    def way_ahead(self, agent: int) -> Floats | None:
        """As the agent plans it at the newest time."""
        going = not (self.failed or self._simulation.finished) and self._simulation.present[agent]
        return self._simulation._way_ahead(agent) if going else None

    def extent(self) -> Extent:
        return Extent(
            newest=self.newest,
            live=True,
            finished=self.failed or self._simulation.finished,
            scenario=self._simulation.scenario,
            folder=self.take.folder if self.take else None,
        )

    def frames(self) -> Run | None:
        return None if self.take is None else self.take.run()

    def recording(self) -> Run | None:
        return None if self.take is None or self.take.loss else self.take.up_to_date()

    def close(self) -> None:
        if self.take is not None:
            self.take.close()

    def _stops(self) -> Floats:
        return _stops(self.frames(), self.newest)

    def _go(self, time: float) -> None:
        self._back = float(time) if time < self.newest - ROUNDING else None

    def _now(self) -> Moment:
        simulation, frame = self._simulation, self._simulation.frame()
        summary, departures = simulation.summary() if self.ended else None, simulation.departures
        if self._tracer is not None and (self.ended or self.time >= self._audited + AUDIT_EVERY):
            self._audited = self.time
            self._violations = (summary or simulation.summary()).get("violations", {})
        awaited = awaited_in(frame, departures, self.time)
        return Moment(
            time=self.time,
            frame=frame,
            trails=self._tracer.trails(self._past, frame) if self._tracer else None,
            violations=self._violations,
            summary=summary,
            bound_for=simulation._bound_for()[frame.ids],
            **counts_at(simulation.stage, departures, self.time, awaited),
            **changes_at(simulation.scenario, self.time),
        )


def _stops(run: Run | None, end: float) -> Floats:
    times = np.zeros(0) if run is None else np.asarray(run.times, float)
    return times if len(times) and end <= times[-1] + ROUNDING else np.append(times, end)


def _before(times: Floats, time: float) -> float:
    return float(times[max(int(times.searchsorted(time)) - 1, 0)])


def _nearest(times: Floats, time: float) -> int:
    return int(np.abs(times - min(time, times[-1])).argmin())
