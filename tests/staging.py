"""Made-up buildings and crowds, drawn off screen."""

from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from trimesh.creation import box

from swarm3d.engine._frame import PERSON, Frame, Stage
from swarm3d.ui._camera import Camera
from swarm3d.ui._draw._offscreen import offscreen_context
from swarm3d.ui._draw._scene import Scene
from swarm3d.ui._draw._shader import surface
from swarm3d.ui._scenery import prepare_scenery
from swarm3d.ui._timelines import Moment
from swarm3d.ui._view import Shot, View
from swarm3d.world._geometry import Geometry

SIZE = (720, 360)
LEGEND = 240  # pixels from the left that it may cover
EXIT = np.array([[11.0, 0.0, -0.5], [12.0, 6.0, 2.0]])


def solids(*boxes):
    triangles = np.concatenate([box(bounds=bounds).triangles for bounds in boxes])
    faces = np.arange(3 * len(triangles), dtype=np.int32).reshape(-1, 3)
    return Geometry(vertices=triangles.reshape(-1, 3), faces=faces)


def house(storeys=2):
    """12 by 6 m, 3 m a storey, with no stair. A wall at x = 4 to 4.3 seals the west room."""
    top = 3.0 * storeys
    slabs = [[[0, 0, z - 0.2], [12, 6, z]] for z in np.arange(0, top + 1, 3.0)]
    across = [[[x, 0, 0], [x + 0.3, 6, top]] for x in (0, 4, 11.7)]
    along = [[[0, y, 0], [12, y + 0.3, top]] for y in (0, 5.7)]
    return solids(*slabs, *across, *along)


def lawn():
    return solids([[0, 0, -0.2], [12, 6, 0]])


def staged(geometry, spots=(), *, speed=0.0, yaw=0.0, time=0.0, groups=None, **stage):
    count = len(spots)
    turn = np.radians(yaw)
    frame = Frame(
        time=time,
        ids=np.arange(count),
        positions=np.array(spots, float).reshape(-1, 3),
        velocities=np.tile([speed * np.cos(turn), speed * np.sin(turn), 0], (count, 1)),
        orientations=np.tile([0, 0, np.sin(turn / 2), np.cos(turn / 2)], (count, 1)),
        colliding=np.zeros(count, bool),
        goals=np.zeros((0, 3)),
    )
    usual = {
        "name": "",
        "exits": {},
        "goals": (),
        "group_names": ("first", "second"),
        "group_kinds": ("pedestrian",) * 2,
        "group_of": np.zeros(count, int) if groups is None else np.array(groups),
        "radii": np.full(count, 0.2),
        "people": np.zeros(count, PERSON),
    }
    return prepare_scenery(Stage(geometry=geometry, **usual | stage), frame), moment_of(frame)


def moment_of(frame, **more):
    counts = dict.fromkeys(("inside", "left", "robots", "arrived"), 0)
    nothing = {"trails": None, "by_sink": {}, "violations": {}, "summary": None}
    return Moment(time=frame.time, frame=frame, **nothing, **counts, **more)


def shot_of(scenery, *, at=(3, 3, 0), distance=22.0, elevation=90.0, storey=None, **view):
    """By default a plan, with the house clear of the legend."""
    target = tuple(at - scenery.centre)
    camera = Camera(target=target, distance=distance, azimuth=0, elevation=elevation)
    if storey is not None:
        view |= {"floor": scenery.storeys[storey].floor, "cut": scenery.storeys[storey].cut}
    return Shot(scenery=scenery, view=View(camera=camera, **view), size=SIZE, scale=1.0)


@contextmanager
def easel(scenery):
    """Gives a function that draws, and the scene that it uses."""
    with offscreen_context():
        scene, target = Scene(scenery), surface(SIZE, depth=True)

        def draw(shot, moment, polish=2, **changes):
            with target:
                scene.draw(shot, replace(moment, **changes) if changes else moment, polish=polish)
                return target.read(alpha=False).astype(int)

        yield draw, scene


def around(pixels, shot, point, reach=4):
    """(n, 3) the pixels round a point of the user's."""
    x, y = shot.project(np.array([point]) - shot.scenery.centre)[0][0].astype(int)
    row = SIZE[1] - 1 - y
    return pixels[row - reach : row + reach + 1, x - reach : x + reach + 1].reshape(-1, 3)


def like(pixels, colour, within=0.12):
    """Where the hue is that colour's, however it is lit."""
    wanted = np.array(list(bytes.fromhex(colour[1:])))
    shares = pixels / np.maximum(pixels.max(axis=-1, keepdims=True), 1)
    return (np.abs(shares - wanted / wanted.max()).max(axis=-1) < within) & (pixels.max(-1) > 70)


def changed(one, other):
    """Where two pictures differ, but for the legend."""
    differs = np.abs(one - other).max(axis=2) > 25
    differs[:, :LEGEND] = False
    return differs
