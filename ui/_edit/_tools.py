"""What each tool makes from a click, or from a drag between two points of the floor."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from swarm3d._arrays import Floats

from ._shapes import tidy

Table = dict[str, Any]
UNDERFOOT = 0.1  # m by which a box reaches below the floor, to take it in for certain
UNDER_SEATS = 0.35  # m; furniture is no floor to start on
LEAST_DRAWN = 0.3  # m along a side of a dragged rectangle
M2_PER_PERSON = 4.0
M2_PER_ROBOT = 2.0
MOST_AT_FIRST = {"pedestrian": 2000, "drone": 20, "ground_robot": 20}


@dataclass(frozen=True, kw_only=True)
class Tool:
    title: str
    section: str
    stem: str  # of the names that it gives; empty where entries have none
    icon: str
    hint: str
    make: Callable[[Floats, Floats | None], Table | None]  # the second point is None for a click
    stays: bool = False  # in hand after use


def _box(start: Floats, end: Floats | None, side: float, heights: tuple[float, float]) -> Any:
    corners = start + np.array([[-side], [side]]) / 2 if end is None else np.array([start, end])
    low, high = np.sort(corners, axis=0)
    thin = np.maximum(LEAST_DRAWN - (high - low), 0) / 2
    low, high = low - thin, high + thin
    low[2], high[2] = start[2] + np.array(heights)
    return tidy([low, high])


def _boxed(side: float, low: float, high: float) -> Callable[[Floats, Floats | None], Table]:
    return lambda start, end: {"box": _box(start, end, side, (low, high))}


def _group(
    kind: str, side: float, heights: tuple[float, float], room: float
) -> Callable[[Floats, Floats | None], Table]:
    def make(start: Floats, end: Floats | None) -> Table:
        region = _box(start, end, side, heights)
        area = float(np.prod(np.ptp(region, axis=0)[:2]))
        count = min(max(round(area / room), 1), MOST_AT_FIRST[kind])
        return {"kind": kind, "count": count, "region": region}

    return make


def _goal(start: Floats, end: Floats | None) -> Table:
    radius = 0.5 if end is None else max(float(np.linalg.norm(end - start)), LEAST_DRAWN)
    return {"position": tidy(start), "radius": tidy(radius)}


def _fence(start: Floats, end: Floats | None) -> Table | None:
    if end is None or np.linalg.norm(end - start) < LEAST_DRAWN / 2:
        return None
    return {"points": tidy([start, end])}


TOOLS = {
    "exit": Tool(
        title="Exit",
        section="exits",
        stem="exit",
        icon="mdi6.exit-run",
        hint="Click or drag on the floor where people are safe, about 2 m beyond a door.",
        make=_boxed(2.0, -UNDERFOOT, 2.1),
    ),
    "people": Tool(
        title="People",
        section="groups",
        stem="people",
        icon="mdi6.account-multiple",
        hint="Drag over the floor on which they start.",
        make=_group("pedestrian", 6.0, (-UNDERFOOT, UNDER_SEATS), M2_PER_PERSON),
    ),
    "drones": Tool(
        title="Drones",
        section="groups",
        stem="drones",
        icon="mdi6.quadcopter",
        hint="Click or drag on the floor over which they start.",
        make=_group("drone", 2.5, (0.9, 1.5), M2_PER_ROBOT),
    ),
    "rovers": Tool(
        title="Rovers",
        section="groups",
        stem="rovers",
        icon="mdi6.robot-mower",
        hint="Click or drag on the floor on which they start.",
        make=_group("ground_robot", 2.5, (-UNDERFOOT, 0.5), M2_PER_ROBOT),
    ),
    "goal": Tool(
        title="Goal",
        section="goals",
        stem="goal",
        icon="mdi6.flag-checkered",
        hint="Click where the robots are to go.",
        make=_goal,
    ),
    "obstacle": Tool(
        title="Obstacle",
        section="obstacles",
        stem="",
        icon="mdi6.cube-outline",
        hint="Click or drag on the floor. In a run under way, it appears at that moment.",
        make=_boxed(1.0, 0.0, 2.0),
    ),
    "wall": Tool(
        title="Wall",
        section="walls",
        stem="",
        icon="mdi6.wall",
        hint="Drag from one end to the other, as often as you like. Leave gaps for doors.",
        make=_fence,
        stays=True,
    ),
    "line": Tool(
        title="Line",
        section="lines",
        stem="line",
        icon="mdi6.ruler",
        hint="Drag across a way. Findings and the report then give the flow through it.",
        make=_fence,
    ),
    "door": Tool(
        title="Door",
        section="doors",
        stem="door",
        icon="mdi6.door",
        hint="Drag across a whole opening, to be able to close it.",
        make=_boxed(1.5, -UNDERFOOT, 2.1),
    ),
    "area": Tool(
        title="Area",
        section="areas",
        stem="area",
        icon="mdi6.vector-square",
        hint="Drag over a floor, to measure the density there, or to close or slow it.",
        make=_boxed(4.0, -UNDERFOOT, 1.0),
    ),
}
