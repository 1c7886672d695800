from dataclasses import replace

import numpy as np
import pytest
from staging import around, changed, easel, lawn, like, shot_of, staged

from swarm3d.engine._frame import PERSON
from swarm3d.ui._draw._budget import Budget
from swarm3d.ui._palette import SPEED_COLOURS
from swarm3d.ui._poses import walking

ANKLES = [1, 6]  # the limbs that end at them
MIDDLE = [[6, 3, 0]]


@pytest.fixture(scope="module")
def side_view():
    """The outline of one person, as (n, 2) metres to the east and up."""
    scenery, _ = staged(lawn(), MIDDLE)
    with easel(scenery) as (draw, scene):

        def outline(**options):
            scenery, moment = staged(lawn(), MIDDLE, **options)
            scene.restage(scenery)
            shot = shot_of(scenery, at=(6, 3, 0), distance=12, elevation=0, see_through=True)
            body = changed(draw(shot, moment), draw(shot, moment, frame=moment.frame.only([])))
            return (np.argwhere(body)[:, ::-1] + 0.5 - [360, 180]) * [1, -1] * 12 / shot.focal

        yield outline


def test_a_figure_is_life_size_and_stands_still(side_view):
    body = side_view()
    assert (body[:, 1].min(), body[:, 1].max()) == pytest.approx((0, 1.72), abs=0.05)
    assert np.array_equal(body, side_view(time=0.27))


@pytest.mark.parametrize(("yaw", "ahead"), [(0, 1), (180, -1)])
def test_the_feet_point_the_way_that_a_person_faces(side_view, yaw, ahead):
    body = side_view(yaw=yaw)
    assert ahead * body[body[:, 1] < 0.08, 0].mean() > 0.04


def test_a_walker_strides_and_a_time_always_looks_the_same(side_view):
    poses = [side_view(speed=1.3, time=time) for time in (0, 0.1, 0.2, 0.3, 0.4, 0.1)]
    spans = [np.ptp(body[body[:, 1] < 0.3, 0]) for body in poses]
    assert max(spans) > 0.75
    assert min(spans) < 0.45
    assert np.array_equal(poses[1], poses[-1])


def test_a_wheelchair_is_lower_and_longer(side_view):
    people = np.zeros(1, PERSON)
    people["profile"] = b"wheelchair"
    length, height = np.ptp(side_view(people=people, speed=1.0), axis=0)
    assert 1.25 < height < 1.45
    assert length > 0.8


@pytest.mark.parametrize("speed", [0.4, 1.0, 1.4])
def test_the_steps_add_up_to_the_distance_walked(speed):
    times = np.arange(0, 10, 0.02)
    ankles = np.array([walking(np.array([7]), np.array([speed]), t).ends[0, ANKLES] for t in times])
    apart = ankles[:, 0, 0] - ankles[:, 1, 0]
    steps = (np.diff(np.sign(apart)) != 0).sum()
    assert steps * np.abs(apart).max() == pytest.approx(10 * speed, rel=0.1)
    assert np.abs(ankles[..., 2].min(axis=1) - 0.05).max() < 0.03  # one foot is always down


def test_nobody_vanishes_when_there_is_no_time_for_figures():
    places = [[x, y, 0] for x in np.arange(0.5, 12, 0.5) for y in np.arange(0.5, 6, 0.5)]
    scenery, moment = staged(lawn(), places)
    shot = shot_of(scenery)
    with easel(scenery) as (draw, scene):
        full = draw(shot, moment)
        scene._people._for_figures.amount, scene._people._for_pawns.amount = 5, 50
        rushed = draw(shot, moment, polish=0)
        assert np.array_equal(draw(shot, moment), full)  # a picture ignores the budget
    assert changed(full, rushed).sum() > 1000
    assert all(
        like(around(rushed, shot, [x, y, 1.2], 2), SPEED_COLOURS[0]).any() for x, y, _ in places
    )


@pytest.mark.parametrize("affordable", [60, 2000])
def test_a_budget_settles_at_what_there_is_time_for(affordable):
    budget, amounts = Budget(400, least=10, most=10_000), []
    for frame in range(60):
        hiccup = 20 if frame % 7 == 0 else 1
        budget.learn(budget.amount, hiccup * budget.amount / affordable)
        amounts.append(budget.amount)
    assert len(set(amounts[30:])) == 1
    assert amounts[-1] == pytest.approx(affordable, rel=0.3)


def test_the_selected_person_is_marked_with_their_way():
    scenery, moment = staged(lawn(), [[6, 3, 0], [6, 5, 0]])
    ways = {
        "walked": np.array([[1, 3, 0], [6, 3, 0.0]]),
        "ahead": np.array([[6, 3, 0], [11, 3, 0.0]]),
    }
    moment, shot = replace(moment, **ways), shot_of(scenery, selected=0)
    with easel(scenery) as (draw, _):
        plain, pixels = draw(shot_of(scenery), moment), draw(shot, moment)
        stranger = draw(shot_of(scenery, selected=99), moment)

    def white(x, y, reach):
        return (around(pixels, shot, [x, y, 0.12], reach).min(axis=1) > 225).any()

    assert not changed(plain, stranger).any()
    assert white(6, 2.64, 2)  # the ring
    assert not white(6, 5, 14)
    assert all(white(x, 3, 1) for x in np.arange(2, 5, 0.05))
    assert 0.4 < np.mean([white(x, 3, 1) for x in np.arange(7, 10, 0.05)]) < 0.85
