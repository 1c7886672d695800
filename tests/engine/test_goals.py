import numpy as np
import pandas as pd
import pytest
from robots import goal, open_air, play
from scipy.spatial.distance import pdist

import swarm3d
from swarm3d import InputError, Simulation, SimulationError
from swarm3d.export._formats import export
from swarm3d.models._goto import Goto

ROW = {"positions": [[0, y, 1] for y in (0, 2, 4, 6)]}


def test_a_sink_takes_out_and_counts_at_its_radius():
    plan = open_air(
        {"positions": [[0, 0, 1]], "max_speed": 1},
        goals=[goal("dock", [10, 0, 1], radius=2, sink=True)],
    )
    summary = play(plan).summary
    assert (summary["status"], summary["exits"], summary["evacuation_s"]) == (
        "complete",
        {"dock": 1},
        None,
    )
    assert summary["simulated_s"] == pytest.approx(8.3, abs=0.15)


def test_each_robot_takes_the_nearest_sink_until_it_is_full():
    def counts(**first):
        sinks = [goal("south", [3, 2, 1], sink=True, **first), goal("north", [3, 9, 1], sink=True)]
        return play(open_air(ROW | {"visit": "nearest"}, goals=sinks, duration=60)).summary["exits"]

    assert counts() == {"south": 3, "north": 1}
    assert counts(capacity=1) == {"south": 1, "north": 3}


def test_sinks_in_sequence_fill_in_turn():
    sinks = [goal("far", [8, 3, 1], sink=True, capacity=3), goal("near", [2, 3, 1], sink=True)]
    left = play(open_air(ROW, goals=sinks, duration=60)).simulation.departures
    assert left.exits[np.argsort(left.times)].tolist() == [0, 0, 0, 1]


def test_goals_are_taken_in_order_or_assigned_optimally():
    goals = [goal(f"g{y}", [3, y, 1]) for y in (6, 0, 4, 2)]
    for visit, ends in (({}, [6, 0, 4, 2]), ({"visit": "optimal"}, [0, 2, 4, 6])):
        run = play(open_air(ROW | visit, goals=goals, duration=20))
        assert run.x[-1, :, 1] == pytest.approx(ends, abs=0.02)


@pytest.mark.parametrize(("visit", "calls"), [("sequence", 1), ("patrol", 3)])
def test_waypoints(visit, calls):
    corners = [[3, 0, 1], [3, 3, 2], [0, 3, 1]]
    goals = [goal(f"w{k}", corner, radius=0.2) for k, corner in enumerate(corners)]
    x = play(open_air({"positions": [[0, 0, 1]], "visit": visit}, goals=goals, duration=37)).x[:, 0]
    inside = np.linalg.norm(x[:, None] - corners, axis=2) <= 0.2
    assert np.nonzero(inside[1:] & ~inside[:-1])[1].tolist() == [0, 1, 2] * calls


def test_moving_goals_are_followed_and_saved(tmp_path):
    goals = [
        goal("circle", [4, 0, 2], orbit={"centre": [0, 0, 0], "period": 80}),
        goal("line", [10, 0, 1], path=[[13, 0, 1], [13, 40, 1]], speed=0.5),
    ]
    run = swarm3d.run(
        open_air({"positions": [[3, 0, 1], [9, 0, 1]]}, goals=goals, duration=20), tmp_path
    )
    last = run.frame(-1)
    np.testing.assert_allclose(last.goals, [[0, 4, 2], [13, 7, 1]], atol=1e-9)
    np.testing.assert_allclose(last.positions, last.goals, atol=0.03)


def test_a_goal_can_be_moved_in_mid_run_until_reset():
    simulation = Simulation(
        open_air({"positions": [[0, 0, 1]]}, goals=[goal("g", [5, 0, 1])], duration=15)
    )
    for _ in range(40):
        simulation.step()
    simulation.move_goal("g", [0, 3, 2])
    assert play(simulation).x[-1, 0] == pytest.approx([0, 3, 2], abs=0.02)
    simulation.reset()
    assert play(simulation).x[-1, 0] == pytest.approx([5, 0, 1], abs=0.02)


def test_statistics_are_kept_with_the_run_and_exported(tmp_path):
    goals = [goal(f"g{y}", [50, y, 1]) for y in (0, 2, 4, 6)]
    plan = open_air(
        ROW | {"name": "=1", "max_speed": 1}, goals=goals, duration=5, record={"fps": 0}
    )
    export(swarm3d.run(plan, tmp_path / "run"), "statistics", tmp_path / "swarm.csv")
    rows = pd.read_csv(tmp_path / "swarm.csv")
    assert rows["t"].tolist() == [0, 1, 2, 3, 4, 5] and set(rows["group"]) == {"'=1"}
    assert (rows["count"].iloc[-1], rows["polarisation"].iloc[-1]) == pytest.approx((4, 1))


