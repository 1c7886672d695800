"""A dialog's long work on the player's thread, and how it stands. Knows nothing of Qt."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from swarm3d._progress import Progress

from ._player import problem_of


@dataclass(frozen=True, kw_only=True, eq=False)
class Status:
    text: str = ""  # the stage, or why it failed
    busy: bool = False
    share: float | None = None
    failed: bool = False
    cancelled: bool = False
    result: Any = None


class _Cancelled(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failure."""


class Task:
    def __init__(self, submit: Callable[[Callable[[], None]], None]) -> None:
        """`submit` is the player's `submit` or `pause_for`."""
        self.status = Status()
        self._submit, self._lock = submit, threading.Lock()
        self._stop = threading.Event()  # of the latest work

    def start(self, work: Callable[[Progress], object], stage: str = "Starting") -> None:
        """Earlier work is cancelled, and no more is heard of it."""
        with self._lock:
            self.cancel()
            self._stop, self.status = threading.Event(), Status(text=stage, busy=True)
        self._submit(partial(self._do, work, stage, self._stop))

    def cancel(self) -> None:
        self._stop.set()

    def _do(self, work: Callable[[Progress], object], first: str, stop: threading.Event) -> None:
        def publish(status: Status) -> None:
            with self._lock:
                if stop is self._stop:
                    self.status = status

        def progress(stage: str, share: float | None) -> None:
            if stop.is_set():
                raise _Cancelled
            publish(Status(text=stage, busy=True, share=share))

        try:
            progress(first, None)
            publish(Status(result=work(progress)))
        except _Cancelled:
            publish(Status(cancelled=True))
        except Exception as error:  # noqa: BLE001 (the dialog must say what happened)
            publish(Status(text=problem_of(error).message, failed=True))
