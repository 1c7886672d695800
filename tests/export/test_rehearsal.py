import json
import sys

import numpy as np
import pytest
from bodies import needs_pybullet
from robots import goal, open_air, swap

import swarm3d
from swarm3d.analysis._tracks import frames_between
from swarm3d.export._rehearsal import rehearse


def rehearsed(plan, folder, start=None, end=None):
    run = swarm3d.run(plan, folder / "run")
    return rehearse(run, np.arange(run.summary["agents"]), frames_between(run, start, end))


@needs_pybullet
def test_the_delivery_rehearses_without_contact(tmp_path):
    rehearsal = rehearsed("delivery", tmp_path)
    assert len(rehearsal.robots) == 12 and rehearsal.duration >= 60
    assert rehearsal.holds and "holds" in rehearsal.describe()
    result = json.loads(json.dumps(rehearsal.as_json()))
    assert result["contacts"] == {"count": 0, "first": []}
    assert 0 < result["rms_error"]["value"] < result["worst_error"]["value"] < 0.1


@needs_pybullet
@pytest.mark.parametrize(("start", "end"), [(None, None), (2, 5)])
def test_rovers_and_drones_rehearse_together_on_the_runs_clock(tmp_path, start, end):
    rover = {"kind": "ground_robot", "positions": [[0, 0, 0]], "goals": ["bend", "end"]}
    drone = {"positions": [[0, 0, 1]], "goals": ["far"]}
    goals = [
        goal("bend", (0.6, 0, 0), radius=0.1),
        goal("end", (0.6, 0.7, 0)),
        goal("far", (9, 0, 2)),
    ]
    rehearsal = rehearsed(open_air(rover, drone, goals=goals, duration=8), tmp_path, start, end)
    assert rehearsal.holds
    assert all(0 < one.worst < 0.03 and one.time > (start or 0) - 1 for one in rehearsal.robots)


@needs_pybullet
@pytest.mark.parametrize(
    ("kind", "speed", "radius"), [("drone", 0.9, 0.125), ("ground_robot", 0.2, 0.105)]
)
def test_a_collision_fails_it(tmp_path, kind, speed, radius):
    plan = swap(2, kind, 0.6, duration=4, group={"safety_filter": False})
    rehearsal = rehearsed(plan, tmp_path)
    assert not rehearsal.holds and "robot 0 with robot 1" in rehearsal.describe()
    assert 0 < rehearsal.contacts[0]["time"] - (0.6 - radius) / speed < 0.5


@needs_pybullet
@pytest.mark.parametrize(("time", "holds"), [(0.9, False), (3.5, True)])
def test_an_obstacle_is_there_from_its_time_on(tmp_path, time, holds):
    events = [{"time": time, "obstacle": [[0.3, -1, 0], [1, 1, 2]]}]
    plan = open_air({"positions": [[0, 0, 1]]}, goals=[goal("g", (4, 0, 1))], events=events)
    rehearsal = rehearsed(plan.model_copy(update={"duration": 4.0}), tmp_path)
    assert rehearsal.holds == holds == (not rehearsal.contact_count)


@needs_pybullet
def test_a_rover_that_cannot_keep_up_fails_it(tmp_path):
    rover = {"kind": "ground_robot", "positions": [[0, 0, 0]], "max_speed": 0.4}
    rehearsal = rehearsed(open_air(rover, goals=[goal("g", (9, 0, 0))], duration=4), tmp_path)
    assert not rehearsal.holds and not rehearsal.contact_count and "FAILS" in rehearsal.describe()
    assert rehearsal.robots[0].worst == pytest.approx((0.4 - 0.21) * 4, abs=0.1)


def test_without_pybullet_it_names_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pybullet", None)
    with pytest.raises(swarm3d.InputError, match=r"swarm3d\[physics\]"):
        rehearsed(swap(2, duration=1), tmp_path)
