"""Timing a simulation's steps."""

from time import perf_counter

import swarm3d


def run_until(simulation: swarm3d.Simulation, time: float = float("inf")) -> float:
    """Returns the seconds that it took."""
    began = perf_counter()
    while not simulation.finished and simulation.time < time - 1e-9:
        simulation.step()
    return perf_counter() - began


def nanoseconds(seconds: float, simulation: swarm3d.Simulation) -> float:
    """For each agent-step so far."""
    return float(1e9 * seconds / simulation.summary()["agent_steps"])
