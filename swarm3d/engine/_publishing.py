"""Entering walkers in the state by id, and taking away those who leave."""

import math

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import kernel
from swarm3d.models._walkers import GONE, show_body

_QUEUE, _QUEUE_WITHIN = 5, 1.2  # people, and m from one who leaves


@kernel
def enter(
    walkers: Records, origin: Floats, positions: Floats, velocities: Floats, orientations: Floats
) -> None:
    for me in walkers:
        if me["x"] != GONE:
            at, velocity, turn = positions[me["id"]], velocities[me["id"]], orientations[me["id"]]
            at[0], at[1], at[2] = me["x"] + origin[0], me["y"] + origin[1], me["z"] + origin[2]
            velocity[0], velocity[1], velocity[2] = me["vx"], me["vy"], me["vz"]
            # Half the yaw lies midway between the facing and +X.
            x, y = 1.0 * me["facing_x"], 1.0 * me["facing_y"]
            length = math.sqrt(x * x + y * y)
            sin, cos = (y, length + x) if x >= 0 else (math.copysign(length - x, y), abs(y))
            scale = 1 / math.sqrt(sin * sin + cos * cos)
            turn[2], turn[3] = (0.0, 1.0) if length == 0 else (sin * scale, cos * scale)


@kernel
def see_off(
    walkers: Records, bodies: Records, neighbours: Ints, counts: Ints, slots: Ints, queued_at: Ints
) -> None:
    """Put them out of everyone's way, and count by exit those who left straight from a queue."""
    for i in slots:
        me, company = walkers[i], 0
        for j in neighbours[i, : counts[i]]:
            dx, dy = walkers[j]["x"] - me["x"], walkers[j]["y"] - me["y"]
            company += dx * dx + dy * dy < _QUEUE_WITHIN**2
        queued_at[me["exit"]] += company >= _QUEUE
    for i in slots:
        walkers[i]["x"] = GONE
        show_body(walkers, bodies, i)
