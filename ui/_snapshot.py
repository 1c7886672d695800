"""What the player's thread publishes for the window to look at."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass, field

from swarm3d._errors import Swarm3dError
from swarm3d.scenario._events import Event

from ._document import Document
from ._moment import Extent, Moment
from ._review._curves import Curves


@dataclass(frozen=True, kw_only=True, eq=False)
class Problem:
    message: str


@dataclass(frozen=True, kw_only=True, eq=False)
class JobState:
    """With none of these, the job was cancelled."""

    busy: tuple[str, float | None] | None = None  # what is being done, and the share finished
    result: object = None
    failure: Problem | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    document: Document | None = None
    moment: Moment | None = None
    extent: Extent | None = None
    curves: Curves | None = None  # only while they are asked for
    playing: bool = False
    will_play: bool = False  # once the load that is under way has ended
    speed: float = 1.0  # simulated seconds to a real one, as asked; may be infinite
    pace: float | None = None  # and as reached
    loading: tuple[str, float | None] | None = None  # what is being done, and the share finished
    problem: Problem | None = None  # the latest
    refusal: Problem | None = None  # why a live change was not made, or a word on how it was
    broken: bool = False  # an error has stopped the run
    changes: tuple[Event, ...] = ()  # made live since the last load or reset
    started: bool = False  # the live run has taken a step
    jobs: Mapping[str, JobState] = field(default_factory=dict)

    @property
    def has_run(self) -> bool:
        """Whether there is something recorded to check or to save."""
        return self.extent is not None and (self.started or not self.extent.live)


def problem_of(error: BaseException) -> Problem:
    if isinstance(error, Swarm3dError):
        return Problem(message=str(error))
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    return Problem(message=f"Unexpected {type(error).__name__}: {error}")
