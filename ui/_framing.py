"""What the camera shows unless it is told otherwise: the first view, framing and following."""

import math
from dataclasses import replace

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from ._camera import NEAREST, Camera
from ._scenery import PERSON_HEIGHT, Scenery
from ._trails import Trails
from ._view import View

PLAIN_CASE = 12  # sight lines that settle it, if nearly all agree
SIGHT_LINES = 40  # agents asked whether the eye can see them
MOST_HIDDEN = 0.55  # share of them above which the building starts see-through
LEAST_ROOF = 0.15  # share of the site
GLASS_ELEVATION = 13.0  # degrees; from low down, the storeys overlap less
ELBOW_ROOM = 6.0  # radii shown round a robot, at least
FOLLOW_LAG = 0.6  # s
FOLLOW_ROOM = 1.15  # for the lag, and for the trails
AROUND = np.vstack([np.eye(3), -np.eye(3)])


def first_view(
    scenery: Scenery,
    frame: Frame | None,
    *,
    aspect: float,
    trails: Trails | None = None,
    cut: float | None = None,
    azimuth: float | None = None,
    elevation: float | None = None,
) -> View:
    """The whole scene, see-through if the building would hide most agents or most goals."""
    camera = Camera() if azimuth is None else Camera(azimuth=azimuth)
    if elevation is None:
        camera = replace(camera, elevation=36.0 if cut is None else 50.0)
    else:
        camera = replace(camera, elevation=elevation)
    view = View(camera=camera, cut=cut, follow=scenery.unbounded and scenery.cast.has_robots)
    view = framed(view, scenery, aspect, frame, trails)
    if frame is None or scenery.unbounded:
        return view
    people, robots = scenery.cast.people(frame), scenery.cast.robots(frame)
    sights = (
        (people.positions, PERSON_HEIGHT * 0.85),
        (robots.positions, 0.05),
        (frame.goals, 0.05),  # robots that start in the open may be bound indoors
    )
    if all(_hidden_share(scenery, view, *sight) <= MOST_HIDDEN for sight in sights):
        return view
    if elevation is None:
        camera = replace(camera, elevation=GLASS_ELEVATION)
    return framed(replace(view, camera=camera, see_through=True), scenery, aspect, frame, trails)


def plan_view(scenery: Scenery, aspect: float) -> View:
    """For a building with nobody in it yet: its ground storey, if something covers that."""
    view = View(camera=Camera(azimuth=15.0, elevation=52.0))
    if scenery.storeys:
        ground = min(scenery.storeys, key=lambda storey: abs(storey.height))
        low, high = scenery.outline.min(axis=0), scenery.outline.max(axis=0)
        spots = low + np.random.default_rng(0).random((SIGHT_LINES, 3)) * (high - low)
        spots[:, 2] = ground.cut - scenery.centre[2]
        overhead = [scenery.first_hit(spot, AROUND[2], None) is not None for spot in spots]
        if np.mean(overhead) > LEAST_ROOF:
            view = replace(view, floor=ground.floor, cut=ground.cut)
    return framed(view, scenery, aspect, None)


def framed(
    view: View, scenery: Scenery, aspect: float, frame: Frame | None, trails: Trails | None = None
) -> View:
    points = np.zeros((0, 3)) if frame is None else _action(scenery, frame, goals=True)
    if trails is not None:
        behind = trails.points[trails.ages < 0.7].reshape(-1, 3) - scenery.centre
        points = np.vstack([points, behind[np.isfinite(behind[:, 0])]])
    if not (scenery.unbounded and len(points)):
        points = np.vstack([points, scenery.outline])
    if view.cut is not None:
        top = max(view.cut - scenery.centre[2], scenery.bounds[0, 2]) + PERSON_HEIGHT
        points[:, 2] = np.minimum(points[:, 2], top)
    return replace(view, camera=view.camera.framing(points, aspect))


def following(
    camera: Camera, scenery: Scenery, aspect: float, frame: Frame, *, elapsed: float, fit: bool
) -> Camera:
    """Eased over `elapsed` seconds towards the robots; with `fit`, also in its distance."""
    points = _action(scenery, frame, goals=fit and scenery.unbounded)
    if not len(points):
        return camera
    share = 1 - math.exp(-elapsed / FOLLOW_LAG)
    goal, distance = points.mean(axis=0), camera.distance
    if fit:
        wanted = camera.framing(points, aspect)
        goal = np.array(wanted.target)
        distance += share * (max(wanted.distance * FOLLOW_ROOM, NEAREST) - distance)
    return replace(
        camera, target=tuple(goal + (1 - share) * (camera.target - goal)), distance=distance
    )


def following_one(
    camera: Camera, scenery: Scenery, frame: Frame, agent: int, *, elapsed: float
) -> Camera:
    """It stays where it is once the agent has left."""
    for place in frame.positions[frame.ids == agent]:
        chest = place - scenery.centre + [0, 0, scenery.cast.walking[agent] * PERSON_HEIGHT * 0.7]
        lag = math.exp(-2 * elapsed / FOLLOW_LAG)
        return replace(camera, target=tuple(chest + lag * (camera.target - chest)))
    return camera


def _action(scenery: Scenery, frame: Frame, *, goals: bool) -> Floats:
    """The robots and the goals, and in open space the people and the obstacles among them."""
    agents = frame if scenery.unbounded else scenery.cast.robots(frame)
    heads = np.add(agents.positions[scenery.cast.walking[agents.ids]], [0, 0, PERSON_HEIGHT])
    parts = [agents.positions, heads]
    if len(agents.ids):
        room = ELBOW_ROOM * scenery.stage.radii[agents.ids].max()
        parts.append(agents.positions.mean(axis=0) + room * AROUND)
    if goals:
        radii = np.array([goal.radius for goal in scenery.stage.goals]).reshape(-1, 1, 1)
        parts.append((frame.goals[:, None] + radii * AROUND).reshape(-1, 3))
    points: Floats = np.vstack(parts) - scenery.centre
    if not (goals and scenery.unbounded and len(points)):
        return points
    low, high = points.min(axis=0), points.max(axis=0)
    corners = scenery.triangles[:: 1 + len(scenery.triangles) // 2000].reshape(-1, 3)
    among = np.linalg.norm(corners - (low + high) / 2, axis=1) < np.linalg.norm(high - low) / 2
    return np.vstack([points, corners[among]])


def _hidden_share(scenery: Scenery, view: View, places: Floats, height: float) -> float:
    if view.cut is not None:
        # Whoever asks for a cut means the storey under it, not the ones that its floor hides.
        below = places[places[:, 2] <= view.cut]
        storey = below[below[:, 2] > view.cut - 3.0]
        places = storey if len(storey) else below
    if not len(places):
        return 0.0
    asked = np.random.default_rng(0).permutation(len(places))[:SIGHT_LINES]
    heads = places[asked] - scenery.centre + [0, 0, height]
    hidden: list[bool] = []
    for head in heads:
        hidden.append(scenery.first_hit(head, view.camera.eye - head, view.cut) is not None)
        if len(hidden) >= PLAIN_CASE and abs(np.mean(hidden) - MOST_HIDDEN) > 0.35:
            break
    return float(np.mean(hidden))
