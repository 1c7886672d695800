"""A frame as the rows that are stored, and the frames between two others."""

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._jit import kernel
from swarm3d.engine._ascending import gather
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
    early = np.flatnonzero(np.isin(before.ids, after.ids, assume_unique=True))
    late = np.flatnonzero(np.isin(after.ids, before.ids, assume_unique=True))
    share = (time - before.time) / (after.time - before.time)

    def blend(start: Floats, end: Floats) -> Floats:
        return np.asarray(start + share * (end - start))

    start, end = gather(before.orientations, early), gather(after.orientations, late)
    turned = blend(start, end * np.where(np.einsum("ij,ij->i", start, end) < 0, -1.0, 1.0)[:, None])
    return Frame(
        time=time,
        ids=before.ids[early],
        positions=blend(gather(before.positions, early), gather(after.positions, late)),
        velocities=blend(gather(before.velocities, early), gather(after.velocities, late)),
        orientations=turned / np.sqrt(np.einsum("ij,ij->i", turned, turned))[:, None],
        colliding=before.colliding[early] | after.colliding[late],
        goals=blend(before.goals, after.goals),
    )
