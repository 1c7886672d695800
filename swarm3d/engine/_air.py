"""The air, for one group of drones: where they fit, start and find their way."""

from collections.abc import Callable

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import InputError
from swarm3d._jit import kernel, parallel, prange
from swarm3d._vectors import get, minus, norm, put
from swarm3d.engine._filter import HARD_GAP, SOFT_GAP, Traffic
from swarm3d.engine._flying import SOFT_CLEARANCE, move_drones, steer_drones
from swarm3d.engine._medium import Charts, Guidance, Spots, distances
from swarm3d.engine._robots import Limits, Robots
from swarm3d.engine._scatter import scatter
from swarm3d.engine._site import Site
from swarm3d.engine._starts import listed_points, region_nodes
from swarm3d.scenario._groups import Group
from swarm3d.world._diagnosis import as_text
from swarm3d.world._grid import Gait
from swarm3d.world._indoors import indoor_nodes
from swarm3d.world._solids import Solids, back_off, clearances, is_clear, surface_near

_AIRWAY = np.dtype([("remaining", np.float32), ("onward", np.int32)])
_SPARE = 0.02  # m that an airway has beyond what a drone keeps, so that the next sphere is in sight
_NEARBY = 24  # spheres tried as the first of a route
_LOOK_AHEAD = 16  # spheres
_REACHED = 0.15  # m
_INDOOR_HEIGHTS = (1.0, 2.0)  # m over the floor, for a start anywhere indoors


class Air:
    on_ground = False

    def __init__(self, site: Site, limits: Limits, goals: int) -> None:
        self._site, self._solids, self._limits = site, site.solids, limits
        self._room = limits.keep + SOFT_CLEARANCE
        self._goals = goals
        self._charts: Charts | None = None
        self.too_narrow = (
            f"This drone needs openings about {2 * (self._room + _SPARE) + 0.1:.1f} m wide: move "
            "the goal, or lower `radius` or `safety.surfaces`."
        )

    def berths(self, goals: Floats, radii: Floats) -> Spots:
        return Spots(_berths(self._solids, goals, radii, self._room), np.full(len(goals), -1))

    def locate(self, points: Floats) -> Spots:
        return Spots(points, np.full(len(points), -1))

    def in_sight(self, starts: Spots, ends: Spots) -> Flags:
        return _in_sight(self._solids, starts.points, ends.points, self._room)

    def guide(self, robots: Spots, goals: Ints, berths: Spots, charted: Spots) -> Guidance:
        aims = berths.points.take(goals, axis=0)
        remaining = distances(robots.points, aims)
        in_sight = _in_sight(self._solids, robots.points, aims, self._room)
        if len(lost := np.flatnonzero(~in_sight)):
            airways = self._site.airways(self._room + _SPARE)
            if self._charts is None:
                self._charts = Charts(self._goals, len(airways.centres), _AIRWAY)

            def nearby(points: Floats) -> Ints:
                return np.asarray(airways.tree.query(points, _NEARBY)[1])

            for goal in self._charts.stale(goals[lost], charted):
                berth = charted.points[goal : goal + 1]
                ends = nearby(berth)[0]
                ends = ends[ends < len(airways.centres)]
                berth = berth.repeat(len(ends), axis=0)
                ends = ends[_in_sight(self._solids, berth, airways.centres[ends], self._room)]
                row = self._charts.rows[goal]
                row["remaining"], row["onward"] = airways.route_from(ends)
            points = robots.points[lost]
            aims[lost], remaining[lost] = _follow(
                self._solids,
                airways.centres,
                self._charts.rows,
                points,
                nearby(points),
                goals[lost],
                aims[lost],
                self._room,
            )
        return Guidance(aims, remaining, in_sight)

    def place(
        self, group: Group, goals: Spots, taken: Floats, gap: float, seed: tuple[int, ...]
    ) -> tuple[Spots, str]:
        rng = np.random.default_rng(seed)
        points, note = listed_points(group, self._site.geometry, rng), ""
        if points is None:
            points, note = self._fill(group, goals, taken, gap, self._sampler(group, rng))
        room = clearances(self._solids, points, self._room)
        for k in np.flatnonzero(room < self._limits.radius)[:1]:
            raise InputError(
                f"groups.{group.name}: the start {as_text(points[k])} touches a surface. A drone "
                f"starts in free air: put it {self._room:.2f} m clear."
            )
        return Spots(points, np.full(len(points), -1)), note

    def steer(self, robots: Robots, traffic: Traffic, members: Ints, dt: float) -> None:
        steer_drones(robots, traffic, self._solids, self._limits, members, dt)

    def move(self, robots: Robots, members: Ints, dt: float) -> None:
        move_drones(robots, self._solids, self._limits, members, dt)

    def _sampler(self, group: Group, rng: np.random.Generator) -> Callable[[int], Floats]:
        if isinstance(region := group.region, list):
            return lambda count: rng.uniform(region[0], region[1], (count, 3))
        surface = self._site.surface(Gait())
        floor = (
            indoor_nodes(surface) if region is None else region_nodes(group, self._site, surface)
        )
        if not len(floor):
            raise InputError(f"groups.{group.name}: the world has no indoors. Give a `region`.")
        low, high = ([0, 0, height] for height in _INDOOR_HEIGHTS)
        return lambda n: surface.points(rng.choice(floor, n)) + rng.uniform(low, high, (n, 3))

    def _fill(
        self, group: Group, goals: Spots, taken: Floats, gap: float, sample: Callable[[int], Floats]
    ) -> tuple[Floats, str]:
        count, key = group.count or 0, f"groups.{group.name}"
        for tries, spare in ((3, 2 * SOFT_GAP), (10, SOFT_GAP), (40, HARD_GAP)):
            points = sample(min(tries * (count + 100), 4_000_000))
            points = points[clearances(self._solids, points, self._room) >= self._room]
            routed = np.full(len(points), not len(goals.points))
            for goal in range(len(goals.points)):
                rest = Spots(points[~routed], np.zeros(0, int))
                way = self.guide(rest, np.full(len(rest.points), goal), goals, goals)
                routed[~routed] = np.isfinite(way.remaining)
            apart = gap + spare
            chosen = scatter(taken, points[routed], count, apart, apart * group.vehicle.downwash)
            if len(chosen) == count:
                note = f"Group '{group.name}': {1 - routed.mean():.0%} of the air where it could "
                note += "start has no route to a goal and was left empty."
                return points[routed][chosen], note if routed.mean() < 0.995 else ""
        if not len(points):
            cause = f"holds no air that is {self._room:.2f} m clear of surfaces"
            raise InputError(f"{key}.region: {cause}. Move it, or use a smaller robot.")
        if not routed.any():
            raise InputError(f"{key}: no start has a route to its goals. {self.too_narrow}")
        raise InputError(
            f"{key}.count: is {count}, but only {len(chosen)} fit, downwash included. "
            "Lower the count, or give a larger region."
        )


