"""How the cost of a step and the memory change with the number of agents, and of threads."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

import swarm3d
from benchmarks.crossing import build_crossing
from benchmarks.hall import build_hall, simulation_in
from benchmarks.processes import apart
from benchmarks.results import Result, Results, Skipped, under
from benchmarks.stepping import nanoseconds, run_until
from swarm3d._jit import core_count

_LEAST_TIMED = 3.0  # s of stepping, for which a short run is repeated


def step_cost(people: int) -> float:
    """Nanoseconds an agent-step."""
    simulation, seconds = simulation_in(build_hall(people)), list[float]()
    while sum(seconds) < _LEAST_TIMED:
        if seconds:
            simulation.reset()
        seconds.append(run_until(simulation))
    return nanoseconds(median(seconds), simulation)


def growth(sizes: Sequence[int] = (1000, 10_000, 100_000, 1_000_000)) -> Results:
    costs: dict[int, float] = {}
    simulation_in(build_hall(1000))  # compiling would count towards the memory
    for people in sizes:
        with TemporaryDirectory() as cache:
            cost = apart(step_cost, people, SWARM3D_CACHE=cache)
        costs[people] = cost.value
        text = f"{people:,} people: {cost.gigabytes:.2f} GB, {cost.value:.0f} ns an agent-step"
        if (tenth := costs.get(people // 10)) is not None:
            text += f", {cost.value / tenth:.2f} times that at {people // 10:,}"
        yield under(text, cost.value / tenth, 1.4) if people == 100_000 and tenth else Result(text)


def threads() -> Results:
    if core_count() < 2:
        raise Skipped("two cores")
    yield _one_and_two("20,000 people", partial(simulation_in, build_hall(20_000)))
    drones = build_crossing("drone").scenario
    yield _one_and_two("10,000 drones", lambda count: swarm3d.Simulation(drones, threads=count))


def _one_and_two(name: str, make: Callable[[int], swarm3d.Simulation]) -> Result:
    pair, seconds = (make(1), make(2)), np.zeros(2)
    while not pair[0].finished:
        until = pair[0].time + 1
        seconds += [run_until(simulation, until) for simulation in pair]
    text = f"{name}: two threads are {seconds[0] / seconds[1]:.2f} times as fast as one"
    return Result(text, "the same positions", np.array_equal(pair[0].positions, pair[1].positions))
