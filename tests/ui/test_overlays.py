from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import cKDTree
from staging import EXIT, around, easel, house, lawn, like, moment_of, shot_of, staged

import swarm3d
from swarm3d.ui import _palette as palette
from swarm3d.ui._overlays import are_prepared, charts, overlay_key, prepare_overlays
from swarm3d.ui._scenery import prepare_scenery, restaged
from swarm3d.ui._view import View
from swarm3d.world._geometry import Geometry

WEST, EAST = 3.4 * 5.1, 7.1 * 5.1  # m2 of each room, less a body's radius all round


def chart_of(scenery, moment, overlay):
    prepare_overlays(scenery, view := View(overlay=overlay), moment)
    return charts(scenery, view, moment)[overlay]


def area(patches):
    return shapely.area(shapely.polygons(patches.fine[..., :2].astype(float))).sum()


def test_the_walkable_floor_needs_no_people_or_exits_and_leaves_out_the_roof():
    scenery, _ = staged(house())
    walkable = chart_of(scenery, None, "walkable").parts["walkable"]
    assert area(walkable) == pytest.approx(2 * (WEST + EAST), rel=0.04)
    assert area(chart_of(scenery, None, "no_route").parts["no_route"]) == pytest.approx(
        area(walkable)
    )


def test_an_overlay_does_not_sink_into_a_ramp():
    corners = np.array([[0, 0, 0], [6, 0, 4.8], [6, 3, 4.8], [0, 3, 0.0]])
    scenery, _ = staged(Geometry(vertices=corners, faces=np.array([[0, 1, 2], [0, 2, 3]])))
    x, _, z = (chart_of(scenery, None, "walkable").parts["walkable"].fine + scenery.centre).T
    assert 0.015 < (z - 0.8 * x).min() < 0.06


def test_no_route_follows_exits_doors_and_obstacles():
    barrier = np.array([[7.85, 0, -0.5], [8.15, 6, 1.0]])
    scenery, moment = staged(house(), exits={"out": EXIT}, places={"door": barrier})

    def lost(scenery=scenery, **changes):
        return area(chart_of(scenery, replace(moment, **changes), "no_route").parts["no_route"])

    sealed, behind = 2 * WEST + EAST, 3.3 * 5.1
    assert lost() == pytest.approx(sealed, rel=0.04)
    assert lost(closed=frozenset({"out"})) == pytest.approx(sealed + EAST, rel=0.04)
    assert lost(closed=frozenset({"door"})) - lost() == pytest.approx(behind, rel=0.06)
    assert lost(dropped=(barrier,)) - lost() == pytest.approx(behind, rel=0.06)
    moved = replace(scenery.stage, exits={"out": EXIT - [10, 0, 0]})
    assert lost(restaged(scenery, moved, None)) == pytest.approx(WEST + 2 * EAST, rel=0.04)


def test_arrows_point_the_way_that_the_engine_sends_people():
    changes = {
        "world.params.storeys": 2,
        "groups": [
            {"name": "all over", "count": 30, "region": [[1, 1, -0.5], [41, 17, 4]]},
            {"name": "lobby", "count": 6, "region": [[19, 2, -0.5], [23, 7, 0.5]]},
        ],
        "events": [{"time": 0, "close": "main"}],
    }
    simulation = swarm3d.Simulation(swarm3d.load_scenario("building", changes))
    for _ in range(20):
        simulation.step()
    frame = simulation.frame()
    scenery = prepare_scenery(simulation.stage, frame)

    def astray(**state):
        darts = chart_of(scenery, moment_of(frame, **state), "routes").parts["arrows"].fine
        _, nearest = cKDTree(darts[:, 2]).query(frame.positions - scenery.centre)
        ahead, going = (darts[:, 0] - darts[:, 2])[nearest, :2], frame.velocities[:, :2]
        return int(((ahead * going).sum(axis=1) <= 0).sum())

    assert astray(closed=frozenset({"main"})) <= 1 < 3 <= astray()


def test_density_is_heads_over_floor_and_crosses_no_wall_or_storey():
    block = [[x, y, 0] for x in np.arange(4.55, 11.5, 0.5) for y in np.arange(0.55, 5.6, 0.5)]
    others = [[3.7, 3, 0], [8, 3, 3], [8, 3, 50]]
    scenery, moment = staged(house(), block + others, exits={"out": EXIT})
    density = chart_of(scenery, moment, "density").gauge.latest
    inner = np.linalg.norm(np.subtract(block, [8, 3, 0]), axis=1) < 1.2
    assert density.of_people[:-3][inner] == pytest.approx(4, rel=0.07)
    assert density.of_people[-3:-1] == pytest.approx(1 / 4)
    assert density.levels[-4:].tolist() == [5, 0, 0, -1]


def test_overlays_are_painted_where_they_apply():
    crowd = [[x, y, 0] for x in (7.5, 8, 8.5) for y in (2, 2.5, 3, 3.5)]
    scenery, moment = staged(house(), crowd, exits={"out": EXIT})
    with easel(scenery) as (draw, _):

        def seen(point, colour, within=0.12, **view):
            shot = shot_of(scenery, storey=0, **view)
            return like(around(draw(shot, moment), shot, point, 3), colour, within).any()

        assert seen([2, 3, 0], palette.NO_ROUTE, 0.2, overlay="no_route")
        assert not seen([6, 3, 0], palette.NO_ROUTE, 0.2, overlay="no_route")
        assert seen([6, 3, 0], palette.WALKABLE, 0.2, overlay="walkable")
        assert not seen([6, 3, 0], palette.WALKABLE, 0.2)
        assert seen([8.25, 2.75, 0], palette.DENSITY_COLOURS[-1], overlay="density")
        assert seen([8, 3, 1.5], palette.DENSITY_COLOURS[-1], 0.05, colouring="density")
        assert not seen([8, 3, 1.5], palette.DENSITY_COLOURS[-1], 0.05)


def test_a_window_never_makes_an_overlay_itself_and_says_that_it_waits():
    scenery, moment = staged(lawn(), exits={"out": EXIT})
    shot = shot_of(scenery, overlay="no_route")

    def words():
        return [
            row.text for row in overlay_key(scenery, shot.view, charts(scenery, shot.view, moment))
        ]

    with easel(scenery) as (draw, _):
        draw(shot, moment, polish=1)
        assert not are_prepared(scenery, shot.view, moment)
        assert words() == ["Measuring the floor…"]
        draw(shot, moment)
        assert words() == ["Every room has a route out"]


def test_a_model_with_no_floor_says_so():
    wall = Geometry(
        vertices=np.array([[0, 0, 0], [5, 0, 0], [0, 0, 3.0]]), faces=np.array([[0, 1, 2]])
    )
    scenery, _ = staged(wall)
    assert scenery.storeys == ()
    assert "no floor" in chart_of(scenery, None, "routes").trouble
