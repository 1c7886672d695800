"""Which route fields a crowd needs, and solving them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import InputError, suggest
from swarm3d._progress import Progress
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Scenario, timeline
from swarm3d.world._diagnosis import as_text
from swarm3d.world._grid import CLOSED, STEPPED
from swarm3d.world._routes import ROUTE, floor_box, solve_route, standing_room
from swarm3d.world._surface import Surface
from swarm3d.world._ways_out import forecourts

WHEELCHAIR_RADIUS = 0.35  # m
_ROUND_A_POINT = np.array([[-1.0, -1.0, -0.5], [1.0, 1.0, 0.5]])  # m: a waypoint's box
_AVOIDED = 99  # a drag that makes a metre count as a hundred
_MOST_BYTES = 6e9
_MOST_ROUTES = 10_000


class Aim(NamedTuple):
    """Where a route ends: at any of these exits, or else at a waypoint's box."""

    wheeled: bool
    exits: frozenset[str] = frozenset()
    waypoint: tuple[float, ...] = ()


class Itinerary(NamedTuple):
    """A group's routes, by index."""

    rule: str
    legs: list[int]  # to its waypoints
    choices: list[int]  # one for all its exits, or one each where people must pick
    fallback: list[int]  # for those whose assigned exit is cut off


@dataclass(frozen=True, kw_only=True, eq=False)
class Ways:
    """The routes as they are while nothing is closed."""

    aims: list[Aim]
    itineraries: Mapping[int, Itinerary]  # by the group's index
    exits: Mapping[str, Floats]
    forecourts: dict[str, Ints]  # where any exit is shut, or is not everyone's
    surface: Surface
    routes: Records  # (aims, nodes) ROUTE

    @property
    def boxes(self) -> Floats:
        """(exits, 2, 3) in grid coordinates."""
        return np.array([floor_box(box) - self.surface.origin for box in self.exits.values()])

    def usable(self, closed: Collection[str]) -> Flags:
        """(aims, exits): which exits take whoever follows each route."""
        return np.array(
            [[name in aim.exits and name not in closed for name in self.exits] for aim in self.aims]
        )

    def solve(self, index: int, nodes: Records, closed: Collection[str], route: Records) -> None:
        aim = self.aims[index]
        radius, shunned = _body(aim.wheeled, self.surface)
        boxes = [
            box for name, box in self.exits.items() if name in aim.exits and name not in closed
        ]
        boxes += [np.reshape(aim.waypoint, (2, 3))] if aim.waypoint else []
        ends = np.concatenate(
            [np.zeros(0, np.int64), *(standing_room(self.surface, box, radius) for box in boxes)]
        )
        ends = ends[(nodes["flags"][ends] & (CLOSED | shunned)) == 0]
        # Another exit's door is taken, to walk round outside, only where there is no other way.
        others = [court for name, court in self.forecourts.items() if name not in aim.exits]
        avoided = np.concatenate([ends[:0], *others]) if aim.exits else ends[:0]
        drags, nodes["drag"][avoided] = nodes["drag"][avoided], _AVOIDED
        try:
            solve_route(nodes, ends, radius, shunned, route)
        finally:
            nodes["drag"][avoided] = drags

    def remaining(self, group: int) -> Floats:
        """(nodes,) to the group's exits; infinite where one cannot do all that is asked of it."""
        rule, legs, choices, _ = self.itineraries[group]
        fields = self.routes["remaining"]
        remaining: Floats = fields[choices[0]]
        for other in choices[1:]:
            remaining = np.minimum(remaining, fields[other])
        for needed in legs + choices * (rule == "assigned"):
            remaining = np.where(np.isinf(fields[needed]), np.inf, remaining)
        return remaining


def _body(wheeled: bool, surface: Surface) -> tuple[float, int]:
    return (WHEELCHAIR_RADIUS, STEPPED) if wheeled else (surface.gait.radius, 0)


