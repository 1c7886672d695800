"""What the player's thread does with the timeline that is open."""

from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import Any

import numpy as np

from swarm3d._arrays import Floats
from swarm3d._errors import InputError

from ._pacing import Pacer
from ._review._reader import Reader
from ._snapshot import Problem, problem_of
from ._timelines import LiveTimeline, Timeline
from ._wording import clock
from ._worker import SLICE, Worker

GOAL_EVERY = 0.25  # s of real time between two events from a dragged goal, while playing
PACKING = "packing"


class Playback(Worker):
    def __init__(self) -> None:
        self._wanted_time = 0.0
        self._wanted_goals: dict[str, Floats] = {}
        self._goal_moved = 0.0
        self._selected: int | None = None
        self._plotting = False
        self._reader: Reader | None = None
        self._pacer = Pacer(0.0, 1.0)
        self._told_loss: str | None = None
        super().__init__()

    @property
    def _timeline(self) -> Timeline | None:
        document = self.snapshot.document
        return None if document is None else document.timeline

    def _chores(self) -> list[tuple[float, Callable[[Timeline], None]]]:
        """What there is to do unasked, and when."""
        chores: list[tuple[float, Callable[[Timeline], None]]] = []
        if (reader := self._reader) is None:
            return chores
        if self._wanted_goals:
            wait = GOAL_EVERY if self.snapshot.playing else SLICE
            chores.append((self._goal_moved + wait, self._move_goals))
        if self.snapshot.playing:
            chores.append((self._pacer.ticked + SLICE, self._tick))
        if reader.route_is_behind and not self.snapshot.broken:
            chores.append((0.0, partial(self._show, patience=SLICE)))
        if self._plotting and (due := reader.curves_due) is not None:
            chores.append((due, lambda _: self._publish(curves=reader.curves(2 * SLICE))))
        return chores

    def _next_turn(self) -> float | None:
        return min((due for due, _ in self._chores()), default=None)

    def _turn(self) -> None:
        for due, chore in self._chores():
            if due <= monotonic() and self._timeline is not None:
                chore(self._timeline)

    def _fail(self, error: Exception) -> None:
        # What could not be read must not be tried again and again.
        self._selected, self._plotting = None, False
        self._wanted_goals.clear()
        timeline, shown = self._timeline, {}
        try:
            if timeline is not None and self._reader is not None:
                self._reader.select(None)
                if isinstance(timeline, LiveTimeline):
                    timeline.give_up()
                shown = self._view_of(timeline, self._reader)
        except Exception:  # noqa: BLE001 (the last moment stays, and the first error is told)
            shown = {}
        self._publish(broken=True, playing=False, pace=None, problem=problem_of(error), **shown)

    def _finish(self) -> None:
        if self._timeline is not None:
            self._timeline.close()

    def _begin_anew(self, **changes: Any) -> None:
        fresh = {"broken": False, "refusal": None, "changes": (), "curves": None, "pace": None}
        self._told_loss = None
        self._wanted_goals.clear()
        self._drop_jobs(**fresh, **changes)

    def _view_of(
        self, timeline: Timeline, reader: Reader, patience: float = 0.005
    ) -> dict[str, Any]:
        reader.select(self._selected)
        extent = timeline.extent()
        started = extent.live and extent.newest > 0
        return {"moment": reader.moment(patience), "extent": extent, "started": started}

    def _show(self, timeline: Timeline, patience: float = 0.005, **changes: Any) -> None:
        assert self._reader is not None
        was, shown = self.snapshot.extent, self._view_of(timeline, self._reader, patience)
        if isinstance(timeline, LiveTimeline) and (take := timeline.take) is not None:
            if take.loss != self._told_loss and take.loss:
                self._told_loss, changes["problem"] = take.loss, Problem(message=take.loss)
            if shown["extent"].finished and not (take.loss or (was and was.finished)):
                self.start_job(PACKING, take.pack)
        self._publish(**shown, **changes)

    def _restart_clock(self) -> None:
        now = self.snapshot
        self._pacer = Pacer(0.0 if now.moment is None else now.moment.time, now.speed)
        self._publish(pace=None)

    def _toggle(self, timeline: Timeline) -> None:
        if timeline.ended and isinstance(timeline, LiveTimeline) and timeline.failed:
            self._reset(timeline)
        elif timeline.ended:
            timeline.seek(0.0)
            self._show(timeline)
        self._publish(playing=not (self.snapshot.playing or timeline.ended))
        self._restart_clock()

    def _move(self, move: Callable[[Timeline], None], timeline: Timeline) -> None:
        move(timeline)
        self._show(timeline, playing=False, pace=None)

    def _reset(self, timeline: Timeline) -> None:
        timeline.reset()
        if isinstance(timeline, LiveTimeline) and (document := self.snapshot.document):
            self._reader = reader = Reader(timeline, document.scenery.stage)
            self._begin_anew(playing=False, **self._view_of(timeline, reader))
        else:
            self._show(timeline, playing=False, pace=None, broken=False)

    def _seek(self, timeline: Timeline) -> None:
        before = timeline.time
        timeline.seek(self._wanted_time)
        if timeline.time != before:  # a drag asks far more often than frames can be read
            self._show(timeline)
            self._restart_clock()

    def _apply(self, keys: dict[str, Any], timeline: Timeline) -> None:
        looked_at, changes, remark = timeline.time, self.snapshot.changes, None
        same = (keys.get("goal"), timeline.extent().newest)
        earlier = next((e for e in changes if e.goal and (e.goal, e.time) == same), None)
        try:
            if not isinstance(timeline, LiveTimeline):
                raise InputError("A saved run cannot be changed.")
            event = timeline.apply(keys, earlier)
        except InputError as error:
            self._publish(refusal=problem_of(error))
            return
        changes = tuple(each for each in changes if each is not earlier)
        if timeline.time != looked_at:
            words = f"The past cannot be changed, so this was done at {clock(timeline.time)}."
            remark = Problem(message=words)
        self._show(timeline, refusal=remark, changes=(*changes, event))
        if remark is not None:
            self._restart_clock()

    def _move_goals(self, timeline: Timeline) -> None:
        while self._wanted_goals:
            name, position = self._wanted_goals.popitem()
            self._apply({"goal": name, "position": np.round(position, 3).tolist()}, timeline)
        self._goal_moved = monotonic()

    def _tick(self, timeline: Timeline) -> None:
        before, was_simulating = timeline.time, timeline.simulating
        self._pacer.tick(timeline)
        if timeline.time != before or timeline.ended:
            self._show(timeline, playing=not timeline.ended, pace=self._pacer.pace)
        if timeline.simulating and not was_simulating:
            self._restart_clock()
