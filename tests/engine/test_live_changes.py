"""Changes made during a run, which must replay as events to the bit."""

import numpy as np
import pytest
import tomlkit
from robots import goal
from scenes import hall, plan_world, scenario, zone

import swarm3d
from swarm3d import InputError, Simulation
from swarm3d.runs._recorder import Recording

BOX = [[7, 1, 0], [8, 3, 2]]
PLACES = {
    "exits": [
        {"name": "east", "box": zone(11, 0, 12, 4)},
        {"name": "west", "box": zone(0, 0, 0.5, 4)},
    ],
    "doors": [{"name": "door", "box": [[9, 0, 0], [9.2, 4, 3]]}],
    "areas": [{"name": "smoke", "box": zone(2, 0, 4, 4)}],
    "duration": 2.5,
}
CROWD = {"name": "people", "count": 12, "region": zone(3, 0, 9, 4)}


def mixed(folder, **keys):
    groups = [
        CROWD | {"route": "assigned", "exits": ["east", "west"]},
        CROWD | {"name": "late", "count": 9, "arrivals": {"rate": 4}, "route": "quickest"},
        {"name": "d", "kind": "drone", "model": "herd", "count": 4, "goals": ["post"]}
        | {"positions": [[5 + x, 2 + y, 2.5] for x in (0, 0.3) for y in (0, 0.3)]},
        {"name": "r", "kind": "ground_robot", "positions": [[7.5, 2, 0]], "goals": ["post"]},
    ]
    return hall(folder, groups=groups, goals=[goal("post", [10, 2, 0.8])], **PLACES, **keys)


def played(simulation, changes=None):
    """Everything that it shows at each step. `changes` are lists of keys, by time."""
    seen, changes = [], dict(changes or {})
    while True:
        figures = simulation.statistics()  # a recording takes these before a change
        for keys in changes.pop(simulation.time, ()):
            assert simulation.apply(**keys).time == simulation.time
        shown = (*vars(simulation.frame()).values(), figures)
        seen.append(b"".join(np.asarray(value).tobytes() for value in shown))
        if simulation.finished:
            assert not changes
            return seen, simulation.summary() | {"wall_s": 0, "stepping_s": 0}
        simulation.step()


def through_toml(plan, folder):
    (folder / "again.toml").write_text(tomlkit.dumps(plan.model_dump(exclude_none=True)))
    return swarm3d.load_scenario(folder / "again.toml")


KINDS = {
    "exit": {"close": "east"},
    "door": {"close": "door"},
    "slow": {"slow": "smoke", "factor": 0.3},
    "people": {"group": "people", "params": {"time_gap": 1.5}},
    "robots": {"group": "d", "params": {"herd_pull": 0.1}},
    "filter": {"group": "d", "safety_filter": False},
    "goal": {"goal": "post", "position": np.array([4, 3, 0.7])},
    "obstacle": {"obstacle": BOX},
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_live_change_matters_and_replays_to_the_bit(tmp_path, kind):
    simulation = Simulation(mixed(tmp_path))
    unchanged = played(simulation)
    simulation.reset()
    live = played(simulation, {0.75: [KINDS[kind]]})
    assert live[0][:15] == unchanged[0][:15] and live[0][-1] != unchanged[0][-1]
    assert played(Simulation(through_toml(simulation.scenario, tmp_path))) == live
    simulation.reset()
    assert played(simulation) == live


def test_changes_at_time_zero_together_and_among_the_files_events_replay(tmp_path):
    events = [
        {"time": 2, "open": "door"},
        {"time": 0.98, "close": "west"},
        {"time": 0, "slow": "door", "factor": 0.5},
        {"time": 1, "group": "people", "params": {"time_gap": 0.8}},
    ]
    changes = {
        0: [KINDS["door"], KINDS["goal"]],
        1: [*KINDS.values(), {"open": "west"}],
        2: [KINDS["door"], {"open": "east"}],
    }
    simulation = Simulation(mixed(tmp_path, events=events))
    live = played(simulation, changes)
    assert played(Simulation(through_toml(simulation.scenario, tmp_path))) == live
    assert {"time": 1, "what": "'post' moves to (4, 3, 0.7)"} in live[1]["events"]


@pytest.mark.parametrize("model", ["headway", "social_force", "fuzzy", "cellular"])
def test_people_of_any_model_go_round_a_dropped_obstacle(tmp_path, model):
    wall = [[7, 0, 0.5], [7.5, 2.6, 1]]  # off the floor, but with no headroom under it
    plan = hall(tmp_path, {"count": 6, "region": zone(0, 0, 4, 2), "model": model}, duration=40)
    simulation = Simulation(plan)
    live = played(simulation, {0.5: [{"obstacle": wall}]})
    assert live[1]["status"] == "complete"
    again = Simulation(simulation.scenario)
    assert played(again) == live
    again.reset()
    while not again.finished:
        again.step()
        x, y, _ = again.positions.T
        assert not ((x > 7) & (x < 7.5) & (y < 2.6)).any()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"close": "eastt"}, "close: there is no exit.*'east'"),
        ({"close": "east", "time": 3}, "made now"),
        ({"clos": "east"}, "unknown key"),
        ({"group": "people", "safety_filter": False}, "are people"),
        ({"group": "d", "params": {"herd_pul": 1}}, "herd_pull"),
        ({"goal": "post", "position": [50, 2, 0]}, "off the floor"),
        ({"goal": "post", "position": [1, 2, float("nan")]}, "finite"),
        ({"obstacle": [[1, 1, 0], [1, 2, 1]]}, "sides of"),
        ({"obstacle": [[5000, 1, 0], [5001, 2, 1]]}, "Move it nearer"),
        ({"obstacle": [[3, 2, 0], [5, 4, 2]]}, "events.0: .* into an obstacle"),
    ],
)
def test_an_impossible_change_is_refused_and_changes_nothing(tmp_path, keys, message):
    plan = mixed(tmp_path, events=[{"time": 1, "goal": "post", "position": [4, 3, 0.7]}])
    simulation = Simulation(plan.model_copy(update={"duration": 1.5}))
    before, unchanged = simulation.scenario, played(simulation)
    with pytest.raises(InputError, match="has ended"):
        simulation.apply(close="east")
    simulation.reset()
    with pytest.raises(InputError, match=message):
        simulation.apply(**keys)
    assert simulation.scenario is before and played(simulation) == unchanged
    if "time" not in keys:
        with pytest.raises(InputError, match=message):
            Simulation(mixed(tmp_path, events=[plan.events[0], {"time": 0.5, **keys}]))


