"""One group of robots in a run: its model and its mission, up to the velocities that it wants."""

import math
from collections.abc import Callable

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d._jit import kernel
from swarm3d._vectors import capped, dot, get, minus, norm, plus, put, scaled, unit
from swarm3d.engine._ascending import gather, span
from swarm3d.engine._behaviours import with_params
from swarm3d.engine._filter import squashed
from swarm3d.engine._goals import Goals
from swarm3d.engine._launch import Launch, check_goal, squad_of
from swarm3d.engine._medium import Spots
from swarm3d.engine._mission import Mission
from swarm3d.engine._named_points import NamedPoints
from swarm3d.engine._robots import FAR, Robots
from swarm3d.engine._surroundings import Surroundings
from swarm3d.engine._worlds import Worlds
from swarm3d.models._goto import Goto, GotoParams
from swarm3d.models._swarms import SwarmScene
from swarm3d.models._table import choose_model
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

_REVIEW_DISTANCE, _REVIEW_TIME = 0.2, 0.2  # m at top speed, or s, between looks for the way
_DETOUR_LEEWAY = 0.25  # of the speed limit: what a swarm's model may add sideways on a detour
_HUDDLE = 1.5  # body widths, times the root of their count, that robots at one goal take up
_DETOUR_FORESIGHT = 0.5  # s for which a force counts towards that


class Flock:
    def __init__(
        self,
        launch: Launch,
        scenario: Scenario,
        robots: Robots,
        first_row: int,
        goals: Goals,
        worlds: Worlds,
        positions_of: Callable[[str], Floats],
    ) -> None:
        self.launch, self._robots, self._goals = launch, robots, goals
        self._first_row, self._positions_of = first_row, positions_of
        self._goal_rows = {name: row for row, name in enumerate(goals.names)}
        group, limits, count = launch.group, launch.limits, len(launch.first_targets)
        self.rows = rows = first_row + np.arange(count)  # of those present
        robots.position[rows], robots.node[rows] = launch.starts
        robots.radius[rows], robots.downwash[rows] = limits.radius, group.downwash
        robots.filtered[rows] = group.safety_filter is not False
        launch.medium.move(robots, rows, scenario.dt)  # at rest: only takes its bearings
        self._squad = squad = squad_of(launch, scenario)
        self.medium, self._group = Surroundings(launch, worlds, robots), group
        self._earlier_notes: list[str] = []
        self.model = launch.model(launch.params, squad)
        self._valet = Goto(GotoParams(), squad)  # parks the robots of any model
        self._mission = None
        if len(launch.goals):
            together = self.model.travels_together
            self._mission = Mission(
                self.medium,
                goals,
                launch.goals,
                launch.visit,
                together,
                launch.first_targets,
                launch.lots,
            )
        self._review_every = min(_REVIEW_DISTANCE / limits.speed, _REVIEW_TIME)
        self.review_at = 0.0
        ways = self.scene(0.0).ways
        robots.yaw[rows] = np.arctan2(ways[:, 1], ways[:, 0]) if squad.on_ground else 0.0

    def scene(self, time: float, *, review: bool = True) -> SwarmScene:
        robots, rows, mission = self._robots, self.rows, self._mission
        members, positions = rows - self._first_row, gather(robots.position, rows)
        goals, count = self._goals.positions(time), len(rows)
        led, stays, detour = np.zeros((3, count), bool)
        if mission is not None:
            if review and time >= self.review_at - 1e-9:
                mission.review(members, Spots(positions, robots.node[rows]), time)
                self.review_at = time + self._review_every
            if (led := mission.target[span(members)] >= 0).any():
                targets, target_velocities = mission.targets(
                    members, goals, self._goals.velocities(time)
                )
                if not led.all():
                    targets[~led], target_velocities[~led] = positions[~led], 0.0
                stays, detour = mission.stays(members), led & ~mission.in_sight[span(members)]
                if self.launch.lots:
                    parking = mission.parking(members)
                    targets[parking], detour[parking] = mission.places[members[parking]], False
                rise = 0.0 if self.launch.medium.on_ground else 1.0
                ways, remaining = _bearings(
                    positions, targets, detour, members, mission.aims, mission.remaining, rise
                )
        if not led.any():
            targets, target_velocities, ways = np.zeros((3, count, 3))
            remaining = np.zeros(count)
        clearances = robots.clearance[span(rows)]
        return SwarmScene(
            time=time,
            members=members,
            positions=positions,
            velocities=gather(robots.velocity, rows),
            has_target=bool(led.any()),
            targets=targets,
            target_velocities=target_velocities,
            stays=stays,
            ways=ways,
            remaining=remaining,
            detour=detour,
            clearances=np.where(clearances < FAR - 1e-9, clearances, np.inf),
            aways=gather(robots.away, rows),
            goal_positions=NamedPoints(self._goal_rows, goals),
            positions_of=self._positions_of,
        )

    def propose(self, time: float, dt: float) -> None:
        scene, robots, rows = self.scene(time), self._robots, self.rows
        robots.remaining[span(rows)] = scene.remaining
        wanted = np.array(self.model.propose(scene, dt), float)
        led = scene.detour | self._draining(scene)
        robots.steered[span(rows)] = led | self.model.steers
        if self.model.travels_together and led.any():
            foresight = 0.0 if self.model.steers else _DETOUR_FORESIGHT / dt
            velocities = gather(robots.velocity, rows)
            _take_detours(wanted, velocities, scene.ways, led, self.launch.limits.speed, foresight)
        if self._mission is not None and self._mission.shares_a_stop:
            # Turning aside would only make them circle the robot that got there first.
            huddle = 2 * _HUDDLE * self.launch.limits.radius * math.sqrt(len(rows))
            robots.steered[rows[scene.stays & ~led & (scene.remaining < huddle)]] = False
        if self._mission is not None and self.launch.lots:
            parking = self._mission.parking(scene.members)
            wanted[parking] = self._valet.propose(scene, dt)[parking]
            robots.steered[rows[parking]] = True
        _scatter_rows(robots.wanted, rows, wanted)
        self.medium.lead_out(rows, time)

    def _draining(self, scene: SwarmScene) -> Flags | bool:
        """Who goes straight in, once a swarm that its forces hold apart has come round a sink."""
        if self.model.steers or not scene.has_target or self._mission is None:
            return False
        if not self._goals.is_sink[self.launch.goals].any():
            return False
        centre = scene.positions.mean(axis=0)
        spread = np.linalg.norm(scene.positions - centre, axis=1).mean()
        sinks = self._goals.is_sink[self.launch.goals[self._mission.target[scene.members]]]
        return np.asarray(sinks & (np.linalg.norm(scene.targets - centre, axis=1) < spread))

    def at_goal(self, time: float) -> int:
        """How many of those present are within their last goal, or at their place beside it."""
        if self._mission is None or not len(self.rows):
            return 0
        scene = self.scene(time, review=False)
        target = self._mission.target[scene.members]
        near = scene.remaining <= self._goals.radii[self.launch.goals[target]]
        return int((near & scene.stays & ~scene.detour & (target >= 0)).sum())

    def review_goal(self, lots: dict[int, Spots]) -> None:
        """One of its goals has been moved, and with it these places to park."""
        self.review_at = 0.0
        if self._mission is not None:
            self._mission.move_lots(lots)

    def accept_goal(self, goal: int, position: Floats) -> None:
        """Refuse a new position for one of the scenario's goals if no robot can get there."""
        check_goal(self.launch, self.medium, self._goals, goal, position, self._spots())

    def look_again(self) -> None:
        if self._mission is not None and len(self.rows):
            self._mission.look_again(self.rows - self._first_row, self._spots())
        self.review_at = 0.0

    def change(self, event: Event) -> None:
        if event.safety_filter is not None:
            self._robots.filtered[self.rows] = event.safety_filter
        if event.params:
            self._earlier_notes += self.model.notes()
            self._group = with_params(self._group, event.params)
            self.model = self.launch.model(choose_model(self._group)[1], self._squad)

    def notes(self) -> list[str]:
        notes = self._earlier_notes + self.model.notes() + self.medium.notes()
        if self._mission is not None and self.medium.has_changed:
            members = self.rows - self._first_row
            led = members[self._mission.target[members] >= 0]
            if cut_off := int(np.isinf(self._mission.remaining[led]).sum()):
                name = self.launch.group.name
                notes.append(f"Events have left {cut_off:,} of '{name}' no route to their goal.")
        return notes

    def heading_for(self) -> Ints:
        """For each of `rows`, its present goal among the scenario's, or -1."""
        if self._mission is None:
            return np.full(len(self.rows), -1)
        return np.append(self.launch.goals, -1)[self._mission.target[self.rows - self._first_row]]

    def way_ahead(self, row: int) -> Floats:
        robot = Spots(self._robots.position[[row]], self._robots.node[[row]])
        if self._mission is None:
            return robot.points
        return self._mission.waypoints(row - self._first_row, robot)

    def _spots(self) -> Spots:
        return Spots(self._robots.position[self.rows], self._robots.node[self.rows])

    def arrive(self, time: float, before: Floats, after: Floats) -> tuple[Ints, Ints]:
        """From the whole fleet's move: the rows that a sink has taken, and the sink of each."""
        robots, rows = self._robots, self.rows
        if self._mission is None or not self._mission.has_arrivals:
            return rows[:0], rows[:0]
        before, after = before.take(rows, axis=0), after.take(rows, axis=0)
        goals = self._goals.positions(time)
        sunk, sinks, changed = self._mission.arrivals(rows - self._first_row, before, after, goals)
        if changed:
            self.review_at = time
        if len(sunk):
            robots.present[sunk + self._first_row] = False
            self.rows = rows[robots.present[rows]]
        return sunk + self._first_row, self._goals.sink_index[sinks]


