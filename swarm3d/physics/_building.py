"""The building as fixed, concave collision bodies."""

from collections.abc import Iterator

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.physics._client import Client
from swarm3d.world._geometry import Geometry

PLANE = 4  # the collision group of the rovers' plane, which drones do not feel
_CHUNK = 2700  # triangles: the most that one shape takes on macOS


def add_building(client: Client, geometry: Geometry, origin: Floats) -> None:
    corners = (geometry.vertices - origin)[geometry.faces]
    for chunk in _chunks(corners.mean(axis=1), np.arange(len(corners))):
        # Without indices, pybullet would fill the rooms with their convex hull.
        vertices, indices = corners[chunk].reshape(-1, 3).tolist(), list(range(3 * len(chunk)))
        mesh = client.bullet.GEOM_MESH
        _fix(client, client.call("createCollisionShape", mesh, vertices=vertices, indices=indices))


def add_box(client: Client, box: Floats) -> int:
    half = (np.ptp(box, axis=0) / 2).tolist()
    shape = client.call("createCollisionShape", client.bullet.GEOM_BOX, halfExtents=half)
    return _fix(client, shape, tuple(box.mean(axis=0).tolist()))


def add_plane(client: Client, height: float) -> None:
    shape = client.call("createCollisionShape", client.bullet.GEOM_PLANE)
    plane = _fix(client, shape, (0, 0, height))
    client.call("setCollisionFilterGroupMask", plane, -1, PLANE, 0)


def _fix(client: Client, shape: int, at: tuple[float, ...] = (0, 0, 0.0)) -> int:
    body: int = client.call(
        "createMultiBody", 0, shape, basePosition=at, useMaximalCoordinates=True
    )
    # Bullet multiplies the frictions of two bodies, so the robot's own decides.
    client.call("changeDynamics", body, -1, lateralFriction=1.0)
    return body


def _chunks(centres: Floats, faces: Ints) -> Iterator[Ints]:
    """Compact ones, so that a robot is within the bounds of few."""
    if len(faces) > _CHUNK:
        points = centres[faces]
        order = np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")
        for half in np.array_split(faces[order], 2):
            yield from _chunks(centres, half)
    elif len(faces):
        yield faces