def test_an_obstacle_blocks_only_the_floor_on_which_it_leaves_no_headroom(tmp_path):
    simulation = Simulation(hall(tmp_path))
    for low, high in ((1.6, 3), (-3, 0)):
        with pytest.raises(InputError, match="in nobody's way"):
            simulation.apply(obstacle=[[7, 0, low], [8, 4, high]])
    simulation.apply(obstacle=[[7, 0, 1.4], [8, 4, 3]])
    assert simulation.summary()["trapped"] == 20


def test_a_live_change_leaves_the_floor_of_later_runs_as_it_was(tmp_path):
    simulation = Simulation(hall(tmp_path))
    ways = simulation._muster.ways
    before = ways.surface.nodes.tobytes(), ways.routes.tobytes()
    simulation.apply(obstacle=[[7, 0, 0], [8, 4, 2]])
    assert simulation.summary()["trapped"] == 20
    assert (ways.surface.nodes.tobytes(), ways.routes.tobytes()) == before


def test_a_recording_holds_a_change_at_once_and_its_goals_follow(tmp_path):
    simulation = Simulation(mixed(tmp_path))
    recording = Recording(simulation, tmp_path / "run")
    for _ in range(20):
        recording.step()
    event = simulation.apply(**KINDS["goal"])
    recording.note_change()
    assert swarm3d.open_run(tmp_path / "run").scenario.events == [event]
    while not simulation.finished:
        recording.step()
    recording.finish()
    run = swarm3d.open_run(tmp_path / "run")
    assert [run.frame(k).goals[0, 0] for k in (9, 10, -1)] == [10, 4, 4]
    again = swarm3d.run(run.scenario, tmp_path / "again")
    assert again.to_dataframe().equals(run.to_dataframe())
    assert again.statistics().equals(run.statistics())


def test_where_people_are_bound_is_where_they_leave_and_asking_changes_nothing(tmp_path):
    world = plan_world(tmp_path, (0, 0, 12, 2), (10, 0, 12, 8))
    exits = [{"name": "a", "box": zone(0, 0, 1, 2)}, {"name": "b", "box": zone(10, 7, 12, 8)}]
    starts = [[3, 1, 0], [6, 1, 0], [11, 1, 0], [11, 4, 0]]
    plan = scenario(world=world, exits=exits, groups=[{"name": "g", "positions": starts}])
    simulation = Simulation(plan)
    assert simulation._bound_for().tolist() == [0, 0, 1, 1]
    simulation.apply(close="a")
    assert simulation._bound_for().tolist() == [1, 1, 1, 1]
    way = simulation._way_ahead(0)
    assert way[0].tolist() == pytest.approx(starts[0]) and way[-1, 1] >= 6.9
    round_the_corner = np.hypot(7, 1) + 5
    length = np.linalg.norm(np.diff(way, axis=0), axis=1).sum()
    assert round_the_corner < length < 1.06 * round_the_corner
    assert played(simulation) == played(Simulation(simulation.scenario))
    assert simulation._bound_for().tolist() == [-1] * 4 and not len(simulation._way_ahead(0))
