"""What a walking model sees, and what it must give back."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._jit import as_index, inlined
from swarm3d._simd import WIDTH
from swarm3d.world._surface import Surface
from swarm3d.world._walk import in_sight

# Grid coordinates.
WALKER = np.dtype(
    [
        ("x", np.float64),
        ("y", np.float64),
        ("z", np.float32),
        ("remaining", np.float32),  # along the route
        ("wall", np.float32),  # distance to the nearest
        ("route", np.int16),  # or WAITING or TRAPPED, with no way and no pace
        ("model", np.int16),
        ("radius", np.float32),
        ("node", np.int32),
        ("way_x", np.float32),  # the route's direction, turned by `swerve`
        ("way_y", np.float32),
        ("away_x", np.float32),  # from the nearest wall
        ("away_y", np.float32),
        ("intent_x", np.float32),  # the velocity that the model proposes
        ("intent_y", np.float32),
        ("pace", np.float32),  # the free speed here, which is lower on a stair
        ("climb", np.float32),  # the floor's rise over run along the way
        ("speed", np.float32),  # free, on the level
        ("speed_up", np.float32),  # along a stair's slope
        ("speed_down", np.float32),
        ("hold", np.float32),  # share of the pace: under 1 while the family is behind
        ("vx", np.float32),  # as moved in the last step, contacts included
        ("vy", np.float32),
        ("vz", np.float32),
        ("facing_x", np.float32),
        ("facing_y", np.float32),
        ("oncoming", np.float32),  # pushes to the right: from people coming this way,
        ("passing", np.float32),  # and to get past the one ahead
        ("drift_x", np.float32),  # since the neighbours were listed
        ("drift_y", np.float32),
        ("swerve", np.float32),  # radians to the right of the route, to get round a crush
        ("lean", np.float32),  # and to keep beside the family
        ("claim", np.float32),  # m taken off `remaining`, to keep the family's turn in a queue
        ("id", np.int32),
        ("exit", np.int32),  # -1 while inside
        ("wheeled", np.bool_),
    ],
    align=True,
)
# What neighbours read of each other, so small that a crowd's fit in the processor's cache.
BODY = np.dtype(
    [
        ("x", np.int32),  # in ticks: float32 would be coarser far from the origin than near it
        ("y", np.int32),
        ("radius", np.float32),
        ("way_x", np.float32),
        ("way_y", np.float32),
        ("remaining", np.float32),
        ("route", np.float32),
        ("free_pace", np.float32),  # `pace` if they keep nearly that up, and otherwise infinite
    ]
)
TICK = 2.0**-16  # m
GONE = 30_000.0  # the x of someone who has left, until the neighbours are listed again
CHUNK = 128  # walkers in one piece of parallel work
_BAND = 16  # chunks
UNHINDERED = 0.85  # of the free speed
_RAMP_GRADE, STAIR_GRADE = 0.05, 0.5  # from the level speed to the stair's, linearly
WAITING, TRAPPED = -1, -2
OTHER_STOREY = 1.4  # m of height that put two people out of each other's way


class CrowdScene(NamedTuple):
    """Walker i's neighbours are `neighbours[i, : counts[i]]`, and may be beyond a wall.

    The first `seen[i]` were in sight a fraction of a second ago. That is -1 for whoever has not
    looked, since they stand still. These three have spare rows, up to a whole number of packs.
    """

    walkers: Records  # WALKER
    bodies: Records  # BODY
    neighbours: Ints
    counts: Ints
    seen: Ints
    nodes: Records
    route_count: int
    revision: int  # goes up when an event changes the nodes or the routes


class Setting(NamedTuple):
    """What a model is made with. Events change `nodes` and `routes` in place."""

    people: Records  # PERSON, by id; its length is that of any array kept by id
    seed: int
    surface: Surface
    nodes: Records
    routes: Records  # (r, nodes) ROUTE
    time: Callable[[], float]  # at the start of the step
    surveys: dict[Any, Any]  # of the floor, which take long and are kept over a reset


class WalkingModel(Protocol):
    def reach(self, fastest: float) -> float:
        """How far its walkers look for neighbours, m, given the greatest free speed.

        Between listings, only pairs within 0.7 m are sure to be there.
        """

    def propose(self, scene: CrowdScene, tag: int, dt: float) -> None:
        """Set `intent_x` and `intent_y` of each walker whose `model` is the tag.

        The engine moves it by that velocity along the floor, and keeps its `radius` off walls.
        """


@inlined
def sees(walkers: Records, nodes: Records, i: int, j: int, distance: float) -> bool:
    """Whether two walkers share a floor with no wall between them."""
    if abs(walkers[i]["z"] - walkers[j]["z"]) > OTHER_STOREY:
        return False
    if distance <= walkers[i]["wall"] + walkers[j]["wall"]:
        return True
    return in_sight(nodes, as_index(walkers[i]["node"]), as_index(walkers[j]["node"]))


@inlined
def show_body(walkers: Records, bodies: Records, i: int) -> None:
    """Let neighbours see what has changed in a walker."""
    me, body = walkers[i], bodies[i]
    body["x"], body["y"] = np.int32(me["x"] / TICK), np.int32(me["y"] / TICK)
    body["radius"], body["way_x"], body["way_y"] = me["radius"], me["way_x"], me["way_y"]
    body["remaining"], body["route"] = me["remaining"], me["route"]
    free = me["vx"] * me["vx"] + me["vy"] * me["vy"] > (np.float32(UNHINDERED) * me["pace"]) ** 2
    body["free_pace"] = me["pace"] if free else np.float32(np.inf)


@inlined
def longest(counts: Ints, first: int) -> int:
    """Of a pack's lists."""
    length = 0
    for place in range(WIDTH):
        length = max(length, counts[np.uint64(first + place)])
    return length


@inlined
def chunks(count: int) -> int:
    return (count + CHUNK - 1) // CHUNK


@inlined
def chunk_range(chunk: int, count: int) -> tuple[int, int]:
    """Threads take chunks in runs, and one deck may stand while another walks. So the first half
    of the chunks are every other band of the crowd, and the second half the bands between.
    """
    band, bands = as_index(chunk) // _BAND, count // (_BAND * CHUNK)
    if band < bands:
        half = (bands + 1) // 2
        band = 2 * band if band < half else 2 * (band - half) + 1
    first = (band * _BAND + as_index(chunk) % _BAND) * CHUNK
    return first, min(first + CHUNK, count)


@inlined
def speed_in_plan(walkers: Records, i: int, climb: float, drag: int) -> float:
    """The free speed on this grade, and with a node's `drag`."""
    me = walkers[i]
    steepness = min(max((abs(climb) - _RAMP_GRADE) * (1 / (STAIR_GRADE - _RAMP_GRADE)), 0.0), 1.0)
    on_stairs = me["speed_up"] if climb > 0 else me["speed_down"]
    along = me["speed"] + steepness * (on_stairs - me["speed"])
    return float(along / math.sqrt(1 + climb * climb) * (1 - drag * 0.01))


@inlined
def unit(x: float, y: float) -> tuple[float, float]:
    """Zero stays zero."""
    scale = 1 / (math.sqrt(x * x + y * y) + 1e-12)
    return x * scale, y * scale
