"""A scenario's events, and the floor and routes as they leave them."""

from collections import deque
from collections.abc import Mapping, Sequence

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d._errors import InputError
from swarm3d.engine._ways import Ways, boxes_of, floor_in
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario, shut_at_first, timeline
from swarm3d.world._overlay import overlay
from swarm3d.world._routes import floor_box
from swarm3d.world._surface import Surface
from swarm3d.world._walk import locate
from swarm3d.world._ways_out import forecourts

_UNNAMED = "\0"  # leads what an obstacle goes by, as it can no name of the user's


def check_places(scenario: Scenario, surface: Surface) -> None:
    for key, places in (("doors", scenario.doors), ("areas", scenario.areas)):
        for place in places:
            floor_in(surface, np.array(place.box), f"{key}.{place.name}.box")
    for line in scenario.lines:
        start, end = np.array(line.points)
        samples = np.linspace(start, end, min(int(np.linalg.norm(end - start) / 0.05) + 2, 100_000))
        tiles = surface.tiles, surface.tile_starts
        if locate(surface.nodes, surface.zones, *tiles, samples - surface.origin, 1.0).max() < 0:
            raise InputError(
                f"lines.{line.name}: lies off the floor, so nobody could cross it. Draw it across "
                "a way, with both ends at the floor's height."
            )


class Closures:
    """What is closed or slow as time goes on. `nodes` changes in place."""

    def __init__(
        self, scenario: Scenario, surface: Surface, forecourts: Mapping[str, Ints]
    ) -> None:
        self._due, self._surface = deque(timeline(scenario)), surface
        self.boxes = boxes_of(scenario)
        # They close with their exits, or people would use the door and walk round to another.
        self._forecourts = forecourts
        self.closed: set[str] = set()
        self._slow: dict[str, float] = {}
        touches_floor = any(self.on_floor(_place(event)) for event in self._due)
        self.nodes = surface.nodes.copy() if touches_floor else surface.nodes

    def on_floor(self, name: str) -> bool:
        """False for an exit whose closing changes only the routes."""
        return name in self.boxes or name[0] == _UNNAMED or len(self._forecourts.get(name, ())) > 0

    def catch_up(self, time: float) -> set[str]:
        """Carry out the scenario's events up to this time, and return what they name."""
        due = []
        while self._due and self._due[0].time <= time + 1e-9:
            due.append(self._due.popleft())
        return self.carry_out(due)

    def carry_out(self, events: Sequence[Event]) -> set[str]:
        for event in events:
            name = _place(event)
            if event.obstacle is not None:
                self.boxes[name] = floor_under(event.obstacle, self._surface)
            if event.slow is not None:
                self._slow[name] = event.factor or 1.0
            elif event.open is not None:
                self.closed.discard(name)
                self._slow.pop(name, None)
            else:
                self.closed.add(name)
        if any(map(self.on_floor, named := set(map(_place, events)))):
            closed = [box for name, box in self.boxes.items() if name in self.closed]
            slow = [(self.boxes[name], factor) for name, factor in self._slow.items()]
            courts = self._forecourts.items()
            barred = [nodes for name, nodes in courts if name in self.closed and len(nodes)]
            overlay(self._surface, closed, barred, slow, self.nodes)
        return named


def _place(event: Event) -> str:
    return event.action[1] or f"{_UNNAMED}{event.obstacle}"


def floor_under(obstacle: list[list[float]], surface: Surface) -> Floats:
    """The box round the floor on which an obstacle leaves no headroom. Not the floor on its top."""
    box = np.array(obstacle, float)
    tolerance = floor_box(box)[1, 2] - box[1, 2]
    box[:, 2] -= surface.gait.headroom - tolerance, tolerance + 0.005
    return box


class Timetable:
    """`nodes`, `routes` and `usable` change in place, and depend only on what is now in force."""

    def __init__(self, scenario: Scenario, ways: Ways) -> None:
        self._ways, self._closures = ways, Closures(scenario, ways.surface, ways.forecourts)
        self.nodes, self.usable = self._closures.nodes, ways.usable(())
        self.routes = ways.routes.copy() if timeline(scenario) else ways.routes
        self._at_first, self._is_news = shut_at_first(scenario), False

    def catch_up(self, time: float) -> bool:
        """Whether anything has changed since this was last asked."""
        if self._at_first:
            self.carry_out(self._at_first)
            self._at_first = []
        is_news, self._is_news = self._is_news, False
        return is_news

    def carry_out(self, events: Sequence[Event]) -> None:
        """Change the floor, and solve again the routes that this changes."""
        ways, closures = self._ways, self._closures
        # A run without such events spares the copies. If it gains one, it keeps the arrays that
        # its models hold, and the untouched copy goes to those who set out later.
        if self.routes is ways.routes:
            object.__setattr__(ways, "routes", ways.routes.copy())
            ways.forecourts.update(ways.forecourts or forecourts(ways.surface, ways.exits))
        if self.nodes is ways.surface.nodes and any(closures.on_floor(_place(e)) for e in events):
            object.__setattr__(ways.surface, "nodes", ways.surface.nodes.copy())
        named = closures.carry_out(events)
        floor_changed, self._is_news = any(map(closures.on_floor, named)), True
        self.usable[:] = ways.usable(closures.closed)
        for k, aim in enumerate(ways.aims):
            if floor_changed or named & aim.exits:
                ways.solve(k, self.nodes, closures.closed, self.routes[k])

    def is_in_closed_box(self, nodes: Ints) -> Flags:
        closures, surface = self._closures, self._ways.surface
        boxes = [box for name, box in closures.boxes.items() if name in closures.closed]
        return np.isin(nodes, np.concatenate([nodes[:0], *map(surface.nodes_in, boxes)]))
