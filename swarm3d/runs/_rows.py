"""A frame as the rows that are stored, and the frames between two others."""

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import kernel
from swarm3d.engine._frame import Frame

# Positions are relative to the run's origin, since float32 cannot hold survey coordinates.
ROW = np.dtype(
    [
        ("id", "<i4"),
        ("position", "<f4", 3),
        ("velocity", "<f4", 3),
        ("orientation", "<f4", 4),
        ("colliding", "u1"),
    ]
)


def pack(frame: Frame, origin: Floats) -> Records:
    rows = np.empty(len(frame.ids), ROW)
    motion = frame.positions, frame.velocities, frame.orientations
    _fill(rows, frame.ids, *motion, frame.colliding, origin)
    return rows


@kernel
def _fill(
    rows: Records,
    ids: Ints,
    positions: Floats,
    velocities: Floats,
    orientations: Floats,
    colliding: Flags,
    origin: Floats,
) -> None:
    for k in range(len(rows)):
        row = rows[k]
        row["id"], row["colliding"] = ids[k], colliding[k]
        for axis in range(3):
            row["position"][axis] = positions[k, axis] - origin[axis]
            row["velocity"][axis] = velocities[k, axis]
        for axis in range(4):
            row["orientation"][axis] = orientations[k, axis]


def unpack(time: float, rows: Records, origin: Floats, goals: Floats) -> Frame:
    return Frame(
        time=time,
        ids=rows["id"].astype(np.int64),
        positions=rows["position"] + origin,
        velocities=rows["velocity"].astype(float),
        orientations=rows["orientation"].astype(float),
        colliding=rows["colliding"].astype(bool),
        goals=goals,
    )


def between(before: Frame, after: Frame, time: float) -> Frame:
    """The agents that are in both frames, at a time between them."""
    ids, early, late = np.intersect1d(before.ids, after.ids, True, return_indices=True)
    share = (time - before.time) / (after.time - before.time)

    def blend(start: Floats, end: Floats) -> Floats:
        return np.asarray(start + share * (end - start))

    start, end = before.orientations[early], after.orientations[late]
    turned = blend(start, np.where((start * end).sum(axis=1, keepdims=True) < 0, -end, end))
    return Frame(
        time=time,
        ids=ids,
        positions=blend(before.positions[early], after.positions[late]),
        velocities=blend(before.velocities[early], after.velocities[late]),
        orientations=turned / np.linalg.norm(turned, axis=1, keepdims=True),
        colliding=before.colliding[early] | after.colliding[late],
        goals=blend(before.goals, after.goals),
    )
