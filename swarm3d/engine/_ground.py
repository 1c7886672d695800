"""The ground, for one group of rovers: where they fit, start and find their way."""

import math

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import InputError
from swarm3d._jit import as_index, kernel
from swarm3d.engine._driving import SOFT_CLEARANCE, Terrain, move_rovers, steer_rovers
from swarm3d.engine._filter import HARD_GAP, SOFT_GAP, Traffic
from swarm3d.engine._medium import Charts, Guidance, Spots, distances
from swarm3d.engine._robots import Limits, Robots
from swarm3d.engine._scatter import scatter
from swarm3d.engine._site import Site
from swarm3d.engine._starts import Party, listed_points, place_on_floor
from swarm3d.scenario._groups import Group
from swarm3d.scenario._robots import Robot
from swarm3d.world._grid import CELL, NODE, Gait
from swarm3d.world._routes import ROUTE, solve_route, standing_room
from swarm3d.world._walk import OPEN_FLOOR, locate, straight_way, way_on

FLOOR_WITHIN = 1.0  # m in height of a goal
_CRACK = 0.02  # m that a wheel rolls over
_HEADROOM = 0.05  # m
_SPARE = SOFT_CLEARANCE + 0.01  # m that a route has beyond the margin


def rover_gait(robot: Robot, radius: float) -> Gait:
    headroom = robot.height + _HEADROOM + robot.max_step
    steepest = math.tan(math.radians(robot.max_slope + 0.1))
    return Gait(float(radius), float(robot.max_step), headroom, _CRACK, steepest)


class OpenGround:
    """The level plane without end that rovers have in empty space."""

    on_ground = True
    too_narrow = ""

    def __init__(self, site: Site, limits: Limits) -> None:
        self._site, self._limits = site, limits
        self._terrain = Terrain(np.zeros(0, NODE), np.zeros(3))

    def berths(self, goals: Floats, radii: Floats) -> Spots:
        reachable = np.abs(goals[:, 2:]) <= FLOOR_WITHIN
        return Spots(np.where(reachable, goals * [1, 1, 0], np.nan), np.full(len(goals), -1))

    def locate(self, points: Floats) -> Spots:
        return Spots(points, np.full(len(points), -1))

    def in_sight(self, starts: Spots, ends: Spots) -> Flags:
        return np.ones(len(starts.points), bool)

    def guide(self, robots: Spots, goals: Ints, berths: Spots, charted: Spots) -> Guidance:
        aims = berths.points.take(goals, axis=0)
        return Guidance(aims, distances(robots.points, aims), np.ones(len(aims), bool))

    def place(
        self, group: Group, goals: Spots, taken: Floats, gap: float, seed: tuple[int, ...]
    ) -> tuple[Spots, str]:
        rng, key = np.random.default_rng(seed), f"groups.{group.name}"
        points = listed_points(group, self._site.geometry, rng)
        if points is None:
            if not isinstance(group.region, list):
                raise InputError(f"{key}: the world has no indoors. Give a `region`.")
            (low, high), count = np.array(group.region), group.count or 0
            offered = rng.uniform(low, high, (min(40 * (count + 100), 4_000_000), 3))
            offered[:, 2] = np.clip(0, low[2], high[2])
            chosen = scatter(taken, offered, count, gap + 2 * SOFT_GAP, 1.0)
            if len(chosen) < count:
                chosen = scatter(taken, offered, count, gap + HARD_GAP, 1.0)
            if len(chosen) < count:
                cause = f"is {count}, but only {len(chosen)} fit"
                raise InputError(f"{key}.count: {cause}. Lower the count, or give a larger region.")
            points = offered[chosen]
        if (np.abs(points[:, 2]) > FLOOR_WITHIN).any():
            raise InputError(f"{key}: in empty space the ground is at z = 0. Start there.")
        return Spots(points * [1, 1, 0], np.full(len(points), -1)), ""

    def steer(self, robots: Robots, traffic: Traffic, members: Ints, dt: float) -> None:
        steer_rovers(robots, traffic, self._terrain, self._limits, members, dt)

    def move(self, robots: Robots, members: Ints, dt: float) -> None:
        move_rovers(robots, self._terrain, self._limits, members, dt)


