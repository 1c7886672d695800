"""Which swarm3d this is, as far as results depend on it."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

_SIMULATING = ("engine", "models", "physics", "scenario", "studies", "world")


@cache
def program() -> str:
    """The version and a digest of the sources, since checkouts between releases share a number."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    folders = *(package / name for name in _SIMULATING), Path(str(files("swarm3d.worlds")))
    for sources in (package.glob("*.py"), *(folder.rglob("*.py") for folder in folders)):
        for path in sorted(sources, key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"swarm3d {version('swarm3d')} ({digest.hexdigest()[:8]})"
