"""What the panels want of a run beyond its moments, read in the gaps between other work."""

from time import monotonic

from swarm3d.engine._frame import Stage

from .._moment import Moment
from .._timelines import Timeline
from ._curves import CurveReader, Curves
from ._portrait import portrayed
from ._route import Route

CURVES_EVERY = 0.4  # s


class Reader:
    """For one run from time zero. It belongs to the player's thread."""

    def __init__(self, timeline: Timeline, stage: Stage) -> None:
        self._timeline, self._stage = timeline, stage
        self._route: Route | None = None
        self._curves = CurveReader()
        self._plotted = (0.0 if timeline.extent().live else -1.0, 0.0)  # up to, and when
        self._curves_are_behind = False
        self.route_is_behind = False

    def select(self, agent: int | None) -> None:
        if agent is None or not 0 <= agent < len(self._stage.group_of):
            self._route, self.route_is_behind = None, False
        elif self._route is None or self._route.agent != agent:
            self._route = Route(agent)

    def moment(self, patience: float) -> Moment:
        """With as much of the selected agent's route as these seconds allow."""
        moment = self._timeline.moment()
        if (route := self._route) is None:
            return moment
        if (run := self._timeline.frames()) is not None:
            route.read(run, monotonic() + patience)
            self.route_is_behind = bool(route.unread(run))
        return portrayed(moment, self._timeline, self._stage, route)

    @property
    def curves_due(self) -> float | None:
        """When there is more to plot, by the monotonic clock."""
        newest, when = self._plotted
        if self._curves_are_behind:
            return when + CURVES_EVERY / 2
        return when + CURVES_EVERY if newest != self._timeline.extent().newest else None

    def curves(self, patience: float) -> Curves | None:
        run, newest = self._timeline.frames(), self._timeline.extent().newest
        self._plotted = (newest, monotonic() + patience)
        if run is None:
            return None
        self._curves.read(run, monotonic() + patience)
        self._curves_are_behind = bool(self._curves.unread(run))
        # A recording that has stopped early knows of nobody who left after that.
        return self._curves.curves(run, min(newest, run._contents.summary["simulated_s"]))
