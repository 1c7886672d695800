"""Which swarm3d this is, as far as results depend on it."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

_SIMULATING = ("engine", "models", "physics", "scenario", "studies", "world", "worlds")


@cache
def program() -> str:
    """The version and a digest of the sources, since checkouts between releases share a number."""
    folders = [Path(str(files("swarm3d"))) / name for name in _SIMULATING[:-1]]
    folders.append(Path(str(files("swarm3d.worlds"))))
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"swarm3d {version('swarm3d')} ({digest.hexdigest()[:8]})"
