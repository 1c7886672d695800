"""Unsaved work, kept on disk so that a crash does not lose it."""

import base64
import json
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from filelock import FileLock

from swarm3d._errors import InputError
from swarm3d._writing import cannot_write, replacing

from .._home import home
from ._draft import Draft


def _folder() -> Path:
    return home() / "unsaved"


def _lock_of(file: Path) -> FileLock:
    """The system releases it when its process dies, however that happens."""
    return FileLock(file.with_suffix(".lock"), timeout=0, thread_local=False)


def _remove(file: Path) -> None:
    for path in (file, file.with_suffix(".lock"), *file.parent.glob(f".draft-*-{file.name}")):
        with suppress(OSError):
            path.unlink()


class Recovery:
    """One window's copy of its draft."""

    def __init__(self) -> None:
        self._file = _folder() / f"{uuid.uuid4().hex}.json"
        self._lock: FileLock | None = None
        self._kept: object = None

    def keep(self, draft: Draft) -> None:
        """Raises an InputError if the copy cannot be written."""
        state = draft.text, draft.file, draft.path, draft.original
        if not draft.dirty:
            self.forget()
        elif state != self._kept:
            record = {
                "text": draft.text,
                "file": str(draft.file),
                "untitled": draft.path is None,
                "original": base64.b64encode(draft.original).decode(),
            }
            self._claim()
            with replacing(self._file) as temporary:
                temporary.write_text(json.dumps(record), encoding="ascii")
            self._kept = state

    def forget(self) -> None:
        if self._lock is not None:
            with suppress(OSError):
                self._file.unlink()  # first, or another window could take it for lost
            self._lock.release()
            _remove(self._file)
        self._lock = self._kept = None

    def _claim(self) -> None:
        if self._lock is None:
            try:
                self._file.parent.mkdir(parents=True, exist_ok=True)
                (lock := _lock_of(self._file)).acquire()
            except OSError as error:
                raise cannot_write(self._file.parent, error) from None
            self._lock = lock


@dataclass(frozen=True)
class Lost:
    name: str
    when: datetime  # of the last edit that was kept, in local time
    _file: Path = field(repr=False)

    def restore(self) -> Draft:
        """The copy stays until it is discarded, so do that once the draft is kept again."""
        return _read(self._file)

    def discard(self) -> None:
        _remove(self._file)


def lost_work() -> list[Lost]:
    """Drafts whose window is gone, the newest first."""
    found = []
    for file in _folder().glob("[!.]*.json"):
        # A window that lives holds the lock, and a time-out is an OSError.
        with suppress(OSError, InputError), _lock_of(file):
            draft, when = _read(file), datetime.fromtimestamp(file.stat().st_mtime)
            name = draft.path.name if draft.path else str(draft.get(("name",), draft.file.stem))
            found.append(Lost(name, when, file))
    return sorted(found, key=lambda lost: lost.when, reverse=True)


def _read(file: Path) -> Draft:
    try:
        record = json.loads(file.read_bytes())
        return Draft.recovered(
            record["text"],
            Path(record["file"]),
            untitled=record["untitled"],
            original=base64.b64decode(record["original"]),
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        raise InputError(f"{file}: the unsaved work is gone or damaged. Open the file.") from None
