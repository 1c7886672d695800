import numpy as np
import pytest
from scenes import (
    floor,
    hall,
    mesh_world,
    plan_world,
    scenario,
    screen,
    tracks,
    turned,
    two_floors,
    zone,
)
from scipy.spatial.distance import pdist

from swarm3d import Simulation


def test_a_lone_walker_takes_distance_over_speed(tmp_path):
    simulation = Simulation(hall(tmp_path, {"positions": [[1, 2, 0]], "speed": 1.25}))
    tracks(simulation)
    summary = simulation.summary()
    assert summary["evacuation_s"] == pytest.approx(10 / 1.25 + 0.12, abs=0.1)
    assert summary["agent_steps"] == round(summary["evacuation_s"] / summary["dt"])
    assert (summary["status"], summary["exits"]) == ("complete", {"east": 1})


@pytest.mark.parametrize(
    ("start", "box", "speed"),
    [([8, 2.7, 2.72], zone(16, 0, 18, 6), 0.69), ([17, 2.7, 0], zone(0, 0, 8, 6, 2.72), 0.61)],
)
def test_stairs_are_taken_at_weidmanns_speeds(tmp_path, start, box, speed):
    walker = {"name": "one", "positions": [start], "speed": 1.34}
    world = mesh_world(tmp_path, *two_floors())
    x = tracks(
        Simulation(scenario(world=world, exits=[{"name": "e", "box": box}], groups=[walker]))
    )
    on_stair = (x[:, 0, 0] > 11) & (x[:, 0, 0] < 13.5)
    assert 2.5 / (on_stair.sum() * 0.05) == pytest.approx(speed, rel=0.05)


@pytest.fixture(scope="module")
def descent(tmp_path_factory):
    return scenario(
        world=mesh_world(tmp_path_factory.mktemp("descent"), *two_floors()),
        exits=[{"name": "west", "box": zone(-4, 0, -3, 6)}],
        groups=[
            {"name": "up", "count": 120, "region": zone(0, 0, 10, 6, 2.72)},
            {"name": "down", "count": 40, "region": zone(6.2, 0, 10, 6)},
        ],
        duration=400,
    )


def test_nobody_passes_through_a_wall_a_floor_or_a_person(descent):
    simulation = Simulation(descent)
    steps = tracks(simulation)
    assert simulation.summary()["left"] == 160
    assert np.allclose(steps[0, :120, 2], 2.72) and np.allclose(steps[0, 120:, 2], 0)
    x, y, z = steps.transpose(2, 0, 1)
    crossing = (z[1:] < 1) & ((x[1:] - 6) * (x[:-1] - 6) < 0)
    assert crossing.sum() >= 160 and y[1:][crossing].min() > 4.6 + 0.13
    assert np.nanmax(np.abs(np.diff(z, axis=0))) < 0.18
    frames = (frame[~np.isnan(frame[:, 0])] for frame in steps)
    assert min(pdist(frame).min() for frame in frames if len(frame) > 1) > 0.24


def test_reset_repeats_the_run(descent):
    simulation = Simulation(descent.model_copy(update={"duration": 5.0}))
    first = tracks(simulation)
    simulation.reset()
    np.testing.assert_array_equal(first, tracks(simulation))


@pytest.mark.parametrize("preset", ["measured", "design"])
def test_one_seed_gives_one_result_on_any_number_of_threads(tmp_path, preset):
    def run(seed, threads):
        ends = {"west": zone(0, 0, 1, 20), "east": zone(39, 0, 40, 20)}
        crowds = scenario(
            seed=seed,
            duration=8,
            preset=preset,
            world=plan_world(tmp_path, (0, 0, 19, 20), (19, 7, 21, 13), (21, 0, 40, 20)),
            exits=[{"name": name, "box": box} for name, box in ends.items()],
            groups=[{"name": name, "count": 700, "exits": [name]} for name in ends],
        )
        return tracks(Simulation(crowds, threads=threads))

    np.testing.assert_array_equal(run(1, 1), run(1, 4))
    assert not np.array_equal(run(1, 1)[0], run(2, 1)[0])


