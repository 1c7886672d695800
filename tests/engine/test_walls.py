import numpy as np
import pytest
import shapely

import swarm3d
from swarm3d.scenario._files import scenario_from
from swarm3d.world._masonry import block_triangles, wall_corners


def on_a_floor(*walls):
    return {
        "world": {"builtin": "floor", "params": {"length": 12, "width": 10}},
        "walls": list(walls),
        "exits": [{"name": "east", "box": [[11, 0, -1], [12, 2, 1]]}],
        "groups": [{"name": "one", "speed": 1.0, "positions": [[1, 1, 0]]}],
    }


def test_a_wall_covers_what_shapely_buffers():
    points = [[0, 0, 1], [3, 4, 1], [-1, 7, 1]]
    triangles = block_triangles(wall_corners(points, 2.5, 0.2))
    plan = shapely.union_all([one for one in shapely.polygons(triangles[..., :2]) if one.area])
    wanted = shapely.LineString(points).buffer(0.1, cap_style="flat", join_style="mitre")
    assert plan.symmetric_difference(wanted).area < 1e-9
    assert (triangles[..., 2].min(), triangles[..., 2].max()) == (1, 3.5)


def test_a_slanting_wall_is_walked_round():
    wall = {"points": [[4, 0, 0], [7, 7, 0]]}
    simulation = swarm3d.Simulation(scenario_from(on_a_floor(wall), "test"))
    while not simulation.finished:
        simulation.step()
    shortest = np.hypot(6, 6) + np.hypot(4, 5)
    assert shortest < simulation.time < shortest + 2


def test_a_wall_needs_a_length():
    with pytest.raises(swarm3d.InputError, match=r"walls\.0: two points"):
        scenario_from(on_a_floor({"points": [[4, 0, 0], [4, 0, 2]]}), "test")
