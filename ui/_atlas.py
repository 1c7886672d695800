"""What the engine knows of a building's floor, worked out when a view first asks for it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._progress import silent
from swarm3d.engine._frame import Stage
from swarm3d.world._geometry import Geometry
from swarm3d.world._grid import CLOSED, Gait
from swarm3d.world._overlay import overlay
from swarm3d.world._prepared import prepared_surface
from swarm3d.world._routes import ROUTE, solve_route, standing_room
from swarm3d.world._surface import Surface
from swarm3d.world._survey import survey
from swarm3d.world._ways_out import forecourts

from ._density import DensityGauge
from ._floor_patches import Patches, arrows, patches

Subject = Literal["walkable", "no_route", "routes", "density"]
Part = Literal["walkable", "no_route", "arrows"]
MOST_KEPT = 8


@dataclass(frozen=True, kw_only=True, eq=False)
class Question:
    subject: Subject
    stage: Stage
    closed: frozenset[str] = frozenset()
    dropped: Sequence[Floats] = ()

    @cached_property
    def key(self) -> Hashable:
        """All that the answer depends on, but for the building."""
        exits = tuple((name, box.tobytes()) for name, box in self.stage.exits.items())
        if self.subject in ("walkable", "density"):
            return self.subject, exits
        shut = tuple(box.tobytes() for box in self.obstacles)
        return self.subject, exits, self.closed, shut

    @property
    def obstacles(self) -> list[Floats]:
        places = self.stage.places
        return [*(box for name, box in places.items() if name in self.closed), *self.dropped]


@dataclass(frozen=True, kw_only=True, eq=False)
class Chart:
    parts: Mapping[Part, Patches]
    gauge: DensityGauge | None = None
    trouble: str = ""  # why it is empty


class Atlas:
    """Any thread may look a chart up. Making one runs kernels, and takes seconds in a stadium."""

    def __init__(self, geometry: Geometry, centre: Floats) -> None:
        self._geometry, self._centre = geometry, centre
        self._charts: dict[Hashable, Chart] = {}

    def look_up(self, question: Question) -> Chart | None:
        return self._charts.get(question.key)

    def make(self, question: Question) -> Chart:
        if (chart := self.look_up(question)) is None:
            self.keep(question, chart := self._chart(question))
        return chart

    def keep(self, question: Question, chart: Chart) -> None:
        # A gauge is used beside any overlay, so the others never push it out.
        kept = list(self._charts.items())
        gauges = [item for item in kept if item[1].gauge is not None][-1:]
        self._charts = dict([*gauges, *kept[-MOST_KEPT:], (question.key, chart)])

    @cached_property
    def _surface(self) -> Surface:
        return prepared_surface(self._geometry, Gait(), silent)

    @cached_property
    def _rooms(self) -> Ints:
        """The zones that have any room in them."""
        return np.unique(self._surface.zones[survey(self._surface).rooms])

    def _chart(self, question: Question) -> Chart:
        if not len(self._geometry.faces) or not len((surface := self._surface).nodes):
            return Chart(parts={}, trouble="There is no floor to walk on")
        ends = {name: standing_room(surface, box) for name, box in question.stage.exits.items()}
        # Roofs and desk tops can be stood on too, but are joined to no room and no exit.
        zones = np.concatenate([self._rooms, *(surface.zones[end] for end in ends.values())])
        floor = np.isin(surface.zones, np.unique(zones[zones >= 0]))
        if question.subject == "density":
            return Chart(parts={}, gauge=DensityGauge(surface, floor, self._centre))
        floor &= surface.nodes["clearance"] >= surface.gait.radius - 0.01
        if question.subject == "walkable":
            return Chart(parts={"walkable": patches(surface, floor, self._centre)})
        route, shut = _way_out(surface, question, ends)
        reached = np.isfinite(route["remaining"])
        parts: dict[Part, Patches] = {"no_route": patches(surface, floor & ~reached, self._centre)}
        if question.subject == "routes":
            parts["arrows"] = arrows(surface, floor & reached & ~shut, route, self._centre)
        return Chart(parts=parts)


def _way_out(
    surface: Surface, question: Question, ends: Mapping[str, Ints]
) -> tuple[Records, Flags]:
    """The route to the nearest open exit, as the engine solves it, and the closed nodes."""
    exits, nodes = question.stage.exits, surface.nodes
    courts = forecourts(surface, exits) if question.closed & set(exits) else {}
    barred = [court for name, court in courts.items() if name in question.closed and len(court)]
    if barred or question.obstacles:
        overlay(surface, question.obstacles, barred, [], nodes := nodes.copy())
    shut = (nodes["flags"] & CLOSED) > 0
    usable = [end for name, end in ends.items() if name not in question.closed]
    targets = np.concatenate([np.zeros(0, np.int64), *usable])
    route = np.empty(len(nodes), ROUTE)
    solve_route(nodes, targets[~shut[targets]], surface.gait.radius, 0, route)
    return route, shut
