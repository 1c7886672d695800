"""One walker's move over the surface, and what they find where they arrive."""

from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, routine
from swarm3d.models._walkers import show_body, speed_in_plan, unit
from swarm3d.world._clearance import is_roomy
from swarm3d.world._grid import BYTE_SCALE, CELL, STEPPED, centre
from swarm3d.world._walk import floor_height, keep_off_walls, nearest_wall, slide, way_on

NEAR_EXIT = 1.0  # m along the route within which the exits' boxes are tested
_SHARPEST = 1.3  # radians off the route


class Ground(NamedTuple):
    nodes: Records
    routes: Records
    boxes: Floats  # (exits, 2, 3)
    usable: Flags  # (routes, exits)


@inlined
def _arrive(walkers: Records, i: int, node: int, x: float, y: float, rate: float) -> None:
    me = walkers[i]
    dx, dy = np.float32(x - me["x"]), np.float32(y - me["y"])
    me["vx"], me["vy"] = me["vx"] + dx * np.float32(rate), me["vy"] + dy * np.float32(rate)
    me["drift_x"], me["drift_y"] = me["drift_x"] + dx, me["drift_y"] + dy
    me["node"], me["x"], me["y"] = node, x, y


@routine
def move(walkers: Records, nodes: Records, i: int, dx: float, dy: float, rate: float) -> None:
    """Go by so much, as far as walls allow, and add it to the velocity. `rate` is 1 / dt."""
    me = walkers[i]
    for attempt in range(3):  # a wheelchair that meets a step goes along one axis, or the other
        to_x, to_y = me["x"] + dx * (attempt != 1), me["y"] + dy * (attempt != 2)
        node, x, y = slide(nodes, as_index(me["node"]), me["x"], me["y"], to_x, to_y)
        node, x, y = keep_off_walls(nodes, node, x, y, me["radius"])
        if not (me["wheeled"] and nodes[node]["flags"] & STEPPED):
            _arrive(walkers, i, node, x, y, rate)
            return


@inlined
def move_to(
    walkers: Records, nodes: Records, i: int, node: int, dx: float, dy: float, rate: float
) -> None:
    """As `move`, given the node that `free_step` found."""
    me = walkers[i]
    if node < 0 or me["wheeled"]:
        move(walkers, nodes, as_index(i), dx, dy, rate)
    else:
        node, x, y = keep_off_walls(nodes, node, me["x"] + dx, me["y"] + dy, me["radius"])
        _arrive(walkers, i, node, x, y, rate)


@inlined
def _turned(x: float, y: float, angle: float) -> tuple[float, float]:
    """To the right. The series are within 2e-6 up to the sharpest turn, and far quicker."""
    a = angle * angle
    cos = 1 - a / 2 + a * a * (1 / 24 - a * (1 / 720) + a * a * (1 / 40320 - a * (1 / 3628800)))
    sin = angle * (1 - a * (1 / 6) + a * a * (1 / 120 - a * (1 / 5040) + a * a * (1 / 362880)))
    return cos * x + sin * y, cos * y - sin * x


@routine
def _way_beside_wall(
    walkers: Records, nodes: Records, routes: Records, i: int
) -> tuple[float, float, float]:
    """Here the route points straight off the wall, and a push could then turn a walker back."""
    me = walkers[i]
    index = as_index(me["node"])
    off_x, off_y = unit(1.0 * nodes[index]["away_x"], 1.0 * nodes[index]["away_y"])
    x, y = me["x"] + CELL * off_x, me["y"] + CELL * off_y
    clear, x, y = slide(nodes, index, me["x"], me["y"], x, y)
    return way_on(nodes, routes, as_index(me["route"]), clear, x, y)


@inlined
def read_floor(walkers: Records, nodes: Records, routes: Records, i: int) -> None:
    """The height, the nearest wall and the route, where a walker stands."""
    me = walkers[i]
    index, x, y, route = as_index(me["node"]), me["x"], me["y"], as_index(me["route"])
    # Nothing is written until both have been read, so that they can share their nodes.
    wall = nearest_wall(nodes, index, x, y)
    way_x, way_y, remaining = way_on(nodes, routes, max(route, 0), index, x, y)
    me["z"], me["remaining"] = floor_height(nodes, index, x, y), remaining
    me["wall"], me["away_x"], me["away_y"] = wall
    me["way_x"], me["way_y"] = way_x, way_y


