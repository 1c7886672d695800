"""Robots' avoidance against RVO2's `doStep`, with the same starts, goals, sizes and time step.

Both find neighbours, turn a preferred velocity into a safe one, and move. RVO2 leaves the preferred
velocity to its caller, so that is timed only as part of our whole step.
"""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

import swarm3d
from benchmarks.crossing import SECONDS, Crossing, build_crossing
from benchmarks.results import Result, Results, at_least, peer
from swarm3d._arrays import Floats
from swarm3d._jit import core_count
from swarm3d.engine._robots import Limits, limits_of

# RVO2's usual settings are 10 neighbours within 15 m and a horizon of 5 s, for a radius of 2 m and
# 2 m/s. They are scaled to the robot's radius and speed.
NEIGHBOURS, REACH, HORIZON = 10, 7.5, 5.0  # radii
GRAZE = 0.001  # m of overlap that is not counted


class Contender:
    """Its positions are noted at every step, to be judged by the same code as the others'."""

    def __init__(self, scene: Crossing, limits: Limits) -> None:
        self.scene, self.limits, self.seconds = scene, limits, 0.0
        self.track = [scene.starts]

    def step(self) -> None:
        """With no avoidance."""
        self.track.append(self.track[-1] + self.scene.scenario.dt * self.preferred())

    def preferred(self) -> Floats:
        way, speed = self.scene.goals - self.track[-1], self.limits.speed
        return np.asarray(way * speed / np.linalg.norm(way, axis=1, keepdims=True).clip(speed))

    def outcome(self) -> str:
        within = 2 * self.limits.radius - GRAZE
        pairs = set().union(*(cKDTree(points).query_pairs(within) for points in self.track))
        before, after = (np.linalg.norm(self.scene.goals - self.track[k], axis=1) for k in (0, -1))
        return f"{len(pairs):,} pairs overlapped, {np.mean(before - after):.2f} m of progress"

    def nanoseconds(self, seconds: float) -> float:
        return 1e9 * seconds / (len(self.track) - 1) / len(self.scene.starts)


class Rvo2(Contender):
    def __init__(self, scene: Crossing, limits: Limits) -> None:
        super().__init__(scene, limits)
        radius, horizon = limits.radius, HORIZON * limits.radius / limits.speed
        self._rvo = rvo = peer("pyrvo").RVOSimulator()
        rvo.set_time_step(scene.scenario.dt)
        rvo.set_agent_defaults(REACH * radius, NEIGHBOURS, horizon, horizon, radius, limits.speed)
        self._agents = [rvo.add_agent(start) for start in scene.starts[:, :2].tolist()]

    def step(self) -> None:
        for agent, velocity in zip(self._agents, self.preferred()[:, :2].tolist(), strict=True):
            self._rvo.set_agent_pref_velocity(agent, velocity)
        began = perf_counter()
        self._rvo.do_step()
        self.seconds += perf_counter() - began
        plan = [self._rvo.get_agent_position(agent).to_tuple() for agent in self._agents]
        self.track.append(np.column_stack([plan, self.scene.starts[:, 2]]))


class Ours(Contender):
    def __init__(self, scene: Crossing, limits: Limits, threads: int) -> None:
        super().__init__(scene, limits)
        self.threads, self.avoiding_s = threads, 0.0
        self._simulation = swarm3d.Simulation(scene.scenario, threads=threads)
        fleet: Any = self._simulation._fleet
        lookout, medium = fleet._lookout, fleet._flocks[0].medium
        for owner, stage in ((lookout, "traffic"), (medium, "steer"), (medium, "move")):
            setattr(owner, stage, self._timed(getattr(owner, stage)))

    def step(self) -> None:
        began = perf_counter()
        self._simulation.step()
        self.seconds += perf_counter() - began
        self.track.append(self._simulation.positions)

    def _timed(self, stage: Callable[..., Any]) -> Callable[..., Any]:
        def timed(*arguments: Any) -> Any:
            began = perf_counter()
            result = stage(*arguments)
            self.avoiding_s += perf_counter() - began
            return result

        return timed


def against_rvo2(kind: str, side: int = 100) -> Results:
    scene = build_crossing(kind, side)
    limits = limits_of(scene.scenario.groups[0], scene.scenario.safety)
    blind, theirs = Contender(scene, limits), Rvo2(scene, limits)
    ours = [Ours(scene, limits, threads) for threads in sorted({1, core_count()})]
    for _ in range(SECONDS):  # in turns, so that all meet the machine in one mood
        for contender in (blind, theirs, *ours):
            for _ in range(round(1 / scene.scenario.dt)):
                contender.step()
    yield Result(f"{side**2:,} robots with no avoidance, for {SECONDS} s: {blind.outcome()}")
    their_ns = theirs.nanoseconds(theirs.seconds)
    yield Result(f"RVO2, 1 thread: {their_ns:,.0f} ns an agent-step; {theirs.outcome()}")
    for one in ours:
        whole, avoiding = one.nanoseconds(one.seconds), one.nanoseconds(one.avoiding_s)
        text = (
            f"swarm3d, {one.threads} thread(s): {avoiding:,.0f} ns, {their_ns / avoiding:.1f} "
            f"times as fast; the whole step {whole:,.0f} ns, {their_ns / whole:.1f} times; "
            f"{one.outcome()}"
        )
        yield at_least(text, their_ns / avoiding, 3) if one.threads == 1 else Result(text)
