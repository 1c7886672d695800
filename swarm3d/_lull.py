"""Fitting side work into the moments when a step leaves a core idle.

Beside a parallel kernel, such work holds up one thread, and all the others wait for that one.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

_PATIENCE = 0.4  # s after a regular lull, for which the next one is expected


class _Lulls:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._open, self._latest = 0, -math.inf

    @contextmanager
    def during(self, *, regular: bool = True) -> Iterator[None]:
        with self._changed:
            self._open += 1
            self._latest = monotonic() if regular else self._latest
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self._open -= 1

    def wait(self) -> None:
        """Returns at once if none is expected."""
        with self._changed:
            if not self._open and (left := self._latest + _PATIENCE - monotonic()) > 0:
                self._changed.wait(left)


lulls = _Lulls()
