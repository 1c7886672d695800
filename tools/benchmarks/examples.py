"""Times real time of the examples and of each walking model, stepped without recording."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import swarm3d
from benchmarks.results import Results, at_least, peer
from benchmarks.stepping import run_until


class Case(NamedTuple):
    example: str
    changes: Mapping[str, Any]
    least: float  # times real time, on two cores


def swarm(model: str, count: int, side: float, duration: float) -> dict[str, Any]:
    """In place of an example's own agents: Crazyflies in a cube, with a goal beside it."""
    region = [[0, 0, 0], [side, side, side]]
    drones = {"name": "all", "kind": "drone", "model": model, "count": count, "region": region}
    goal = {"name": "goal", "position": [2 * side, side / 2, side / 2]}
    return {"duration": duration, "goals": [goal], "groups": [drones | {"goals": ["goal"]}]}


def quadrotors(count: int, side: float) -> dict[str, Any]:
    """As rigid bodies, controllers included. They fly for the whole time."""
    return swarm("vortex", count, side, 60) | {"physics.backend": "pybullet"}


def thousand(model: str, **changes: str) -> Case:
    """1,056 people in the office, for the first minute."""
    people = {f"groups.{name}.model": model for name in ("staff", "meetings")}
    return Case("building", {"world.params.storeys": 11, "duration": 60, **people, **changes}, 1)


WALKING = ("headway", "three_force", "social_force", "bruzzone", "fuzzy", "cellular")
CASES = {
    "stadium": Case("stadium", {}, 5),
    "herd": Case("herd", {"duration": 120}, 10),
    "morse": Case("vortex", swarm("morse", 20_000, 40, 90), 1),
    "bodies10": Case("vortex", quadrotors(10, 4), 8),
    "bodies50": Case("vortex", quadrotors(50, 7), 2),
    "bodies_indoors": Case("delivery", {"physics.backend": "pybullet"}, 8),
    **{model: thousand(model) for model in WALKING},
    "design": thousand("headway", preset="design"),
}


def example(name: str) -> Results:
    case = CASES[name]
    if "physics.backend" in case.changes:
        peer("pybullet")
    simulation = swarm3d.Simulation(swarm3d.load_scenario(case.example, case.changes))
    seconds = run_until(simulation)
    ratio = simulation.time / seconds
    text = f"{len(simulation.present):,} agents, {1000 * simulation.dt / ratio:.1f} ms a step"
    yield at_least(f"{text}, {ratio:.1f} times real time", ratio, case.least)
