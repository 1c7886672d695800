"""Something that a safety check has found, with the moment and the place to see it."""

from dataclasses import dataclass, field

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame
from swarm3d.runs._run import Run


@dataclass(frozen=True, kw_only=True, eq=False)
class Finding:
    time: float  # s
    title: str
    detail: str
    grave: bool  # someone does not get out, or a robot breaks a limit
    agent: int | None = None
    place: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Part:
    """The result of one kind of check."""

    found: list[Finding] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    measured: list[str] = field(default_factory=list)


def frame_near(run: Run, time: float) -> Frame:
    return run.frame(int(np.abs(run.times - time).argmin()))
