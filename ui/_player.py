"""Opens and plays documents on a thread of its own, and publishes snapshots to look at."""

import logging
import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from time import monotonic
from typing import Any

from swarm3d._arrays import Floats
from swarm3d._errors import InputError, Swarm3dError
from swarm3d._progress import Progress
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

from ._document import Document, open_document
from ._timelines import LiveTimeline, Moment, RecordedTimeline, Timeline

SLICE = 1 / 40  # s of work between two snapshots
LONGEST_LAG = 0.25  # s; a machine that falls further behind plays slower instead of catching up
PACE_WINDOW = 1.0  # s over which the speed reached is measured


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    message: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    document: Document | None = None
    moment: Moment | None = None
    playing: bool = False
    speed: float = 1.0  # simulated seconds to a real one, as asked
    pace: float | None = None  # and as reached
    loading: tuple[str, float | None] | None = None  # what is being done, and the share finished
    problem: Problem | None = None  # the latest
    refusal: Problem | None = None  # why a live change was not made, or a word on how it was
    broken: bool = False  # an error has stopped the run
    changes: tuple[Event, ...] = ()  # made live since the last load or reset
    started: bool = False  # the live run has taken a step


class _Cancelled(BaseException):
    """Not an Exception, so that a reader does not report it as a bad file."""


