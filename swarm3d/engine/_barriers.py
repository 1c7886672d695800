"""The boxes that are solid to robots for a time: closed doors, and obstacles that appear."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.scenario._events import Event
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Scenario, timeline

Barrier = tuple[tuple[float, ...], tuple[float, ...]]  # the low and the high corner
_HEADROOM = 0.05  # m over a rover


def as_barrier(box: Sequence[Sequence[float]]) -> Barrier:
    return tuple(box[0]), tuple(box[1])


def is_embodied(scenario: Scenario) -> bool:
    robots = any(group.kind != "pedestrian" for group in scenario.groups)
    return robots and scenario.physics.backend == "pybullet"


def barriers_at_first(scenario: Scenario) -> tuple[Barrier, ...]:
    return Barriers(scenario).solid


class Barriers:
    """What is solid as events go by."""

    def __init__(self, scenario: Scenario) -> None:
        self._doors = {door.name: as_barrier(door.box) for door in scenario.doors}
        self._shut = {door.name for door in scenario.doors if not door.open}
        if is_embodied(scenario):  # a door that closed on a rigid body would hurl it away
            self._shut |= {event.close for event in scenario.events if event.close}
        self._obstacles: list[Barrier] = []
        self.solid: tuple[Barrier, ...] = ()
        self.follow(())

    def follow(self, events: Iterable[Event]) -> bool:
        """Returns whether they change anything."""
        for event in events:
            if event.obstacle is not None:
                self._obstacles.append(as_barrier(event.obstacle))
            elif event.close is not None:
                self._shut.add(event.close)
            elif event.open is not None:
                self._shut.discard(event.open)
        doors = [box for name, box in self._doors.items() if name in self._shut]
        before, self.solid = self.solid, tuple(dict.fromkeys([*doors, *self._obstacles]))
        return self.solid != before


class Span(NamedTuple):
    """A box, and from when until when it is solid."""

    box: Barrier
    start: float
    end: float = math.inf

    @property
    def is_lasting(self) -> bool:
        return self.start == -math.inf and self.end == math.inf

    def holds(self, time: float) -> bool:
        return self.start <= time < self.end


def barrier_spans(scenario: Scenario) -> list[Span]:
    """What is solid at time zero was so before, when a drone took off."""
    doors = {door.name: as_barrier(door.box) for door in scenario.doors}
    spans: list[Span] = []
    shut: dict[str, Span] = {}
    for event in timeline(scenario):
        start = event.time or -math.inf
        if event.obstacle is not None:
            spans.append(Span(as_barrier(event.obstacle), start))
        elif event.close in doors:
            shut.setdefault(event.close, Span(doors[event.close], start))
        elif event.open in shut:
            spans.append(shut.pop(event.open)._replace(end=start))
    return [span for span in [*spans, *shut.values()] if span.start < span.end]


def gaps_to(box: Barrier, points: Floats, group: Group) -> Floats:
    """From a group's robots: zero inside, infinite if a rover gets by in height."""
    beyond = points - np.clip(points, *box)
    if group.kind == "drone":
        return np.asarray(np.linalg.norm(beyond, axis=-1))
    floor, rover = points[..., 2], group.vehicle
    in_the_way = box[1][2] > floor + rover.max_step + 1e-3
    in_the_way &= box[0][2] < floor + rover.height + _HEADROOM
    return np.where(in_the_way, np.linalg.norm(beyond[..., :2], axis=-1), np.inf)
