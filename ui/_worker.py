"""The one thread that may load, step or launch kernels, and the long jobs that share it."""

import queue
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

from swarm3d._progress import Progress

from ._snapshot import JobState, Snapshot, problem_of

SLICE = 1 / 40  # s of one kind of work before another has its turn


class Cancelled(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failure."""


@dataclass(frozen=True, eq=False)
class _Job:
    work: Callable[[Progress], object]
    lasting: bool


class Worker:
    """Every method but `join` returns at once; the effect shows in a later `snapshot`.

    There is one thread, because numba's default threading layer aborts the process when two
    launch parallel kernels at once.
    """

    def __init__(self) -> None:
        self.snapshot = Snapshot()
        self._lock = threading.RLock()  # never held over work
        self._commands: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._jobs: dict[str, _Job] = {}  # in their order; the first may be under way
        self._closing = False
        self._thread = threading.Thread(target=self._serve, name="swarm3d player", daemon=True)
        self._thread.start()

    def submit(self, work: Callable[[], None]) -> None:
        """Do work that may launch kernels, and play on. It must handle its own errors."""
        self._commands.put(work)

    def start_job(
        self, name: str, work: Callable[[Progress], object], *, lasting: bool = False
    ) -> None:
        """Long work, between whose reports of progress the run plays and commands are obeyed.

        It shows in the snapshot's `jobs`. Unless it is `lasting`, a load or a reset drops it.
        """
        with self._lock:
            self._jobs[name] = _Job(work, lasting)
            self._show_job(name, JobState(busy=("Waiting", None)))
        self._commands.put(lambda: None)

    def cancel_job(self, name: str) -> None:
        with self._lock:
            if self._jobs.pop(name, None) is not None:
                self._show_job(name, JobState())

    def close(self) -> None:
        self._closing = True
        self._commands.put(lambda: None)

    def join(self) -> None:
        """Wait after `close` for the step, or the stage of loading, that is under way."""
        self._thread.join()

    def _publish(self, **changes: Any) -> None:
        with self._lock:
            self.snapshot = replace(self.snapshot, **changes)

    def _show_job(self, name: str, state: JobState) -> None:
        self._publish(jobs={**self.snapshot.jobs, name: state})

    # All below runs on the thread.

    def _next_turn(self) -> float | None:
        """When `_turn` has something to do, by the monotonic clock."""
        raise NotImplementedError

    def _turn(self) -> None:
        raise NotImplementedError

    def _fail(self, error: Exception) -> None:
        raise NotImplementedError

    def _finish(self) -> None:
        raise NotImplementedError

    def _drop_jobs(self, **changes: Any) -> None:
        with self._lock:
            self._jobs = {name: job for name, job in self._jobs.items() if job.lasting}
            self._publish(jobs={name: self.snapshot.jobs[name] for name in self._jobs}, **changes)

    def _serve(self) -> None:
        try:
            while not self._closing:
                self._catch_up()
                with self._lock:
                    waiting = next(iter(self._jobs.items()), None)
                if waiting is not None:
                    self._run_job(*waiting)
                elif not self._closing:
                    due = self._next_turn()
                    self._obey(None if due is None else max(0.0, due - monotonic()))
        finally:
            self._finish()

    def _catch_up(self) -> None:
        # Only those that wait now, or a long drag would keep the run waiting.
        for _ in range(self._commands.qsize()):
            self._obey(0.0)
        due = self._next_turn()
        if due is not None and due <= monotonic():
            self._guarded(self._turn)

    def _obey(self, patience: float | None) -> None:
        try:
            command = self._commands.get(timeout=patience)
        except queue.Empty:
            return
        self._guarded(command)

    def _guarded(self, work: Callable[[], None]) -> None:
        try:
            if not self._closing:
                work()
        except Exception as error:  # noqa: BLE001 (a dead thread would leave a mute window)
            self._fail(error)

    def _run_job(self, name: str, job: _Job) -> None:
        gave_way = 0.0

        def progress(stage: str, share: float | None) -> None:
            nonlocal gave_way
            if its_time := monotonic() > gave_way + SLICE:
                self._catch_up()
                gave_way = monotonic()
            with self._lock:
                if self._closing or self._jobs.get(name) is not job:
                    raise Cancelled
                if its_time or share is None:
                    self._show_job(name, JobState(busy=(stage, share)))

        try:
            progress("Starting", None)
            state = JobState(result=job.work(progress))
        except Cancelled:
            return
        except Exception as error:  # noqa: BLE001 (whoever asked must learn what happened)
            state = JobState(failure=problem_of(error))
        with self._lock:
            if self._jobs.get(name) is job:
                del self._jobs[name]
                self._show_job(name, state)
