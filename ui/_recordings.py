"""The recordings of live runs that are kept under the application's home, and their upkeep."""

import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from swarm3d._writing import identifier
from swarm3d.runs._store import RUN_FILE

from ._home import home

MOST_KEPT = 20
MOST_BYTES = 5 * 10**9
_MARK = ".recording"  # only a folder that has one is ever deleted
_HOLDS = ".open-*.lock"  # one for each window that has the folder open


class Hold:
    """Keeps a recording from being deleted, until it is released or this process ends."""

    def __init__(self, folder: Path) -> None:
        name = _HOLDS.replace("*", uuid.uuid4().hex)
        self._lock = FileLock(folder / name, thread_local=False)
        if (folder / _MARK).exists():
            with suppress(OSError):  # a recording that cannot be held still opens
                self._lock.acquire(timeout=0)

    def release(self) -> None:
        if self._lock.is_locked:
            self._lock.release()
            with suppress(OSError):
                Path(self._lock.lock_file).unlink()


def recordings_folder() -> Path:
    return home().absolute() / "runs"


def kept_recordings() -> list[Path]:
    """The folders of the runs that open, newest first."""
    return [folder for folder in _ours() if (folder / RUN_FILE).is_file()]


def new_recording(name: str) -> tuple[Path, Hold]:
    """An empty folder, for which the oldest recordings make room."""
    stem = f"{time.strftime('%Y-%m-%d_%H.%M.%S')}_{identifier(f'run {name}')[4:] or 'run'}"
    folder, number = recordings_folder() / stem, 1
    while True:
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            if not recordings_folder().is_dir():
                raise
            number += 1
            folder = folder.with_name(f"{stem}_{number}")
    (folder / _MARK).touch()
    hold = Hold(folder)
    prune()
    return folder, hold


def prune() -> None:
    """Delete the oldest beyond the bounds. The newest stays, and so does any that is open."""
    total = 0
    for place, folder in enumerate(_ours()):
        with suppress(OSError):  # another window may be pruning too
            total += sum(file.stat().st_size for file in folder.iterdir())
            if place and (place >= MOST_KEPT or total > MOST_BYTES):
                discard(folder)


def discard(folder: Path) -> None:
    """Unless it is open, or holds something of the user's, such as an export."""
    with suppress(OSError):
        own = ("run.h5", "run.journal", "summary.json", _MARK, ".open-", ".draft-")
        only_ours = all(file.name.startswith(own) for file in folder.iterdir())
        if only_ours and not any(map(_is_held, folder.glob(_HOLDS))):
            shutil.rmtree(folder)


def _is_held(path: Path) -> bool:
    try:
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True


def _ours() -> list[Path]:
    marked = []
    with suppress(OSError):
        for folder in recordings_folder().iterdir():
            with suppress(OSError):
                if not folder.is_symlink():
                    marked.append(((folder / _MARK).stat().st_mtime_ns, folder))
    return [folder for _, folder in sorted(marked, reverse=True)]
