"""Moments read back from a recording, a frame at a time."""

from collections.abc import Mapping
from typing import Any

from swarm3d._arrays import Floats
from swarm3d.runs._run import Run

from ._moment import ROUNDING, Moment, awaited_in, changes_at, counts_at
from ._trails import Tracer, tracer_for


class Replay:
    """For one run, which may be given again as it grows."""

    def __init__(self) -> None:
        self._past: dict[int, tuple[float, Floats]] = {}  # by frame
        self._tracer: Tracer | None = None
        self._traced = False

    def moment(
        self, run: Run, time: float, violations: Mapping[str, int], end: Mapping[str, Any] | None
    ) -> Moment:
        """`end` is the summary, if the run ends at this time."""
        index = int(run.times.searchsorted(time + ROUNDING)) - 1
        frame = trails = None
        awaited = 0
        if index >= 0:
            past = self._read_past(run, index)  # first, since a run reads ahead
            # Whoever remains at the end is shown where the last frame has them.
            frame = run.frame(index)
            frame = frame.only(run.departures.times[frame.ids] > time + ROUNDING)
            trails = self._tracer.trails(past, frame) if self._tracer else None
            awaited = awaited_in(frame, run.departures, time)
        if end is not None and (index < 0 or end["status"] != "interrupted"):
            awaited = end.get("not_entered", awaited)
        return Moment(
            time=time,
            frame=frame,
            trails=trails,
            violations=violations,
            summary=end,
            bound_for=None if frame is None else run.departures.exits[frame.ids],
            **counts_at(run.stage, run.departures, time, awaited),
            **changes_at(run.scenario, time),
        )

    def _read_past(self, run: Run, index: int) -> list[tuple[float, Floats]]:
        if not self._traced and len(run.times) > 1:
            interval, self._traced = float(run.times[1] - run.times[0]), True
            self._tracer = tracer_for(run.scenario, run.stage, run.frame(0), interval)
        if (tracer := self._tracer) is not None:
            self._past = {
                k: self._past.get(k) or tracer.sample(run.frame(k))
                for k in range(0, index, tracer.stride)[-tracer.samples :]
            }
        return list(self._past.values())
