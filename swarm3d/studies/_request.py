"""What a sweep is asked to do."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `swarm3d.sweep`."""

    out: Path
    seeds: int
    vary: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    close: Sequence[str] = ()
    precision: float | str | None = None
    max_seeds: int = 200
    scheduler: str | None = None
    workers: int | None = None
    trajectories: bool = False
    force: bool = False
