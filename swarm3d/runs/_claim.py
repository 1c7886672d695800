"""Telling whether a run's folder is still being recorded to."""

import os
import sys
import weakref
from contextlib import suppress
from pathlib import Path


class Claim:
    """A lock that ends with the process. Where the system offers none, nobody seems to hold it."""

    def __init__(self, folder: Path) -> None:
        self.is_anothers, self._handles = False, list[int]()
        self.close = weakref.finalize(self, _release, self._handles)
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                self._handles.append(os.open(folder, os.O_RDONLY))
                try:
                    fcntl.flock(self._handles[0], fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    self.is_anothers = True


def _release(handles: list[int]) -> None:
    for handle in handles:
        os.close(handle)