def test_a_non_finite_state_stops_the_run_and_keeps_it(tmp_path, monkeypatch):
    def propose(self, scene, dt):
        return np.where((scene.members[:, None] == 2) & (scene.time > 1.49), np.nan, scene.ways)

    monkeypatch.setattr(Goto, "propose", propose)
    with pytest.raises(SimulationError, match=r"agent 2 of group 'a'.* at 1\.5 s"):
        swarm3d.run(open_air(ROW, goals=[goal("g", [9, 0, 1])]), tmp_path)
    run = swarm3d.open_run(tmp_path)
    assert (run.summary["status"], run.times[-1]) == ("interrupted", 1.5)


@pytest.mark.parametrize(
    ("group", "words"),
    [
        (
            {"positions": [[0, 0, 1], [0, 0, 1.6]]},
            r"groups.a: the start \[0, 0, 1\] overlaps.*0.75 m one above",
        ),
        (
            {"count": 500, "region": [[0, 0, 0], [2, 2, 2]]},
            r"groups.a.count: is 500, but only \d+ fit",
        ),
        ({"count": 2}, "no indoors. Give a `region`"),
        (ROW | {"visit": "each"}, "1 goals for 4"),
        (ROW | {"robot": "crazyfly"}, "Did you mean 'crazyflie'"),
        (ROW | {"robot": "turtlebot3_burger"}, "no drone called"),
        (ROW | {"robot": {"radius": 0.2}}, "robot.max_speed: this key is missing"),
        (ROW | {"model": "headway"}, "a drone has no model 'headway'"),
        (ROW | {"speed": 1.0}, "a drone has no `speed`"),
        (ROW | {"goals": ["dok"]}, "no goal 'dok'. Did you mean 'dock'"),
        (ROW | {"model": "morse", "params": {"length": 0.01, "speed": 50}}, "groups.a.params"),
    ],
)
def test_bad_robots_are_refused_by_name(group, words):
    with pytest.raises(InputError, match=words):
        Simulation(open_air(group, goals=[goal("dock", [5, 0, 1])]))


@pytest.mark.parametrize("model", ["morse", "vortex"])
def test_a_swarm_held_apart_by_its_forces_drains_into_a_small_sink(model):
    swarm = {"model": model, "count": 30, "region": [[0, 0, 0], [5, 5, 5]]}
    plan = open_air(swarm, goals=[goal("dock", [8, 2, 2], sink=True)], duration=90)
    assert play(plan).summary["left"] == 30


def test_robots_that_share_a_goal_come_to_rest():
    assert np.abs(play(open_air(ROW, goals=[goal("g", [3, 3, 1])], duration=25)).v[-1]).max() < 0.03


@pytest.mark.parametrize(
    ("kind", "model", "z"),
    [("drone", "goto", 1), ("drone", "morse", 1), ("ground_robot", "goto", 0)],
)
def test_robots_park_at_places_of_their_own(kind, model, z):
    group = {"kind": kind, "model": model, "count": 9, "region": [[0, 0, z], [3, 3, z]]}
    run = play(open_air(group, goals=[goal("lot", [6, 1, z], park=True)], duration=70))
    assert np.abs(run.v[-1]).max() < 0.01 and pdist(run.x[-1]).min() > 0.7
    assert np.linalg.norm(run.x[-1] - [6, 1, z], axis=1).max() < 1.5


def test_parked_robots_follow_their_goal_and_park_again():
    plan = open_air(ROW, goals=[goal("pad", [3, 3, 1], park=True)], duration=40)
    simulation = Simulation(plan)
    while simulation.time < 15:
        simulation.step()
    simulation.apply(goal="pad", position=[9, 3, 2])
    run = play(simulation)
    assert np.linalg.norm(run.x[-1] - [9, 3, 2], axis=1).max() < 1.5
    assert np.abs(run.v[-1]).max() < 0.01
    assert (run.summary["at_goal"], run.summary["violations"]["robots"]) == ({"a": 4}, 0)
    np.testing.assert_array_equal(play(simulation.scenario).x[-1], run.x[-1])


def test_a_run_can_end_three_seconds_after_its_robots_have_stopped():
    def ending(pad=(), **keys):
        pad = goal("pad", [3, 0, 1], **dict(pad))
        run = play(open_air({"positions": [[0, 0, 1]]}, goals=[pad], duration=30, **keys))
        moving = np.flatnonzero(np.abs(run.v).max(axis=(1, 2)) >= 0.02)
        return run.summary["status"], run.summary["simulated_s"], moving[-1] * 0.05

    assert ending()[:2] == ("time_limit", 30)
    status, end, last_move = ending(end_at_rest=True)
    assert (status, end) == ("at_rest", pytest.approx(last_move + 3))
    later = [{"time": 18, "goal": "pad", "position": [4, 0, 1]}]
    assert ending(end_at_rest=True, events=later)[1] > 22
    creeping = {"path": [[4, 0, 1]], "speed": 0.01}
    assert ending(creeping, end_at_rest=True)[:2] == ("time_limit", 30)
