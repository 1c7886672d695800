"""Robots among doors that close and obstacles that appear."""

import numpy as np
import pytest
from robots import closed_room, closest, goal, open_air, play, swap
from scenes import floor, mesh_world

import swarm3d
from swarm3d import InputError, Simulation, UnsafeError

BOX = np.array([[-0.5, -1, 0], [0.5, 1, 3]])
DOOR = {"name": "door", "box": [[-0.6, -0.1, 0], [0.6, 0, 2.1]]}
KINDS = pytest.mark.parametrize("kind", ["drone", "ground_robot"])


def crossing(folder, kind, events, start=-2.0, **keys):
    z = 1.2 * (kind == "drone")
    return open_air(
        {"kind": kind, "positions": [[start, 0.1, z]], "max_speed": 0.8 if z else None},
        goals=[goal("g", [2, 0, z], sink=True, radius=0.2)],
        world=mesh_world(folder, floor(-4, 4, -3, 3)),
        **{"events": events, "duration": 50, "record": {"fps": 20}, **keys},
    )


def gaps(x, box=BOX):
    return np.linalg.norm(x - np.clip(x, *box), axis=-1)


@KINDS
def test_a_robot_goes_round_an_obstacle_that_appears(tmp_path, kind):
    simulation = Simulation(crossing(tmp_path, kind, [{"time": 0.5, "obstacle": BOX.tolist()}]))
    assert len(simulation._way_ahead(0)) == 2 and simulation._bound_for().tolist() == [0]
    for _ in range(12):
        simulation.step()
    way = simulation._way_ahead(0)
    assert gaps(way).min() > 0.2 and way[-1, :2].tolist() == [2, 0]
    run = play(simulation)
    assert run.summary["status"] == "complete" and not any(run.summary["violations"].values())
    assert np.nanmin(gaps(run.x)) > (0.275 if kind == "drone" else 0.255)
    simulation.reset()
    np.testing.assert_array_equal(play(simulation).x[12:], run.x)


@KINDS
@pytest.mark.parametrize(("start", "time"), [(0.0, 0), (-1.2, 1.0)], ids=["inside", "too near"])
def test_a_robot_that_is_caught_leaves_within_its_limits_and_is_noted(tmp_path, kind, start, time):
    time *= 1 if kind == "drone" else 3
    run = play(crossing(tmp_path, kind, [{"time": time, "obstacle": BOX.tolist()}], start))
    speed, acceleration = (0.8, 2.16) if kind == "drone" else (0.2, 0.6)
    assert np.nanmax(np.linalg.norm(np.diff(run.x, axis=0), axis=2)) <= speed * 0.05 + 1e-9
    speeds = np.linalg.norm(run.v, axis=2)
    assert np.nanmax(np.abs(np.diff(speeds, axis=0))) <= acceleration * 0.05 + 1e-9
    assert run.summary["status"] == "complete" and run.summary["violations"]["surfaces"] == 1
    assert "1 of 'a' were in a door or an obstacle" in " ".join(run.summary["notes"])


@KINDS
def test_a_robot_waits_at_a_door_only_while_it_is_closed(tmp_path, kind):
    z = 1.2 * (kind == "drone")
    plan = open_air(
        {"kind": kind, "positions": [[0.3, 1.2, z]]},
        goals=[goal("g", [0, -1, z], sink=True)],
        world=mesh_world(tmp_path, *closed_room(1.2)),
        doors=[DOOR],
        events=[{"time": 0.2, "close": "door"}, {"time": 10, "open": "door"}],
        duration=30,
    )
    simulation = Simulation(plan)
    while simulation.time < 10:
        simulation.step()
        assert simulation.positions[0, 1] > 0.25
    assert "left 1 of 'a' no route" in " ".join(simulation.summary()["notes"])
    summary = play(simulation).summary
    assert summary["status"] == "complete" and not summary["notes"]


@KINDS
def test_the_check_minds_an_obstacle_from_its_time_on(tmp_path, kind):
    def exported(time):
        plan = crossing(tmp_path, kind, [{"time": time, "obstacle": BOX.tolist()}], start=-0.3)
        run = swarm3d.run(plan, tmp_path / "run", force=True)
        return swarm3d.export_run(run, "ros2", tmp_path / f"{time}")

    assert "It passes" in exported(2 if kind == "drone" else 7)
    with pytest.raises(UnsafeError, match="FAIL surfaces"):
        exported(0.3)


def test_the_safety_filter_is_switched_by_an_event():
    assert closest(play(swap(4, duration=8)).x) >= 0.25
    events = [{"time": 0.5, "group": "a", "safety_filter": False}]
    assert closest(play(swap(4, duration=8, events=events)).x) < 0.1


def test_a_robots_parameters_and_goal_change_in_flight():
    events = [
        {"time": 3, "group": "a", "params": {"cruise": 0.5}},
        {"time": 6, "goal": "g", "position": [0, 2, 1]},
    ]
    plan = open_air({"positions": [[0, 0, 1]]}, goals=[goal("g", [50, 0, 1])], events=events)
    run = play(plan.model_copy(update={"duration": 25.0}))
    assert run.v[[59, 119], 0, 0] == pytest.approx([0.9, 0.45], abs=0.01)
    assert run.x[-1, 0] == pytest.approx([0, 2, 1], abs=0.02)


def test_a_parked_robot_takes_another_way_to_a_place(tmp_path):
    box = [[-2.2, -1, 0], [-2, 1, 3]]
    plan = open_air(
        {"positions": [[-3.5, 0, 1.2], [-3.5, 0.6, 1.2]]},
        goals=[goal("g", [-1, 0, 1.2], park=True)],
        world=mesh_world(tmp_path, floor(-5, 4, -3, 3)),
        events=[{"time": 0.8, "obstacle": box}],
        duration=20,
    )
    assert play(plan).summary["at_goal"] == {"a": 2}


def test_what_robots_cannot_follow_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"events\.0\.obstacle: .*ground = 0"):
        Simulation(swap(2, "ground_robot", events=[{"time": 1, "obstacle": BOX.tolist()}]))
    with pytest.raises(InputError, match="only on people"):
        Simulation(swap(2, doors=[DOOR])).apply(slow="door", factor=0.5)
    pytest.importorskip("pybullet")
    embodied = Simulation(swap(2, doors=[DOOR], physics={"backend": "pybullet"}))
    for keys in ({"obstacle": BOX}, {"close": "door"}):
        with pytest.raises(InputError, match="physical bodies"):
            embodied.apply(**keys)