@pytest.mark.parametrize(("width", "degrees"), [(0.45, 0), (0.45, 45), (0.5, 27), (0.8, 63)])
def test_a_crowd_never_locks_up_a_narrow_door(tmp_path, width, degrees):
    room = [floor(-3, 3, -4, 5), screen((-3, 0), (-width / 2, 0)), screen((width / 2, 0), (3, 0))]
    spots = [[x, y, 0] for x in np.linspace(-2, 2, 9) for y in np.linspace(0.5, 3, 6)]
    street = turned([0, -3, 0], degrees)
    crowd = scenario(
        duration=150,
        world=mesh_world(tmp_path, *(turned(part, degrees) for part in room)),
        exits=[{"name": "out", "box": [(street - 0.6).tolist(), (street + 0.6).tolist()]}],
        groups=[{"name": "all", "positions": turned(spots, degrees).tolist()}],
    )
    simulation = Simulation(crowd)
    tracks(simulation)
    assert simulation.summary()["remaining"] == 0


def test_people_beyond_a_thin_wall_or_overhead_have_no_effect(tmp_path):
    parts = [floor(0, 12, 0, 1.2), screen((0, 0.6), (12, 0.6)), floor(0, 12, 0, 1.2, 1.7)]
    world, box = mesh_world(tmp_path, *parts), [[11, 0, -1], [12, 2, 3]]

    def walk(*others):
        groups = [{"name": "one", "positions": [[1, 0.3, 0]], "speed": 1.5}]
        groups += [{"name": "slow", "positions": list(others), "speed": 0.2}]
        keys = {"exits": [{"name": "e", "box": box}], "groups": groups, "duration": 5}
        return tracks(Simulation(scenario(world=world, **keys)))[:, 0]

    np.testing.assert_array_equal(walk(), walk([3, 0.8, 0], [4, 0.3, 1.7]))


def test_a_follower_keeps_the_time_gap(tmp_path):
    params = {"standstill": 0.4, "time_gap": 1.2}
    groups = [
        {"name": "leader", "positions": [[3, 0.25, 0]], "speed": 0.7},
        {"name": "follower", "positions": [[1, 0.25, 0]], "speed": 1.5, "params": params},
    ]
    lane, exits = plan_world(tmp_path, (0, 0, 12, 0.5)), [{"name": "e", "box": zone(11, 0, 12, 1)}]
    steps = tracks(Simulation(scenario(world=lane, exits=exits, groups=groups, duration=10)))
    assert steps[-1, 0, 0] - steps[-1, 1, 0] == pytest.approx(0.4 + 1.2 * 0.7, abs=0.02)


def test_two_crowds_pass_each_other_and_use_their_own_exits(tmp_path):
    ends = {"west": zone(0, 0, 1, 3), "east": zone(23, 0, 24, 3)}
    starts = {"west": zone(16, 0, 24, 3), "east": zone(0, 0, 8, 3)}
    simulation = Simulation(
        scenario(
            duration=120,
            world=plan_world(tmp_path, (0, 0, 24, 3)),
            exits=[{"name": name, "box": box} for name, box in ends.items()],
            groups=[{"name": n, "count": 40, "region": starts[n], "exits": [n]} for n in ends],
        )
    )
    tracks(simulation)
    assert simulation.departures.exits.tolist() == [0] * 40 + [1] * 40


def test_an_exit_thinner_than_a_stride_is_not_missed(tmp_path):
    line = [{"name": "line", "box": [[8, 0, 0], [8, 4, 0]]}]
    simulation = Simulation(hall(tmp_path, {"positions": [[1, 2, 0]], "speed": 4}, exits=line))
    tracks(simulation)
    assert simulation.summary()["evacuation_s"] == pytest.approx(7 / 4 + 0.12, abs=0.1)


def test_at_the_time_limit_it_says_who_is_left_and_gives_no_evacuation_time(tmp_path):
    people = {"positions": [[1, 1, 0], [10, 3, 0]], "speed": 1}
    simulation = Simulation(hall(tmp_path, people, duration=3))
    tracks(simulation)
    summary = simulation.summary()
    assert (summary["status"], summary["evacuation_s"]) == ("time_limit", None)
    assert (summary["left"], summary["remaining"], summary["simulated_s"]) == (1, 1, 3)
    (place,) = summary["remaining_at"]
    assert (place["group"], place["ids"]) == ("people", [0])
    assert place["near"] == pytest.approx([3.9, 1, 0], abs=0.1)