def find_ways(
    scenario: Scenario, exits: Mapping[str, Floats], surface: Surface, progress: Progress
) -> Ways:
    aims: dict[Aim, int] = {}

    def indices(wanted: list[Aim]) -> list[int]:
        return [aims.setdefault(aim, len(aims)) for aim in wanted]

    for name, box in exits.items():
        floor_in(surface, box, f"exits.{name}.box")
    changes = bool(timeline(scenario))
    refuges = {way.name for way in scenario.exits if way.refuge}
    itineraries, for_all = {}, [name for name in exits if name not in refuges]
    for k, group in enumerate(scenario.groups):
        if group.kind == "pedestrian":
            known, rule, wheeled = (
                _exits_for(group, exits, for_all),
                group.route or "nearest",
                group.wheeled,
            )
            # A family picks one exit, or it could part where two are equally near.
            picks = rule != "nearest" or group.family_size is not None
            sets = [frozenset([name]) for name in known] if picks else [frozenset(known)]
            itineraries[k] = Itinerary(
                rule,
                indices(_waypoints(group, scenario, surface)),
                indices([Aim(wheeled, names) for names in sets]),
                indices([Aim(wheeled, frozenset([*for_all, *known]))] * (rule == "assigned")),
            )
    size = len(aims) * len(surface.nodes) * ROUTE.itemsize
    if size > _MOST_BYTES or len(aims) > _MOST_ROUTES:
        raise InputError(
            f"groups: their {len(aims):,} routes would take {size / 1e9:.1f} GB. Give groups with "
            "families, or with a `route` other than nearest, fewer `exits`."
        )
    routes = np.empty((len(aims), len(surface.nodes)), ROUTE)
    partial = changes or any(0 < len(aim.exits) < len(exits) for aim in aims)
    ways = Ways(
        forecourts=forecourts(surface, exits) if partial else {},
        aims=list(aims),
        itineraries=itineraries,
        exits=exits,
        surface=surface,
        routes=routes,
    )
    for k, route in enumerate(routes):
        progress("Finding the routes", k / len(routes))
        ways.solve(k, surface.nodes, (), route)
    return ways


def _exits_for(group: Group, exits: Mapping[str, Floats], for_all: list[str]) -> list[str]:
    for name in group.exits or []:
        if name not in exits:
            mend = suggest(name, exits)
            raise InputError(f"groups.{group.name}.exits: there is no exit '{name}'. {mend}")
    if not (known := group.exits or for_all):
        raise InputError(
            f"groups.{group.name}.exits: every exit is a refuge. List one, or add one."
        )
    return list(known)


def _waypoints(group: Group, scenario: Scenario, surface: Surface) -> list[Aim]:
    named = boxes_of(scenario)
    aims = []
    for k, waypoint in enumerate(group.waypoints or []):
        box = named[waypoint] if isinstance(waypoint, str) else waypoint + _ROUND_A_POINT
        floor_in(surface, box, f"groups.{group.name}.waypoints.{k}")
        aims.append(Aim(group.wheeled, waypoint=tuple(box.ravel().tolist())))
    return aims


def floor_in(surface: Surface, box: Floats, key: str) -> Ints:
    """The standing room in a box that a scenario gives, which must have some."""
    if len(nodes := standing_room(surface, box)):
        return nodes
    mend = "The world has no floor: add one with `ground`, or check its `units` and `up`."
    points = surface.points(np.flatnonzero(surface.nodes["clearance"] >= surface.gait.radius))
    if len(points):
        nearest = points[np.argmin(np.linalg.norm(points - np.clip(points, *box), axis=1))]
        mend = f"The nearest is at {as_text(nearest)}: move it there, or add a floor with `ground`."
    raise InputError(f"{key}: touches no floor that a person can stand on. {mend}")


def boxes_of(scenario: Scenario) -> dict[str, Floats]:
    """Of the doors and areas."""
    return {
        place.name: np.array(place.box, float)
        for places in (scenario.doors, scenario.areas)
        for place in places
    }
