"""The benchmarks time private stages, so they can break while every other test passes."""

import pytest

from swarm3d.engine._robots import limits_of


@pytest.mark.parametrize("kind", ["drone", "ground_robot"])
def test_robots_that_would_collide_in_the_crossing_are_timed_as_they_keep_apart(tool, kind):
    avoidance = tool("benchmarks.avoidance")
    scene = avoidance.build_crossing(kind, side=10)
    limits = limits_of(scene.scenario.groups[0], scene.scenario.safety)
    blind, ours = avoidance.Contender(scene, limits), avoidance.Ours(scene, limits, threads=1)
    for _ in range(200):
        blind.step()
        ours.step()
    assert not blind.outcome().startswith("0 pairs")
    assert ours.outcome().startswith("0 pairs")
    assert 0 < ours.avoiding_s < ours.seconds


def test_the_hall_holds_as_many_as_were_asked_for_and_they_find_its_doors(tool):
    hall = tool("benchmarks.hall")
    simulation = hall.simulation_in(hall.build_hall(300))
    tool("benchmarks.stepping").run_until(simulation)
    summary = simulation.summary()
    assert summary["agents"] == 300
    assert min(summary["exits"].values()) > 0