class Ground(OpenGround):
    """The floors of a building that a rover can get onto."""

    def __init__(self, site: Site, limits: Limits, robot: Robot, goals: int) -> None:
        super().__init__(site, limits)
        room = limits.keep + _SPARE
        if room > OPEN_FLOOR - CELL:
            raise InputError(
                f"its radius and `safety.surfaces` come to {limits.keep:g} m; in a building a "
                f"rover's can be {OPEN_FLOOR - CELL - _SPARE:.2f} m at most. Lower either."
            )
        self._surface = surface = site.surface(rover_gait(robot, room))
        self._terrain = Terrain(surface.nodes, surface.origin)
        self._charts = Charts(goals, len(surface.nodes), ROUTE)
        self.too_narrow = (
            f"This rover needs a way about {2 * room + CELL:.1f} m wide with no step over "
            f"{robot.max_step:g} m and no slope over {robot.max_slope:g} degrees: move the goal, "
            "or lower `radius` or `safety.surfaces`."
        )

    def locate(self, points: Floats) -> Spots:
        surface = self._surface
        tiles, local = (surface.tiles, surface.tile_starts), points - surface.origin
        return Spots(points, locate(surface.nodes, surface.zones, *tiles, local, FLOOR_WITHIN))

    def berths(self, goals: Floats, radii: Floats) -> Spots:
        surface, nodes = self._surface, self.locate(goals).nodes
        points = np.full_like(goals, np.nan)
        on = np.flatnonzero(nodes >= 0)
        points[on] = np.column_stack([goals[on, :2], surface.points(nodes[on])[:, 2]])
        for k in on[surface.nodes["clearance"][nodes[on]] < surface.gait.radius]:
            reach = [min(radii[k], 1.0)] * 2 + [0.3]
            near = standing_room(surface, np.array([points[k] - reach, points[k] + reach]))
            near = near[surface.zones[near] == surface.zones[nodes[k]]]
            distances = np.linalg.norm(surface.points(near) - points[k], axis=1)
            if distances.min(initial=np.inf) <= radii[k]:
                nodes[k] = near[distances.argmin()]
                points[k] = surface.points(nodes[k : k + 1])[0]
            else:
                points[k] = np.nan
        return Spots(points, nodes)

    def in_sight(self, starts: Spots, ends: Spots) -> Flags:
        return _in_sight(self._surface.nodes, starts.nodes, ends.nodes, self._surface.gait.radius)

    def guide(self, robots: Spots, goals: Ints, berths: Spots, charted: Spots) -> Guidance:
        surface, aims = self._surface, berths.points[goals]
        remaining = np.linalg.norm(aims - robots.points, axis=1)
        in_sight = self.in_sight(robots, berths.take(goals))
        lost = np.flatnonzero(~in_sight)
        self._chart(goals[lost], charted)
        local = robots.points[lost] - surface.origin
        ways, remaining[lost] = _follow(
            surface.nodes, self._charts.rows, local, robots.nodes[lost], goals[lost]
        )
        led = ways.any(axis=1)  # not at the route's end, which a moving goal has left
        aims[lost[led]] = robots.points[lost[led]] + ways[led]
        return Guidance(aims, remaining, in_sight)

    def place(
        self, group: Group, goals: Spots, taken: Floats, gap: float, seed: tuple[int, ...]
    ) -> tuple[Spots, str]:
        surface = self._surface
        # Every node of a zone has a route to every other.
        in_reach = np.isin(surface.zones, surface.zones[goals.nodes]) | (not len(goals.nodes))
        party = Party(
            group=group,
            remaining=np.where(in_reach, np.float32(1), np.float32(np.inf)),
            seed=seed,
            destination="its goals",
            mend=self.too_narrow,
        )
        local = taken - surface.origin
        (start,) = place_on_floor([party], self._site, surface, gap + HARD_GAP, local)
        return Spots(start.points + surface.origin, start.nodes), start.note

    def _chart(self, goals: Ints, charted: Spots) -> None:
        nodes, radius = self._surface.nodes, self._surface.gait.radius
        for goal in self._charts.stale(goals, charted):
            solve_route(nodes, charted.nodes[goal : goal + 1], radius, 0, self._charts.rows[goal])


@kernel
def _in_sight(nodes: Records, starts: Ints, ends: Ints, room: float) -> Flags:
    clear = np.empty(len(starts), np.bool_)
    for k in range(len(starts)):
        least = min(room, nodes[starts[k]]["clearance"], nodes[ends[k]]["clearance"])
        clear[k] = straight_way(nodes, as_index(starts[k]), as_index(ends[k]), least - 0.01)
    return clear


@kernel
def _follow(
    nodes: Records, charts: Records, points: Floats, at: Ints, goals: Ints
) -> tuple[Floats, Floats]:
    ways, remaining = np.zeros_like(points), np.empty(len(points))
    for k in range(len(points)):
        way = way_on(nodes, charts, goals[k], as_index(at[k]), points[k, 0], points[k, 1])
        ways[k, 0], ways[k, 1], remaining[k] = way
    return ways, remaining
