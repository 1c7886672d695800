"""How robots and goals look, from made-up frames seen from above."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from swarm3d.engine._frame import Frame, Stage
from swarm3d.scenario._scenery import Goal
from swarm3d.ui._camera import Camera
from swarm3d.ui._draw._legend import entries
from swarm3d.ui._draw._offscreen import offscreen_context
from swarm3d.ui._draw._scene import Scene
from swarm3d.ui._draw._shader import surface
from swarm3d.ui._palette import ROBOT_COLOURS, rgb
from swarm3d.ui._scenery import prepare_scenery
from swarm3d.ui._timelines import Moment
from swarm3d.ui._view import Shot, View
from swarm3d.world._geometry import Geometry

SIZE, MIDDLE = (600, 400), np.array([150, 200])
RIGHT_OF_LEGEND = np.s_[:, 150:]


def staged(kinds, positions, *, turn=(0, 0), goals=(), distance=3.0):
    """One agent for each kind, in a group of its own. `turn` is yaw and roll in degrees."""
    count = len(kinds)
    stage = Stage(
        name="",
        geometry=Geometry.empty(),
        exits={},
        goals=tuple(goals),
        group_names=tuple(f"group {k}" for k in range(count)),
        group_kinds=tuple(kinds),
        group_of=np.arange(count),
        radii=np.full(count, 0.2),
    )
    frame = Frame(
        time=0.0,
        ids=np.arange(count),
        positions=np.array(positions, float),
        velocities=np.zeros((count, 3)),
        orientations=Rotation.from_euler("ZX", [turn] * count, degrees=True).as_quat(),
        colliding=np.zeros(count, bool),
        goals=np.array([goal.position for goal in goals], float).reshape(-1, 3),
    )
    scenery = prepare_scenery(stage, frame, unbounded=True)
    camera = Camera(target=tuple(-scenery.centre), distance=distance, azimuth=0, elevation=90)
    return Shot(scenery=scenery, view=View(camera=camera), size=SIZE, scale=1.0), frame


def drawn(shot, frame, **options):
    counts = dict.fromkeys(("inside", "left", "robots", "arrived"), 0)
    moment = Moment(
        time=0.0, frame=frame, trails=None, by_sink={}, violations={}, summary=None, **counts
    )
    with offscreen_context():
        picture = surface(SIZE, depth=True)
        with picture:
            Scene(shot.scenery).draw(shot, moment, polish=0, **options)
            return picture.read(alpha=False).astype(int)[RIGHT_OF_LEGEND]


def where(chosen):
    """(n, 2) pixels to the right and up from the middle of the view."""
    return (np.argwhere(chosen)[:, ::-1] + 0.5 - MIDDLE) * [1, -1]


def coloured(pixels, colour):
    shares = pixels / np.maximum(pixels.max(axis=2, keepdims=True), 1)
    return (np.abs(shares - rgb(colour)).max(axis=2) < 0.15) & (pixels.max(axis=2) > 150)


@pytest.mark.parametrize("kind", ["drone", "ground_robot"])
@pytest.mark.parametrize("yaw", [0, 120, -90])
def test_a_body_is_true_to_size_and_its_white_end_is_the_front(kind, yaw):
    shot, frame = staged([kind], [[0, 0, 0]], turn=(yaw, 0))
    pixels = drawn(shot, frame)
    x, y = where(pixels.min(axis=2) > 190).mean(axis=0)
    assert np.degrees(np.arctan2(y, x)) == pytest.approx(yaw, abs=10)
    body = where((pixels != drawn(shot, frame.only([]))).any(axis=2))
    reach = np.linalg.norm(body, axis=1).max()
    assert reach == pytest.approx(0.2 * shot.focal / 3, rel=0.1)


def test_a_banked_drone_is_narrower_from_above():
    level, banked = (
        np.ptp(where(drawn(*staged(["drone"], [[0, 0, 0]], turn=(0, roll)))[..., 2] > 150), axis=0)
        for roll in (0, 60)
    )
    assert banked / level == pytest.approx([1, 0.55], abs=0.1)


def test_from_afar_groups_are_markers_in_their_colours_that_point_the_way():
    places = [[0, 0, 0], [200, 0, 0]]
    pixels = drawn(*staged(["drone", "ground_robot"], places, turn=(90, 0), distance=1000))
    first, second = (where(coloured(pixels, colour)) for colour in ROBOT_COLOURS[:2])
    assert min(len(first), len(second)) > 20
    assert np.abs(first).max() < 10 < 100 < second[:, 0].min()
    assert (first[:, 1] < 0).sum() > 1.5 * (first[:, 1] > 0).sum()


def test_only_a_colliding_robot_has_a_white_sphere():
    shot, frame = staged(["drone"] * 2, [[0, 0, 0], [1, 0, 0]], distance=4)
    struck = drawn(shot, replace(frame, colliding=np.array([True, False])))
    sphere = where((struck - drawn(shot, frame)).min(axis=2) > 100)
    assert len(sphere) > 100
    assert np.linalg.norm(sphere, axis=1) == pytest.approx(1.45 * 0.2 * shot.focal / 4, rel=0.1)


def test_a_sink_differs_from_a_goal_and_both_are_where_the_frame_has_them():
    goals = [Goal(name=n, position=[9.0, 9.0, 0.0], sink=n == "b", radius=0.1) for n in "ab"]
    shot, frame = staged(["drone"], [[0, 50, 0]], goals=goals)
    pixels = drawn(shot, replace(frame, goals=np.array([[0, 0, 0], [0.6, 0, 0.0]])))
    assert where(coloured(pixels, "#ffd23f")).mean(axis=0) == pytest.approx([0, 0], abs=3)
    ring = where(coloured(pixels, "#26ff99")).mean(axis=0)
    assert ring == pytest.approx([0.6 * shot.focal / 3, 0], abs=3)


def test_among_dozens_of_goals_only_the_one_pointed_at_is_named():
    goals = [Goal(name=f"g{k}", position=[k % 6 * 1.0, k // 6 * 1.0, 0.0]) for k in range(30)]

    def lettering(goals, **options):
        pixels = drawn(*staged(["drone"], [[0, 90, 0]], goals=goals, distance=20), **options)
        return (pixels.min(axis=2) > 200).sum()

    assert lettering(goals) == 0 < lettering(goals, pointed=3) < lettering(goals[:6])


def test_the_legend_shows_only_what_is_there():
    def listed(kinds, **options):
        shot, frame = staged(kinds, [[0, 0, 0]] * len(kinds), **options)
        return [entry.text for entry in entries(shot, frame, collisions=False)]

    sink = Goal(name="a", position=[0.0, 0.0, 0.0], sink=True)
    assert listed(["drone"], goals=[sink]) == ["group 0", "Sink", "0.2 m grid"]
    assert listed(["pedestrian", "drone"]) == ["Walking speed, m/s", "group 1", "0.2 m grid"]
