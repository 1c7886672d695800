"""Work in a process of its own, where it can be stopped at any point and cannot stall the window.

The two sides talk through files in a private folder. Closing the child's input tells it to stop,
so it also stops when its parent dies.
"""

import _thread
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np

from swarm3d._errors import Swarm3dError
from swarm3d._progress import Progress

T = TypeVar("T")
POLL = 0.05  # s
GRACE = 3.0  # s to clear up before it is killed


def in_child(work: Callable[..., T], *args: Any, progress: Progress, stage: str) -> T:
    """Wait for `work(*args, progress=...)`. All of it is pickled; paths must be absolute."""
    with TemporaryDirectory(prefix="swarm3d-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        _put(folder / "job", (work, args))
        _put(folder / "progress", (stage, None))
        # From a folder of our own, so that no file in the user's can be imported.
        known = os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path if entry)
        with (folder / "log").open("wb") as log:
            child = subprocess.Popen(
                [sys.executable, "-m", __name__],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": known},
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
            )
        try:
            while not _ends_within(child, POLL):
                with suppress(PermissionError):  # on Windows, while it is being replaced
                    progress(*_get(folder / "progress"))
        finally:
            if child.stdin is not None:
                child.stdin.close()
            if not _ends_within(child, GRACE):
                child.kill()
                child.wait()
        if not (folder / "result").exists():
            said = (folder / "log").read_text("utf-8", "replace").strip().rpartition("\n")[2]
            cause = said or f"it ended with status {child.returncode}; memory may have run out"
            raise Swarm3dError(f"{stage} failed: {cause}")
        result: T | Swarm3dError = _get(folder / "result")
    if isinstance(result, Swarm3dError):
        raise result
    return result


def _ends_within(child: "subprocess.Popen[bytes]", seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        child.wait(seconds)
    return child.returncode is not None


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        # A dtype would come back as a copy that is not `isbuiltin`, and VisPy misreads those.
        if isinstance(value, np.dtype) and value.isbuiltin:
            return np.dtype, (value.str,)
        return NotImplemented


def _put(path: Path, value: object) -> None:
    draft = path.with_suffix(".draft")
    with draft.open("wb") as file:
        _Pickler(file).dump(value)
    draft.replace(path)


def _get(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)  # written by us alone


def _serve(folder: Path) -> None:
    def progress(stage: str, share: float | None) -> None:
        with suppress(PermissionError):  # on Windows, while it is being read
            _put(folder / "progress", (stage, share))

    def stop_when_told(main: int) -> None:
        os.read(0, 1)
        if sys.platform == "win32":
            _thread.interrupt_main()
        else:
            signal.pthread_kill(main, signal.SIGINT)  # this also ends a wait for another process

    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=stop_when_told, args=[threading.get_ident()], daemon=True).start()
    work, args = _get(folder / "job")
    try:
        result = work(*args, progress=progress)
    except Swarm3dError as error:
        result = error
    _put(folder / "result", result)


if __name__ == "__main__":
    _serve(Path.cwd())
