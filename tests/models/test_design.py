"""The design preset against the SFPE Handbook's capacities and RiMEA's bands."""

import numpy as np
import pytest
from scenes import plan_world, scenario, tracks, zone

from swarm3d import Simulation

ROOM, DOOR, YARD = (0, 0, 8, 5), (8, 2, 8.2, 3), (8.2, 0, 14, 5)


def design(folder, rectangles, way_out, group, **keys):
    tables = {
        "preset": "design",
        "duration": 300,
        "world": plan_world(folder, *rectangles),
        "exits": [{"name": "out", "box": zone(*way_out)}],
        "groups": [{"name": "all", **group}],
    }
    return Simulation(scenario(**(tables | keys)))


def outflow(folder, rectangles, way_out, group=None, **keys):
    people = {"count": 60, "region": zone(0, 0, 6, 5), **(group or {})}
    simulation = design(folder, rectangles, way_out, people, **keys)
    while not simulation.finished:
        simulation.step()
    assert not simulation.present.any()
    times = np.sort(simulation.departures.times)
    return 48 / (times[54] - times[6])


def speed_midway(folder, width, per_metre, length):
    """In a corridor that is full from end to end, before the ends are felt."""
    files = max(round(np.sqrt(per_metre * width)), 1)
    along = np.arange(0.3, length, files / per_metre)
    places = [
        [x + k % 2 * files / per_metre / 2, (k + 0.5) * width / files, 0]
        for x in along
        for k in range(files)
    ]
    people = {"positions": places, "speed": 1.3}
    ends = (0, 0, length + 3, width), (length + 2, 0, length + 3, width)
    x = tracks(design(folder, ends[:1], ends[1], people, duration=16))[[-121, -1], :, 0]
    return np.diff(x, axis=0)[0, np.abs(x[0] - 0.55 * length) < 0.1 * length].mean() / 6


@pytest.mark.parametrize(
    ("width", "depth", "degrees", "keys"),
    [
        (0.8, 0.02, 17, {"group": {"profile": "men_30_50"}}),
        (1.0, 0.2, 0, {"dt": 0.025}),
        (1.2, 0.2, 45, {"routes": 3}),
        (2.4, 0.02, 70, {"group": {"profile": "rimea"}}),
    ],
)
def test_a_door_passes_the_handbooks_flow(build, tmp_path, width, depth, degrees, keys):
    door, count = build.door(width, depth), int(60 * width)
    trial = build.trial(door, tmp_path, degrees=degrees, count=count, preset="design", **keys)
    assert trial.flow({}) == pytest.approx(1.3 * (width - 0.3), rel=0.1)


@pytest.mark.parametrize(
    ("steps", "per_metre", "width", "up", "turns"),
    [
        ((191, 254), 0.94, 1.1, True, 0),
        ((178, 279), 1.01, 1.5, False, 2),
        ((165, 305), 1.09, 1.2, True, 2),
        ((165, 330), 1.16, 2.2, False, 0),
    ],
)
def test_a_stair_passes_the_handbooks_flow(build, tmp_path, steps, per_metre, width, up, turns):
    stair = build.stair(width, steps, up, turns)
    trial = build.trial(stair, tmp_path, degrees=25, count=int(80 * width), preset="design")
    assert trial.flow({}) == pytest.approx(per_metre * (width - 0.3), rel=0.1)


@pytest.mark.parametrize("box", [(8, 2, 8.2, 3), (7.7, 1.9, 9, 3.1)])
def test_a_door_counts_when_the_exit_is_drawn_in_it(tmp_path, box):
    assert outflow(tmp_path, [ROOM, DOOR], box) == pytest.approx(0.91, rel=0.1)


def test_a_waypoint_in_a_door_does_not_count_people_twice(tmp_path):
    flow = outflow(
        tmp_path,
        [ROOM, DOOR, YARD],
        (13, 0, 14, 5),
        {"waypoints": ["door"]},
        areas=[{"name": "door", "box": zone(7.9, 2, 8.3, 3)}],
    )
    assert flow == pytest.approx(0.91, rel=0.1)


def test_a_door_that_opens_later_is_held_to_its_flow(tmp_path):
    flow = outflow(
        tmp_path,
        [ROOM, DOOR, YARD, (0, 5, 0.8, 40), (0, 39.2, 14, 40), (13.2, 5, 14, 40)],
        (13, 0, 14, 5),
        doors=[{"name": "door", "box": zone(7.9, 1.9, 8.3, 3.1), "open": False}],
        events=[{"time": 1.5, "open": "door"}],
    )
    assert flow == pytest.approx(0.91, rel=0.1)


def test_a_door_that_opens_as_its_twin_closes_is_held_to_its_flow(tmp_path):
    """The floor is then a mirror image of what it was, and any sum over it is unchanged."""
    flow = outflow(
        tmp_path,
        [ROOM, (8, 0.5, 8.2, 1.5), (8, 3.5, 8.2, 4.5), YARD],
        (13, 0, 14, 5),
        doors=[
            {"name": "south", "box": zone(7.9, 0.4, 8.3, 1.6)},
            {"name": "north", "box": zone(7.9, 3.4, 8.3, 4.6), "open": False},
        ],
        events=[{"time": 0.5, "open": "north"}, {"time": 0.5, "close": "south"}],
    )
    assert flow == pytest.approx(0.91, rel=0.1)


def test_a_corridor_loses_a_wider_boundary_than_a_door(tmp_path):
    flow = outflow(tmp_path, [ROOM, (8, 2, 14, 3)], (13.5, 2, 14, 3))
    assert flow == pytest.approx(1.3 * (1 - 0.4), rel=0.05)


@pytest.mark.parametrize("width", [0.6, 2])
def test_someone_alone_is_not_slowed(tmp_path, width):
    walker = {"positions": [[1, width / 2, 0]], "speed": 1.6}
    alone = design(tmp_path, [(0, 0, 42, width)], (41, 0, 42, width), walker)
    tracks(alone)
    assert alone.time == pytest.approx(40 / 1.6, abs=0.25)


@pytest.mark.parametrize(
    ("per_metre", "low", "high"), [(0.5, 0.71, 1.39), (1.1, 0.32, 0.84), (1.5, 0.11, 0.49)]
)
def test_single_file_is_within_rimeas_band(tmp_path, per_metre, low, high):
    assert low < speed_midway(tmp_path, 0.6, per_metre, 60) < high


def test_a_packed_corridor_passes_fewer_than_a_full_one(tmp_path):
    flows = [density * speed_midway(tmp_path, 2, 2 * density, 50) for density in (2, 5)]
    assert flows[1] < 0.8 * flows[0]
