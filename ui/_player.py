"""Opens and plays documents on a thread of its own, and publishes snapshots to look at."""

from collections.abc import Callable
from functools import partial
from typing import Any

from swarm3d._arrays import Floats
from swarm3d._progress import Progress
from swarm3d.scenario._schema import Scenario

from ._document import Document, open_document
from ._playback import Playback
from ._review._reader import Reader
from ._snapshot import Problem, Snapshot, problem_of
from ._timelines import Timeline
from ._worker import Cancelled

__all__ = ["Player", "Problem", "Snapshot", "problem_of"]

_NOTHING = {"moment": None, "extent": None, "started": False}


class Player(Playback):
    def __init__(self) -> None:
        self._wanted_load: object | None = None
        self._steps_wanted = 0  # once that has loaded
        self._pause_wanted = False
        super().__init__()

    def open(self, source: str | Scenario, **reading: object) -> None:
        self.load(lambda progress: open_document(source, progress=progress, **reading))

    def load(self, make: Callable[[Progress], Document]) -> None:
        """If this fails or is cancelled, what was open stays as it was."""
        with self._lock:
            self._wanted_load = ticket = object()
            self._publish(loading=("Opening", None))
        self.submit(partial(self._open, ticket, make))

    def cancel_opening(self) -> None:
        """It shows at once, though the thread may have a stage to finish."""
        with self._lock:
            self._wanted_load, self._steps_wanted, self._pause_wanted = None, 0, False
            self._publish(loading=None, will_play=False)

    def toggle(self) -> None:
        """Play or pause; during a load, once that has ended. At the end, play from the start."""
        with self._lock:
            if self._wanted_load is None:
                self._on_timeline(self._toggle)
            else:
                now = self.snapshot
                self._pause_wanted = now.will_play or (now.playing and not self._pause_wanted)
                self._publish(will_play=not self._pause_wanted)

    def step(self) -> None:
        with self._lock:
            if self._wanted_load is None:
                self._on_timeline(partial(self._move, lambda timeline: timeline.step()))
            else:
                self._steps_wanted, self._pause_wanted = self._steps_wanted + 1, True
                self._publish(will_play=False)

    def step_back(self) -> None:
        self._on_timeline(partial(self._move, lambda timeline: timeline.step_back()))

    def reset(self) -> None:
        """To time zero. A live run begins anew, and its changes happen again at their times."""
        self._on_timeline(self._reset)

    def seek(self, time: float, *, pause: bool = False) -> None:
        """Go to the nearest recorded time."""
        if pause:
            self.pause_for(lambda: None)
        self._wanted_time = time
        self._on_timeline(self._seek)

    def apply(self, **keys: Any) -> None:
        """Change a live run at its newest time, with the keys of an event but for `time`.

        The event is added to the snapshot's `changes`, or else its `refusal` says why not.
        """
        self._on_timeline(partial(self._apply, keys))

    def move_goal(self, name: str, position: Floats) -> None:
        """Like `apply`, but of a drag's many places only the latest is tried, now and then.

        A goal's second move in one step takes the first out of `changes`.
        """
        self.submit(partial(self._wanted_goals.__setitem__, name, position))

    def select(self, agent: int | None) -> None:
        """Its route and portrait are in the moments from now on."""
        self._selected = agent
        self._on_timeline(self._show)

    def plot(self, wanted: bool) -> None:
        """Whether to keep the snapshot's `curves` up to date."""
        self._plotting = wanted
        self.submit(lambda: None)

    def set_speed(self, speed: float) -> None:
        self._publish(speed=speed)
        self.submit(self._restart_clock)

    def pause_for(self, work: Callable[[], None]) -> None:
        """Like `submit`, but the run is paused first."""
        self.submit(partial(self._publish, playing=False, pace=None))
        self.submit(work)

    def close(self) -> None:
        self.cancel_opening()
        super().close()

    def _on_timeline(self, action: Callable[[Timeline], None]) -> None:
        self.submit(lambda: None if self._timeline is None else action(self._timeline))

    # All below runs on the player's thread.

    def _open(self, ticket: object, make: Callable[[Progress], Document]) -> None:
        def progress(stage: str, share: float | None) -> None:
            with self._lock:
                if ticket is not self._wanted_load:
                    raise Cancelled
                self._publish(loading=(stage, share))

        dropped = None
        try:
            progress("Opening", None)
            document = make(progress)
            dropped = document.timeline
            reader = None if dropped is None else Reader(dropped, document.scenery.stage)
            shown = self._view_of(dropped, reader) if dropped and reader else _NOTHING
            with self._lock:
                progress("Ready", 1.0)
                dropped, steps = self._timeline, self._steps_wanted
                self._take_up(document, reader, shown)
        except Cancelled:
            steps = 0
        except Exception as error:  # noqa: BLE001 (the open document must survive any file)
            steps = 0
            with self._lock:
                if ticket is self._wanted_load:
                    self._publish(problem=problem_of(error))
                    self.cancel_opening()
        if dropped is not None and dropped is not self._timeline:
            dropped.close()
        for _ in range(steps):
            self.step()
        self._restart_clock()

    def _take_up(self, document: Document, reader: Reader | None, shown: dict[str, Any]) -> None:
        wanted = self.snapshot.will_play or (document.plays_at_once and not self._pause_wanted)
        playing = wanted and document.timeline is not None and not document.timeline.ended
        self._wanted_load, self._steps_wanted, self._pause_wanted = None, 0, False
        self._reader = reader
        loaded = {"loading": None, "will_play": False, "problem": None}
        self._begin_anew(document=document, playing=playing, **loaded, **shown)
