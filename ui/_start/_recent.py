"""The files that were last opened or saved."""

import json
import os
from pathlib import Path

from swarm3d.worlds._examples import example_names, example_path

from .._recordings import recordings_folder
from .._settings import recall, remember

MOST = 10


def recent_files() -> list[Path]:
    """Newest first. One may be missing: its drive may only be unplugged."""
    try:
        names = json.loads(recall("recent", "[]"))
    except (ValueError, RecursionError):
        return []
    listed = names if isinstance(names, list) else []
    return [Path(name) for name in listed if isinstance(name, str) and name][:MOST]


def note_recent(path: Path) -> None:
    path = Path(os.path.abspath(path))  # noqa: PTH100 (unlike `resolve`, it keeps the user's links)
    if path.name in ("run.h5", "summary.json"):
        path = path.parent
    # Examples and recordings have lists of their own.
    listed = path.parent == recordings_folder() or path in map(example_path, example_names())
    if is_there(path) and not listed:
        _keep([path, *(other for other in recent_files() if other != path)])


def forget_recent(*paths: Path) -> None:
    _keep([path for path in recent_files() if path not in paths])


def is_there(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (never raises)


def _keep(paths: list[Path]) -> None:
    remember("recent", json.dumps([str(path) for path in paths[:MOST]]))
