"""Runs on this machine's cores."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Protocol

from swarm3d.studies._crew import Crew, Job, Result
from swarm3d.studies._program import program

TICK = 0.25  # s


class Pool(Protocol):
    shares_files: bool

    def results(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Result] | None]:
        """Each as it comes, and None now and then while there is none."""

    def close(self) -> None: ...


def core_count() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class LocalPool:
    shares_files = True

    def __init__(self, parcel: bytes, workers: int | None) -> None:
        self._crew, self._size = Crew(program(), parcel), workers or core_count()
        self._threads = ThreadPoolExecutor(self._size, "swarm3d sweep")

    def results(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Result] | None]:
        waiting = iter(jobs)
        busy: dict[Future[Result], Job] = {}
        while True:
            for job in islice(waiting, 2 * self._size - len(busy)):
                busy[self._threads.submit(self._crew.do, job)] = job
            if not busy:
                return
            for future in wait(busy, TICK, FIRST_COMPLETED).done:
                yield busy.pop(future), future.result()
            yield None

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._crew.stop()
        self._threads.shutdown()
