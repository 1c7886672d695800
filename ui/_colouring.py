"""The colour of each agent under a view's colouring, and the legend that explains it."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.analysis._crowding import LEVELS, STAIR, WALKWAY
from swarm3d.engine._frame import Frame
from swarm3d.models._speed_classes import CLASS_BOUNDS, CLASS_COLOURS, CLASS_NAMES, speed_class

from . import _palette as palette
from ._scenery import Scenery
from ._view import Colouring, View

MOST_GROUPS = 8  # that a legend names
LONGEST_ROW = 36  # characters
PEOPLE_SPEEDS = tuple(np.linspace(0, palette.TOP_SPEED, len(palette.SPEED_COLOURS)).round(1))
_SPEED_TABLE = palette.speed_colours(np.linspace(0, 1, 256))

Sign = Literal[
    "title", "speeds", "dot", "square", "stripes", "arrow", "line", "dashes",
    "diamond", "ring", "halo", "grid", "none",
]  # fmt: skip


class Entry(NamedTuple):
    """A row of a legend."""

    sign: Sign
    colour: str
    text: str
    aside: str = ""  # fainter, at the right
    ticks: tuple[float, ...] = ()  # under a bar of speeds


def colourings(scenery: Scenery) -> tuple[Colouring, ...]:
    """Those that mean something here, the usual one first."""
    if scenery.cast.has_people:
        return ("speed", "density", "group", "exit", "speed_class")
    if not scenery.cast.has_robots:
        return ()
    sinks = any(goal.sink for goal in scenery.stage.goals)
    return ("group", "speed", "exit") if sinks else ("group", "speed")


def colouring_of(scenery: Scenery, view: View) -> Colouring:
    offered = colourings(scenery) or ("group",)
    return view.colouring if view.colouring in offered else offered[0]


def sink_colour(index: int) -> str:
    """They repeat, so that a stadium's neighbouring gates always differ clearly."""
    return palette.ROBOT_COLOURS[index % len(palette.ROBOT_COLOURS)]


def agent_colours(
    scenery: Scenery, view: View, frame: Frame, bound_for: Ints | None, levels: Ints | None
) -> Floats:
    """(m, 3) RGB. `levels` are Fruin's for the frame's agents; -1 or None where unknown."""
    cast, stage, colouring = scenery.cast, scenery.stage, colouring_of(scenery, view)
    unknown = np.full(len(frame.ids), -1)
    if colouring == "group":
        return _pick(list(_group_colours(scenery).values()), _group_ranks(scenery)[frame.ids])
    if colouring == "exit":
        sinks = [sink_colour(k) for k in range(len(stage.sinks))]
        return _pick(sinks, unknown if bound_for is None else bound_for)
    if cast.only_robots:
        return _by_speed(np.linalg.norm(frame.velocities, axis=1), palette.ROBOT_SPEEDS)
    if colouring == "density":
        colours = _pick(palette.DENSITY_COLOURS, unknown if levels is None else levels)
    elif colouring == "speed_class":
        colours = _pick(CLASS_COLOURS, speed_class(stage.people["speed"][frame.ids]))
    else:
        # Over the ground, as walking speeds are given: a stair's treads would flicker.
        x, y = frame.velocities[:, 0], frame.velocities[:, 1]
        colours = _by_speed(np.sqrt(x * x + y * y), PEOPLE_SPEEDS)
    robots = np.flatnonzero(~cast.walking[frame.ids])
    colours[robots] = cast.colours[frame.ids[robots]]
    return colours


def colour_key(scenery: Scenery, view: View) -> list[Entry]:
    cast, colouring = scenery.cast, colouring_of(scenery, view)
    if not (cast.has_people or cast.has_robots):
        return []
    if colouring == "group":
        return _listed([Entry("dot", c, name) for name, c in _group_colours(scenery).items()])
    if colouring == "exit":
        return _sink_key(scenery)
    if cast.only_robots:
        return [Entry("speeds", "", "Speed, m/s", ticks=palette.ROBOT_SPEEDS)]
    robots = _listed([Entry("dot", group.colour, group.name) for group in cast.robot_groups])
    if colouring == "density":
        return [*density_key(), *robots]
    if colouring == "speed_class":
        low, high = (f"{bound:.2f}" for bound in CLASS_BOUNDS)
        ranges = (f"under {low}", f"{low} to {high}", f"over {high}")
        return [
            Entry("dot", colour, f"{name.capitalize()}: {speeds} m/s")
            for name, colour, speeds in zip(CLASS_NAMES, CLASS_COLOURS, ranges, strict=True)
        ] + robots
    return [Entry("speeds", "", "Walking speed, m/s", ticks=PEOPLE_SPEEDS), *robots]


def density_key() -> list[Entry]:
    level, stair = ([*(f"to {b}" for b in each), f"over {each[-1]}"] for each in (WALKWAY, STAIR))
    rows = zip(LEVELS, palette.DENSITY_COLOURS, level, stair, strict=True)
    return [
        Entry("title", "", "Persons/m²", "on stairs"),
        *(Entry("square", colour, f"{name}: {a}", b) for name, colour, a, b in rows),
    ]


def _sink_key(scenery: Scenery) -> list[Entry]:
    stage, named = scenery.stage, dict[str, list[str]]()
    for k, name in enumerate(stage.sinks):
        if k >= len(stage.exits) or scenery.cast.has_people:
            named.setdefault(sink_colour(k), []).append(name)
    rows = [
        Entry("dot", colour, names[0], f"and {len(names) - 1} more" * (len(names) > 1))
        for colour, names in named.items()
    ]
    return [
        Entry("title", "", "Bound for"),
        *rows,
        Entry("dot", palette.UNKNOWN, "None, or unknown"),
    ]


def _group_ranks(scenery: Scenery) -> Ints:
    """(n,) by id: the group's place among those that have anyone."""
    group_of = scenery.stage.group_of
    return np.asarray((np.cumsum(np.bincount(group_of) > 0) - 1)[group_of])


def _group_colours(scenery: Scenery) -> dict[str, str]:
    names, present = scenery.stage.group_names, np.flatnonzero(np.bincount(scenery.stage.group_of))
    return {names[k]: palette.group_colour(i, among_people=False) for i, k in enumerate(present)}


def _listed(rows: list[Entry]) -> list[Entry]:
    more = len(rows) - MOST_GROUPS
    return rows[:MOST_GROUPS] + [Entry("none", "", f"and {more} more")] * (more > 0)


def _pick(colours: Sequence[str], indices: Ints) -> Floats:
    table = np.array([palette.rgb(colour) for colour in (*colours, palette.UNKNOWN)])
    return table.take(indices, axis=0)


def _by_speed(speeds: Floats, stops: Sequence[float]) -> Floats:
    places = np.interp(speeds, stops, np.linspace(0, len(_SPEED_TABLE) - 1, len(stops)))
    return _SPEED_TABLE.take((places + 0.5).astype(int), axis=0, mode="clip")
