"""Writing in order, with the slow parts on a thread of their own."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

from swarm3d._lull import lulls

_MOST_WAITING = 6  # bounds the memory, and what a killed process loses


class Scribe:
    """A job that fails on the thread is raised by the next `do`, and none is done after it."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "scribe")
        self._waiting: deque[Future[None]] = deque()
        self._failure: BaseException | None = None

    def do(self, job: Callable[[], None], *, slow: bool = False) -> None:
        """A quick job is done at once, unless others are ahead of it."""
        while self._waiting and (self._waiting[0].done() or len(self._waiting) >= _MOST_WAITING):
            _wait_for([self._waiting[0]])
            self._waiting.popleft()
        if self._failure is not None:
            raise self._failure
        if slow or self._waiting:
            self._waiting.append(self._thread.submit(self._attempt_in_a_lull, job))
        else:
            self._attempt(job)

    def catch_up(self) -> None:
        _wait_for(self._waiting)

    def finish(self) -> None:
        """Catch up, and raise any failure."""
        self.catch_up()
        self.do(lambda: None)

    def close(self) -> None:
        with lulls.during(regular=False):
            self._thread.shutdown()

    def _attempt_in_a_lull(self, job: Callable[[], None]) -> None:
        lulls.wait()
        self._attempt(job)

    def _attempt(self, job: Callable[[], None]) -> None:
        try:
            if self._failure is None:
                job()
        except Exception as error:
            self._failure = error
            raise


def _wait_for(jobs: Sequence[Future[None]]) -> None:
    if not all(job.done() for job in jobs):
        with lulls.during(regular=False):
            wait(jobs)
