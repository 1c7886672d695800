"""Which goal each robot of a group is heading for, by which way, and whether it has arrived."""

from collections.abc import Mapping

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d._errors import InputError
from swarm3d._jit import kernel
from swarm3d._vectors import get, minus, plus, put, scaled
from swarm3d.engine._ascending import gather, span
from swarm3d.engine._goals import Goals
from swarm3d.engine._medium import Medium, Spots
from swarm3d.engine._parking import Lot
from swarm3d.scenario._groups import Group, Visit

_RECHART_DISTANCE, _RECHART_TIME = 1.0, 3.0  # m or s after which routes follow a moving goal
_ROUND_A_WALL = 0.5  # m of route beyond a goal's radius: any more, and a wall lies between
_MOST_ASSIGNED = 5000
_MOST_WAYPOINTS, _STRIDE, _NUDGE = 2000, 0.25, np.array([0.15])  # m


def visit_of(group: Group, count: int, together: bool) -> Visit:
    """The group's `visit`, or the default for its model and number of goals."""
    goals = len(group.goals or [])
    if group.visit is None:
        return "nearest" if together else "each" if goals == count > 0 else "sequence"
    if group.visit in ("each", "optimal") and goals != count:
        raise InputError(
            f"groups.{group.name}.visit: '{group.visit}' needs one goal a robot, but there "
            f"are {goals} goals for {count}. Make them agree."
        )
    if group.visit == "optimal" and count > _MOST_ASSIGNED:
        raise InputError(
            f"groups.{group.name}.visit: 'optimal' is for up to {_MOST_ASSIGNED}. Use 'each'."
        )
    return group.visit


def route_lengths(
    medium: Medium, robots: Spots, berths: Spots, charted: Spots, goals: Ints
) -> Floats:
    """(robots, goals) from each to each."""
    who, where = np.divmod(np.arange(len(robots.points) * len(goals)), len(goals))
    lengths = medium.guide(robots.take(who), goals[where], berths, charted).remaining
    return lengths.reshape(len(robots.points), len(goals))


def assign(lengths: Floats) -> Ints:
    """Each robot's goal, for the least sum of squared lengths, which keeps paths from crossing."""
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return np.asarray(linear_sum_assignment(np.where(np.isfinite(lengths), lengths**2, 1e15))[1])