@kernel
def _berths(solids: Solids, goals: Floats, radii: Floats, room: float) -> Floats:
    berths = np.full_like(goals, np.nan)
    for k in range(len(goals)):
        goal = get(goals, k)
        berth, clearance = back_off(solids, goal, room)
        if clearance >= room and norm(minus(berth, goal)) <= radii[k]:
            put(berths, k, berth if norm(minus(berth, goal)) > 1e-5 else goal)
    return berths


@parallel
def _in_sight(solids: Solids, points: Floats, targets: Floats, room: float) -> Flags:
    clear = np.ones(len(points), np.bool_)
    for k in prange(len(points) if len(solids.corners) else 0):
        here = get(points, k)
        clear[k] = is_clear(
            solids, here, get(targets, k), 0.97 * surface_near(solids, here, room)[1]
        )
    return clear


@kernel
def _follow(
    solids: Solids,
    centres: Floats,
    charts: Records,
    points: Floats,
    nearby: Ints,
    goals: Ints,
    berths: Floats,
    room: float,
) -> tuple[Floats, Floats]:
    """For each point, the furthest sphere of its route that is in sight, and the route's length."""
    aims, remaining, lengths = berths.copy(), np.full(len(points), np.inf), np.empty(_NEARBY)
    for k in range(len(points)):
        here, chart = get(points, k), charts[goals[k]]
        radius = 0.97 * surface_near(solids, here, room)[1]
        for slot in range(_NEARBY):
            lengths[slot], sphere = np.inf, nearby[k, slot]
            if sphere < len(centres):
                lengths[slot] = chart[sphere]["remaining"] + norm(minus(get(centres, sphere), here))
        while lengths.min() < np.inf:
            slot = int(np.argmin(lengths))
            sphere = nearby[k, slot]
            if is_clear(solids, here, get(centres, sphere), radius):
                remaining[k] = lengths[slot]
                for _ in range(_LOOK_AHEAD):
                    onward = chart[sphere]["onward"]
                    reached = norm(minus(get(centres, sphere), here)) < _REACHED
                    if onward < 0 or not (
                        reached or is_clear(solids, here, get(centres, onward), radius)
                    ):
                        break
                    sphere = onward
                if (
                    chart[sphere]["onward"] >= 0
                    or norm(minus(get(centres, sphere), here)) > _REACHED
                ):
                    put(aims, k, get(centres, sphere))
                break
            lengths[slot] = np.inf
    return aims, remaining