@inlined
def take_way(walkers: Records, nodes: Records, routes: Records, i: int) -> None:
    """After `read_floor`: turn off the route as far as is wanted, and find the pace that way."""
    me = walkers[i]
    node, way_x, way_y = nodes[np.uint32(me["node"])], 1.0 * me["way_x"], 1.0 * me["way_y"]
    if me["route"] < 0:
        # Ahead of everyone, so that those who are trapped are not swept along.
        me["way_x"] = me["way_y"] = me["pace"] = me["vz"] = me["remaining"] = 0.0
        return
    if not is_roomy(node["clearance"], me["radius"]):
        on_x, on_y, remaining = _way_beside_wall(walkers, nodes, routes, as_index(i))
        if remaining < me["remaining"] and (on_x != 0 or on_y != 0):
            way_x, way_y = on_x, on_y
    turn = min(max(me["swerve"] + me["lean"], -_SHARPEST), _SHARPEST)
    me["way_x"], me["way_y"] = way_x, way_y = _turned(way_x, way_y, turn)
    if (node["grade_x"] | node["grade_y"] | node["drag"]) == 0:
        me["climb"], me["pace"], me["vz"] = 0.0, me["hold"] * me["speed"], 0.0
        return
    grade_x, grade_y = node["grade_x"] * (1 / BYTE_SCALE), node["grade_y"] * (1 / BYTE_SCALE)
    climb = grade_x * way_x + grade_y * way_y
    me["climb"], me["pace"] = climb, me["hold"] * speed_in_plan(walkers, i, climb, node["drag"])
    me["vz"] = grade_x * me["vx"] + grade_y * me["vy"]


@routine
def _sense(walkers: Records, nodes: Records, routes: Records, i: int) -> None:
    read_floor(walkers, nodes, routes, i)
    take_way(walkers, nodes, routes, i)


@kernel
def take_places(walkers: Records, nodes: Records, routes: Records) -> None:
    """Stand everyone clear of the walls."""
    for i in range(len(walkers)):
        me = walkers[i]
        x, y = centre(nodes[me["node"]]["column"]), centre(nodes[me["node"]]["row"])
        dx, dy, me["x"], me["y"] = me["x"] - x, me["y"] - y, x, y
        move(walkers, nodes, i, dx, dy, 1.0)
        me["vx"], me["vy"] = 0.0, 0.0
        _sense(walkers, nodes, routes, i)


@kernel
def look_about(
    walkers: Records, bodies: Records, nodes: Records, routes: Records, slots: Ints
) -> None:
    """After their routes have changed. Whoever has not yet moved faces their way."""
    for i in slots:
        me = walkers[i]
        if me["exit"] < 0:
            _sense(walkers, nodes, routes, i)
            show_body(walkers, bodies, i)
            if me["facing_x"] == 0 and me["facing_y"] == 0:
                me["facing_x"], me["facing_y"] = me["way_x"], me["way_y"]


@routine
def _exit_reached(walkers: Records, i: int, boxes: Floats, usable: Flags, slack: float) -> int:
    me = walkers[i]
    for way_out in range(len(boxes)):
        if (
            usable[me["route"], way_out]
            and boxes[way_out, 0, 0] - slack <= me["x"] <= boxes[way_out, 1, 0] + slack
            and boxes[way_out, 0, 1] - slack <= me["y"] <= boxes[way_out, 1, 1] + slack
            and boxes[way_out, 0, 2] - 2 * slack <= me["z"] <= boxes[way_out, 1, 2] + 2 * slack
        ):
            return way_out
    return -1


@inlined
def note_exit(walkers: Records, ground: Ground, i: int) -> None:
    me = walkers[i]
    me["exit"] = -1
    if me["remaining"] < NEAR_EXIT and me["route"] >= 0:
        # A route ends at cells whose centres are in a box, up to half a cell short of it.
        ended = ground.routes[me["route"], me["node"]]["remaining"] == 0
        me["exit"] = _exit_reached(
            walkers, as_index(i), ground.boxes, ground.usable, 0.501 * CELL * ended
        )