class Mission:
    """Arrays have a row for each member; goals are counted within the group's own list."""

    def __init__(
        self,
        medium: Medium,
        goals: Goals,
        own: Ints,
        visit: Visit,
        together: bool,
        first: Ints,
        lots: Mapping[int, Spots],
    ) -> None:
        self._medium, self._goals, self._own = medium, goals, own
        self._visit, self._together = visit, together
        apart = visit in ("nearest", "sequence") and not together and len(first) > 1
        self.shares_a_stop = apart and not goals.is_sink[own].any()
        self.has_arrivals = visit in ("sequence", "patrol") or goals.is_sink[own].any()
        self.target = first.copy()  # -1 for none
        self.aims, self.remaining = np.zeros((len(first), 3)), np.zeros(len(first))
        self.in_sight = np.ones(len(first), bool)
        self._seen_at = goals.positions(0)[own]
        self._berths = medium.berths(self._seen_at, goals.radii[own])
        self._charted, self._charted_at = self._berths.take(np.arange(len(own))), np.zeros(len(own))
        self._lots = {goal: Lot(places, medium) for goal, places in lots.items()}
        self.places = np.full((len(first), 3), np.nan)  # where each is to park, once it knows
        self._followed = np.ones(len(own), bool)  # False while a goal is where no robot fits

    def review(self, members: Ints, robots: Spots, time: float) -> None:
        """Look again for the way, for the present members."""
        self._track_goals(time)
        is_open = self._goals.room[self._own] > 0
        if self._visit == "nearest" and is_open.sum() > 1:
            choices = np.flatnonzero(is_open)
            lengths = route_lengths(self._medium, robots, self._berths, self._charted, choices)
            self.target[members] = choices[lengths.argmin(axis=1)]
        elif self._visit in ("each", "optimal"):
            self.target[~is_open[self.target]] = -1
        else:  # on to the next that is open
            onward = np.append(np.flatnonzero(is_open), -1)
            if self._visit != "sequence":
                onward[-1] = onward[0]
            going = self.target >= 0
            self.target[going] = onward[np.searchsorted(onward[:-1], self.target[going])]
        led = np.flatnonzero(self.target[members] >= 0)
        rows, going_from = (
            span(members[led]),
            Spots(gather(robots.points, led), gather(robots.nodes, led)),
        )
        way = self._medium.guide(going_from, self.target[rows], self._berths, self._charted)
        self.aims[rows], self.remaining[rows], self.in_sight[rows] = way
        for goal, lot in self._lots.items():
            coming = (self.target[members] == goal) & self.stays(members) & ~self.parking(members)
            coming = np.flatnonzero(coming & self.in_sight[members])
            admitted, places = lot.admit(robots.take(coming))
            self.places[members[coming[admitted]]] = places

    def move_lots(self, lots: Mapping[int, Spots]) -> None:
        for goal, places in lots.items():
            self._lots[goal] = Lot(places, self._medium)
            self.places[self.target == goal] = np.nan

    def look_again(self, members: Ints, robots: Spots) -> None:
        """Before a review, once the world has changed: goals and places may be covered or clear."""
        self._seen_at = np.full_like(self._seen_at, np.nan)
        self._charted_at[:] = -np.inf
        parking = np.flatnonzero(self.parking(members))
        places = self._medium.locate(self.places[members[parking]])
        lost = members[parking[~self._medium.in_sight(robots.take(parking), places)]]
        for lot in self._lots.values():
            lot.give_up(self.places[lost])
        self.places[lost] = np.nan

    def waypoints(self, member: int, robot: Spots) -> Floats:
        """(k, 3) its way to its present goal, as far as there is one. Changes nothing."""
        if self.parking(np.array([member]))[0]:
            return np.vstack([robot.points, self.places[member]])
        goal, medium, way = self.target[[member]], self._medium, [robot.points]
        while goal[0] >= 0 and len(way) < _MOST_WAYPOINTS:
            aim, remaining, in_sight = medium.guide(robot, goal, self._berths, self._charted)
            if np.isinf(remaining[0]):
                break
            if in_sight[0] or (aim == self._berths.points[goal]).all():
                return np.vstack([*way, aim])
            if medium.on_ground:  # where the aim is only a direction
                robot = medium.berths(robot.points + _STRIDE * (aim - robot.points), _NUDGE)
            else:
                robot = medium.locate(aim)
            if np.isnan(robot.points).any():
                break
            way.append(robot.points)
        return np.vstack(way)

    def parking(self, members: Ints) -> Flags:
        return np.asarray(np.isfinite(self.places[members, 0]))

    def targets(
        self, members: Ints, positions: Floats, velocities: Floats
    ) -> tuple[Floats, Floats]:
        """Where each member's goal is now, and its velocity, given those of all the goals."""
        berths = self._berths.points, self._seen_at, self._followed
        return _targets(self.target[span(members)], self._own, *berths, positions, velocities)

    def stays(self, members: Ints) -> Flags:
        """Whether each member's goal is one to stop at, and no waypoint."""
        stops = np.full(len(self._own), self._visit not in ("sequence", "patrol"))
        stops[-1] |= self._visit == "sequence" or len(stops) == 1
        return np.asarray((stops | self._goals.is_sink[self._own])[self.target[span(members)]])

    def arrivals(
        self, members: Ints, before: Floats, after: Floats, positions: Floats
    ) -> tuple[Ints, Ints, bool]:
        """Who has just moved into a sink, the goal of each, and whether any target has changed."""
        target = self.target[members]
        goal = self._own[target]
        flat = [1, 1, not self._medium.on_ground]
        start, move = (before - positions[goal]) * flat, (after - before) * flat
        share = -np.einsum("ij,ij->i", start, move) / (np.einsum("ij,ij->i", move, move) + 1e-30)
        distance = np.linalg.norm(start + share.clip(0, 1)[:, None] * move, axis=1)
        radius = self._goals.radii[goal]
        near = self.in_sight[members] | (self.remaining[members] < radius + _ROUND_A_WALL)
        arrived = (distance <= radius) & near & (target >= 0) & self._followed[target]
        sunk, changed = np.flatnonzero(arrived & self._goals.is_sink[goal]), False
        for sink in np.unique(goal[sunk]):
            coming = sunk[goal[sunk] == sink]
            taken = int(min(len(coming), self._goals.room[sink]))
            sunk = np.setdiff1d(sunk, coming[taken:])
            self._goals.room[sink] -= taken
            changed |= self._goals.room[sink] == 0
        passing = ~self.stays(members)
        if self._together and passing.any():
            # A swarm moves on as one, once a member or its centre is there: a vortex has no middle.
            centre = (
                np.linalg.norm(start.mean(axis=0)) <= radius[0] and self.in_sight[members].all()
            )
            arrived = np.full(len(members), arrived.any() or centre)
        if (onward := arrived & passing).any():
            self.target[members[onward]] = (target[onward] + 1) % len(self._own)
        return members[sunk], goal[sunk], bool(changed or onward.any())

    def _track_goals(self, time: float) -> None:
        positions = self._goals.positions(time).take(self._own, axis=0)
        if (positions == self._seen_at).all() and (
            self._berths.points == self._charted.points
        ).all():
            return
        if len(moved := np.flatnonzero((positions != self._seen_at).any(axis=1))):
            berths = self._medium.berths(positions[moved], self._goals.radii[self._own[moved]])
            self._followed[moved] = fits = ~np.isnan(berths.points[:, 0])
            self._berths.points[moved[fits]], self._berths.nodes[moved[fits]] = berths.take(
                np.flatnonzero(fits)
            )
            self._seen_at = positions
        lag = np.linalg.norm(self._berths.points - self._charted.points, axis=1)
        due = (lag > _RECHART_DISTANCE) | ((lag > 0) & (time - self._charted_at > _RECHART_TIME))
        self._charted.points[due], self._charted.nodes[due] = self._berths.take(np.flatnonzero(due))
        self._charted_at[due] = time


@kernel
def _targets(
    target: Ints,
    own: Ints,
    berths: Floats,
    seen_at: Floats,
    followed: Flags,
    positions: Floats,
    velocities: Floats,
) -> tuple[Floats, Floats]:
    """A berth moves with its goal, unless that has gone where no robot fits."""
    points, motions = np.empty((len(target), 3)), np.empty((len(target), 3))
    for k, goal in enumerate(target):
        moved, share = minus(get(positions, own[goal]), get(seen_at, goal)), 1.0 * followed[goal]
        put(points, k, plus(get(berths, goal), moved, share))
        put(motions, k, scaled(get(velocities, own[goal]), share))
    return points, motions
