"""Robots a metre apart on one level, each bound for another's start, so that all paths cross."""

from typing import NamedTuple

import numpy as np

import swarm3d
from swarm3d._arrays import Floats

SECONDS = 10


class Crossing(NamedTuple):
    starts: Floats  # (n, 3)
    goals: Floats
    scenario: swarm3d.Scenario


def build_crossing(kind: str, side: int = 100) -> Crossing:
    rng = np.random.default_rng(0)
    plan = np.array(list(np.ndindex(side, side))) + rng.uniform(-0.25, 0.25, (side**2, 2))
    starts = np.column_stack([plan, np.full(len(plan), float(kind == "drone"))])
    goals, names = rng.permutation(starts), [f"goal_{k}" for k in range(len(starts))]
    robots = {"name": "all", "kind": kind, "model": "goto", "positions": starts.tolist()}
    scenario = {
        "duration": SECONDS,
        "world": {"builtin": "open"},
        "goals": [{"name": n, "position": p} for n, p in zip(names, goals.tolist(), strict=True)],
        "groups": [robots | {"goals": names, "visit": "each"}],
    }
    return Crossing(starts, goals, swarm3d.Scenario.model_validate(scenario))