class Player:
    """Every method but `join` returns at once; the effect shows in a later `snapshot`.

    One thread both loads and steps, because numba's default threading layer aborts the process
    when two threads launch parallel kernels at once.
    """

    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self._commands: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._wanted_load = object()
        self._wanted_time = 0.0
        self._wanted_goals: dict[str, Floats] = {}
        self._closing = False
        self._due = 0.0  # the simulated time that playing should have reached
        self._ticked = 0.0
        self._paced = (0.0, 0.0)  # a real and a simulated time
        self._thread = threading.Thread(target=self._serve, name="swarm3d player", daemon=True)
        self._thread.start()

    def open(self, source: str | Scenario, **reading: object) -> None:
        self.load(lambda progress: open_document(source, progress=progress, **reading))

    def load(self, make: Callable[[Progress], Document]) -> None:
        """If this fails or is cancelled, what was open stays as it was."""
        self._wanted_load = ticket = object()
        self._commands.put(partial(self._open, ticket, make))

    def cancel_opening(self) -> None:
        self._wanted_load = object()

    def toggle(self) -> None:
        """Play or pause. At the end, play again from the start."""
        self._on_timeline(self._toggle)

    def step(self) -> None:
        self._on_timeline(self._step)

    def reset(self) -> None:
        self._on_timeline(self._reset)

    def seek(self, time: float) -> None:
        """Go to the nearest recorded time. Only a saved run can."""
        self._wanted_time = time
        self._on_timeline(self._seek)

    def apply(self, **keys: Any) -> None:
        """Change a live run at its newest time, with the keys of an event but for `time`.

        The event is added to the snapshot's `changes`, or else its `refusal` says why not.
        """
        self._on_timeline(partial(self._apply, keys))

    def move_goal(self, name: str, position: Floats) -> None:
        """Only in a live run. A place that cannot be used shows as the snapshot's `refusal`."""
        self._wanted_goals[name] = position
        self._on_timeline(partial(self._move_goal, name))

    def set_speed(self, speed: float) -> None:
        self._commands.put(partial(self._set_speed, speed))

    def pause_for(self, work: Callable[[], None]) -> None:
        """Pause, and do other work that may launch kernels. It must handle its own errors."""
        self._commands.put(partial(self._publish, playing=False, pace=None))
        self._commands.put(work)

    def submit(self, work: Callable[[], None]) -> None:
        """Like `pause_for`, but the run plays on afterwards."""
        self._commands.put(work)

    def close(self) -> None:
        self._closing = True
        self.cancel_opening()
        self._commands.put(lambda: None)

    def join(self) -> None:
        """Wait after `close` for the step, or the stage of loading, that is under way."""
        self._thread.join()

    def _on_timeline(self, action: Callable[[Timeline], None]) -> None:
        def command() -> None:
            document = self.snapshot.document
            if document is not None and document.timeline is not None:
                action(document.timeline)

        self._commands.put(command)

    # All below runs on the player's thread.

    def _serve(self) -> None:
        while not self._closing:
            wait = max(0.0, self._ticked + SLICE - monotonic()) if self.snapshot.playing else None
            try:
                command = self._commands.get(timeout=wait)
            except queue.Empty:
                self._on_timeline(self._tick)
                continue
            try:
                command()
            except Exception as error:  # noqa: BLE001 (a dead thread would leave a mute window)
                self._publish(broken=True, playing=False, pace=None, problem=problem_of(error))

    def _publish(self, **changes: Any) -> None:
        now = replace(self.snapshot, **changes)
        if "moment" in changes and now.moment is not None and now.document is not None:
            live = isinstance(now.document.timeline, LiveTimeline)
            now = replace(now, started=live and now.moment.time > 0)
        self.snapshot = now

    def _open(self, ticket: object, make: Callable[[Progress], Document]) -> None:
        def progress(stage: str, share: float | None) -> None:
            if ticket is not self._wanted_load:
                raise _Cancelled
            self._publish(loading=(stage, share))

        try:
            document = make(progress)
            timeline = document.timeline
            moment = None if timeline is None else timeline.moment()
            progress("Ready", 1.0)
        except _Cancelled:
            self._publish(loading=None)
        except Exception as error:  # noqa: BLE001 (the open document must survive any file)
            self._publish(loading=None, problem=problem_of(error))
        else:
            self._publish(broken=False, refusal=None, changes=(), started=False)
            playing = document.plays_at_once and timeline is not None and not timeline.ended
            self._publish(
                document=document, moment=moment, playing=playing, loading=None, problem=None
            )
        self._restart_clock()

    def _restart_clock(self) -> None:
        moment = self.snapshot.moment
        self._due = 0.0 if moment is None else moment.time
        self._ticked = monotonic()
        self._paced = (self._ticked, self._due)
        self._publish(pace=None)

    def _set_speed(self, speed: float) -> None:
        self._publish(speed=speed)
        self._restart_clock()

    def _toggle(self, timeline: Timeline) -> None:
        if timeline.ended or self.snapshot.broken:
            self._reset(timeline)
        self._publish(playing=not (self.snapshot.playing or timeline.ended))
        self._restart_clock()

    def _step(self, timeline: Timeline) -> None:
        if not self.snapshot.broken:
            timeline.step()
            self._publish(moment=timeline.moment(), playing=False, pace=None)

    def _reset(self, timeline: Timeline) -> None:
        timeline.reset()
        self._publish(changes=(), started=False)
        self._publish(
            moment=timeline.moment(), playing=False, pace=None, broken=False, refusal=None
        )

    def _seek(self, timeline: Timeline) -> None:
        if isinstance(timeline, RecordedTimeline):
            before = timeline.index
            timeline.seek(self._wanted_time)
            if timeline.index != before:  # a drag asks far more often than frames can be read
                self._publish(moment=timeline.moment(), broken=False)
                self._restart_clock()

    def _apply(self, keys: dict[str, Any], timeline: Timeline) -> None:
        if self.snapshot.broken or not isinstance(timeline, LiveTimeline):
            return
        try:
            event = timeline.apply(keys)
        except InputError as error:
            self._publish(refusal=problem_of(error))
        else:
            changes = (*self.snapshot.changes, event)
            self._publish(moment=timeline.moment(), refusal=None, changes=changes)

    def _move_goal(self, name: str, timeline: Timeline) -> None:
        # A drag asks more often than routes can be solved, so only its latest place is tried.
        position = self._wanted_goals.pop(name, None)
        if position is None or self.snapshot.broken or not isinstance(timeline, LiveTimeline):
            return
        try:
            timeline.move_goal(name, position)
        except InputError as error:
            self._publish(refusal=problem_of(error))
        else:
            self._publish(moment=timeline.moment(), refusal=None)
        self._tick(timeline)  # or a long drag would keep the run waiting

    def _tick(self, timeline: Timeline) -> None:
        if not self.snapshot.playing:
            return
        now, speed, before = monotonic(), self.snapshot.speed, timeline.time
        self._due += (now - self._ticked) * speed
        self._ticked = now
        while timeline.advance(self._due):
            if monotonic() > now + SLICE:
                self._due = min(self._due, timeline.time + LONGEST_LAG * speed)
                break
        if timeline.time != before or timeline.ended:
            self._publish(moment=timeline.moment(), playing=not timeline.ended)
        if now > self._paced[0] + PACE_WINDOW:
            self._publish(pace=(self._due - self._paced[1]) / (now - self._paced[0]))
            self._paced = (now, self._due)


def problem_of(error: BaseException) -> Problem:
    if isinstance(error, Swarm3dError):
        return Problem(message=str(error))
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return Problem(message=f"Unexpected {type(error).__name__}: {error}")