@kernel
def _scatter_rows(array: Floats, rows: Ints, values: Floats) -> None:
    """As `array[rows] = values`, which numpy does ten times slower for rows of three."""
    for k in range(len(rows)):
        put(array, rows[k], get(values, k))


@kernel
def _bearings(
    positions: Floats,
    targets: Floats,
    detour: Flags,
    members: Ints,
    aims: Floats,
    routes: Floats,
    rise: float,
) -> tuple[Floats, Floats]:
    ways, remaining = np.empty_like(positions), np.empty(len(positions))
    for k in range(len(positions)):
        aim = get(aims, members[k]) if detour[k] else get(targets, k)
        put(ways, k, unit(squashed(minus(aim, get(positions, k)), rise)))
        remaining[k] = norm(squashed(minus(get(targets, k), get(positions, k)), rise))
        if detour[k] and routes[members[k]] < np.inf:
            remaining[k] = max(remaining[k], routes[members[k]])
    return ways, remaining


@kernel
def _take_detours(
    wanted: Floats, velocities: Floats, ways: Floats, detour: Flags, speed: float, foresight: float
) -> None:
    """Cohesion would hold a swarm behind the first wall, so there the route leads."""
    for k in range(len(wanted)):
        if detour[k]:
            way, wish = get(ways, k), get(wanted, k)
            if foresight:
                wish = scaled(minus(wish, get(velocities, k)), foresight)
            aside = capped(plus(wish, way, -dot(wish, way)), _DETOUR_LEEWAY * speed)
            put(wanted, k, plus(aside, way, speed))
