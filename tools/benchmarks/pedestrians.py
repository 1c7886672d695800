"""The default pedestrian against JuPedSim's collision-free speed model, in one hall."""

from time import perf_counter
from typing import Any

import numpy as np
import shapely

from benchmarks.hall import SECONDS, SPEED, Hall, build_hall, simulation_in
from benchmarks.results import Result, Results, at_least, peer
from benchmarks.stepping import nanoseconds, run_until
from swarm3d._jit import core_count


def against_jupedsim(people: int = 5000) -> Results:
    theirs = _jupedsim_in(hall := build_hall(people))
    ours = {threads: simulation_in(hall, threads) for threads in sorted({1, core_count()})}
    our_s, their_s, their_steps = dict.fromkeys(ours, 0.0), 0.0, 0
    for second in range(1, SECONDS + 1):  # in turns, so that all meet the machine in one mood
        for threads, simulation in ours.items():
            our_s[threads] += run_until(simulation, second)
        began = perf_counter()
        while theirs.elapsed_time() < second - 1e-9:
            their_steps += theirs.agent_count()
            theirs.iterate()
        their_s += perf_counter() - began
    their_ns = 1e9 * their_s / their_steps
    yield Result(
        f"JuPedSim, {people:,} people, 1 thread: {their_ns:,.0f} ns an agent-step of "
        f"{theirs.delta_time():g} s; {people - theirs.agent_count()} left in {SECONDS} s"
    )
    for threads, simulation in ours.items():
        ns = nanoseconds(our_s[threads], simulation)
        text = (
            f"swarm3d, {threads} thread(s): {ns:,.0f} ns an agent-step of {simulation.dt:g} s; "
            f"{simulation.summary()['left']} left. {their_s / our_s[threads]:.0f} times as fast "
            f"per simulated second, {their_ns / ns:.1f} times per agent-step"
        )
        yield at_least(text, their_ns / ns, 50) if threads == max(ours) else Result(text)


def _jupedsim_in(hall: Hall) -> Any:
    """Each person is sent to the nearest door."""
    jupedsim = peer("jupedsim")
    simulation = jupedsim.Simulation(model=jupedsim.CollisionFreeSpeedModel(), geometry=hall.floor)
    ways = []
    for box in hall.exits:
        stage = simulation.add_exit_stage(shapely.box(*box))
        journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
        ways.append({"stage_id": stage, "journey_id": journey})
    doors = hall.exits.reshape(-1, 2, 2).mean(axis=1)
    for start in hall.starts:
        way = ways[int(np.linalg.norm(doors - start, axis=1).argmin())]
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=tuple(start), desired_speed=SPEED, **way
            )
        )
    return simulation
