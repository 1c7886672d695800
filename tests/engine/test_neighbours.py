"""The crowd's quick ways to find neighbours, sight and cells, against slow and plain ones."""

import numpy as np
import pytest
from scenes import mesh_world, scenario, two_floors, zone
from scipy.spatial import cKDTree

from swarm3d import Simulation, _jit
from swarm3d.engine._listing import Listing
from swarm3d.models._oncoming import oncoming_pushes
from swarm3d.models._walkers import WALKER, chunk_range, chunks, sees
from swarm3d.world._walk import free_step, slide


@pytest.mark.parametrize(
    ("size", "islands"),
    [((20, 20, 0), 1), ((10, 10, 10), 1), ((3, 3, 1), 1), ((2, 2, 900), 1), ((6, 6, 3), 9)],
    ids=["hall", "storeys", "crush", "tower", "far apart"],
)
def test_neighbours_agree_with_a_tree(size, islands):
    rng, walkers = np.random.default_rng(1), np.zeros(901, WALKER)
    corners = rng.uniform(0, [19_000, 19_000, 300], (islands, 3))
    points = (rng.uniform(0, size, (901, 3)) + np.resize(corners, (901, 3))).astype(np.float32)
    walkers["x"], walkers["y"], walkers["z"] = points.T
    walkers["id"], walkers["exit"] = np.arange(901), np.where(rng.random(901) < 0.1, 0, -1)
    inside, listing = np.flatnonzero(walkers["exit"] < 0), Listing(walkers)
    with _jit.threads(2):
        ids = listing.renew(listing.renew(walkers, 0.7), 1.5)["id"]
    assert sorted(ids) == inside.tolist()
    for i, near in enumerate(cKDTree(points[ids]).query_ball_point(points[ids], 1.5)):
        assert sorted(listing.neighbours[i, : listing.counts[i]]) == sorted(set(near) - {i})


@pytest.mark.parametrize("count", [1, 128, 2049, 6144, 8200, 60_001])
def test_the_chunks_hold_everyone_once(count):
    held = [i for chunk in range(chunks(count)) for i in range(*chunk_range(chunk, count))]
    assert sorted(held) == list(range(count))


@pytest.fixture(scope="module")
def simulation(tmp_path_factory):
    crowded = scenario(
        world=mesh_world(tmp_path_factory.mktemp("floors"), *two_floors()),
        obstacles=[{"box": [[3, 0, 2.72], [3.05, 4, 5]]}],
        exits=[{"name": "west", "box": zone(-4, 0, -3, 6)}],
        groups=[
            {"name": "up", "count": 150, "region": zone(0, 0, 10, 6, 2.72)},
            {"name": "down", "count": 100, "region": zone(0, 0, 10, 6)},
        ],
    )
    return Simulation(crowded)


@pytest.fixture
def scene(simulation):
    return simulation._crowd._scene


@pytest.mark.parametrize("steps", [0, 1, 100], ids=["afresh", "from memory", "in a queue"])
def test_those_in_sight_come_first(simulation, steps):
    for _ in range(steps):
        simulation.step()
    with _jit.threads(1):
        simulation._crowd._list_neighbours()
    scene = simulation._crowd._scene
    walkers, hidden = scene.walkers, 0
    for i, me in enumerate(walkers):
        for slot, j in enumerate(scene.neighbours[i, : scene.counts[i]].tolist()):
            distance = np.hypot(walkers[j]["x"] - me["x"], walkers[j]["y"] - me["y"])
            assert sees(walkers, scene.nodes, i, j, distance) == (slot < scene.seen[i])
            hidden += slot >= scene.seen[i]
    assert hidden > 20


@pytest.mark.parametrize("share", [0.5, 0.01])
def test_the_long_look_finds_everyone_who_is_oncoming(scene, share):
    rng, walkers = np.random.default_rng(3), np.zeros(1500, WALKER)
    places, turns = rng.uniform(0, 40, (1500, 2)) @ [1, 1j], rng.uniform(-np.pi, np.pi, 1500)
    ways, routes = np.exp(1j * turns), (rng.random(1500) < share).astype(int)
    walkers["x"], walkers["y"], walkers["route"] = places.real, places.imag, routes
    walkers["way_x"], walkers["way_y"] = ways.real, ways.imag
    walkers["exit"], walkers["wall"] = -1, 99
    with _jit.threads(2):
        oncoming_pushes(walkers, scene.nodes)
    ahead = (places - places[:, None]) / ways[:, None]  # and to the left
    met = (ahead.real > 0) & (abs(ahead.imag) < 0.7) & (abs(ahead) < 4.5)
    met &= ((ways / ways[:, None]).real < -0.5) & (routes != routes[:, None])
    pushes = (met * (1 - abs(ahead) / 4.5) * np.where(ahead.imag <= -0.15, -1, 1)).sum(axis=1)
    assert met.sum() > 20
    np.testing.assert_allclose(walkers["oncoming"], pushes, atol=1e-5)


def test_a_free_step_ends_where_a_slide_does(scene):
    rng, nodes, free = np.random.default_rng(2), scene.nodes, 0
    for index in rng.choice(np.flatnonzero(nodes["clearance"] < 0.2), 3000).tolist():
        start = 0.1 * (np.array([nodes[index]["column"], nodes[index]["row"]]) + rng.random(2))
        end = start + rng.uniform(-0.12, 0.12, 2)
        if (node := free_step(nodes, index, *start, *end)) >= 0:
            assert slide(nodes, index, *start, *end) == (node, *end)
            free += 1
    assert 1500 < free < 2900
