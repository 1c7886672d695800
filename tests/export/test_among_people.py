"""What the safety check must see of a run's people and doors."""

import pytest
from scenes import hall, zone

import swarm3d
from swarm3d import UnsafeError


def flight(folder, people, **keys):
    drone = {"name": "d", "kind": "drone", "positions": [[6, 2, 1.2]], "goals": ["post"]}
    groups, goals = (
        [{"name": "people", **people}, drone],
        [{"name": "post", "position": [8, 2, 1.2]}],
    )
    plan = hall(folder, groups=groups, goals=goals, duration=20, record={"fps": 20}, **keys)
    return swarm3d.run(plan, folder / "run")


def test_people_walk_on_while_a_drone_lands(tmp_path):
    run = flight(tmp_path, {"positions": [[2, 2, 0]], "pre_movement": 10, "speed": 1.5})
    assert "It passes" in swarm3d.export_run(run, "skybrush", tmp_path / "a.zip", end=10)
    for form, out in [("skybrush", "b.zip"), ("crazyflie", "cf")]:
        with pytest.raises(UnsafeError, match="FAIL people"):
            swarm3d.export_run(run, form, tmp_path / out, end=10, land=True)


def test_a_run_with_a_source_is_checked_and_says_who_arrived(tmp_path):
    exits = [{"name": "west", "box": zone(0, 0, 0.5, 4)}]
    run = flight(
        tmp_path, {"count": 9, "positions": [[3, 2, 0]], "arrivals": {"rate": 1}}, exits=exits
    )
    assert "people" in swarm3d.export_run(run, "skybrush", tmp_path / "a.zip")
    assert run.summary["at_goal"] == {"d": 1}


def test_a_closed_door_is_shut_to_robots(tmp_path):
    door = {"name": "door", "box": [[7, 0, 0], [7.1, 4, 9]]}
    run = flight(
        tmp_path, {"positions": [[9, 2, 0]]}, doors=[door], events=[{"time": 0, "close": "door"}]
    )
    path = run.to_dataframe().query("group == 'd'")
    assert (path["z"][(path["x"] - 7.05).abs() < 0.1] > 3).all()
