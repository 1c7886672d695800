"""Users' own walking models, which see and return plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d._errors import InputError, SimulationError
from swarm3d._jit import as_index, kernel
from swarm3d.models._walkers import CrowdScene, Setting, sees

_REACH = 2.0  # m, unless the class says otherwise
_FASTEST = 10.0  # m/s


@dataclass(frozen=True, kw_only=True, eq=False)
class Walkers:
    """Everyone inside, in no fixed order. Vectors are in plan, and the arrays are copies."""

    time: float  # s, at the start of the step
    dt: float
    ids: Ints  # (n,)
    positions: Floats  # (n, 3)
    velocities: Floats  # (n, 2)
    directions: Floats  # (n, 2) unit, along the route; zero for whoever stands still
    free_speeds: Floats  # (n,) here: lower on a stair, zero for whoever stands still
    remaining: Floats  # (n,) m along the route
    wall_distances: Floats  # (n,) from the centre; at most 1.2
    wall_normals: Floats  # (n, 2) away from the nearest wall; zero beyond 0.8 m
    pairs: Ints  # (m, 2) rows of people within reach and sight of each other, both ways round
    rng: np.random.Generator  # from the scenario's seed


class AnyParams(BaseModel):
    """The class's own constructor checks them."""

    model_config = ConfigDict(extra="allow", frozen=True)


def own_model(name: str, model: type, params: BaseModel) -> Any:
    try:
        return model(**dict(params))
    except (TypeError, ValueError) as error:
        raise InputError(f"params of model '{name}': {error}") from error


class Plugged:
    def __init__(self, name: str, model: type, params: AnyParams, setting: Setting) -> None:
        self._model = own_model(name, model, params)
        self._name, self._origin, self._time = name, setting.surface.origin, setting.time
        self._reach = float(getattr(self._model, "reach", _REACH))
        self._rng = np.random.default_rng(setting.seed)

    def reach(self, fastest: float) -> float:
        return self._reach + 0.6  # the neighbours are listed only now and then

    def propose(self, scene: CrowdScene, tag: int, dt: float) -> None:
        inside: Flags = scene.walkers["exit"] < 0
        walkers = scene.walkers[inside]

        def vectors(*names: str) -> Floats:
            return np.column_stack([walkers[name] for name in names]).astype(float)

        pairs = _pairs(scene.walkers, scene.neighbours, scene.counts, scene.nodes, self._reach)
        view = Walkers(
            time=self._time(),
            dt=dt,
            ids=walkers["id"].astype(np.int64),
            positions=vectors("x", "y", "z") + self._origin,
            velocities=vectors("vx", "vy"),
            directions=vectors("way_x", "way_y"),
            free_speeds=walkers["pace"].astype(float),
            remaining=walkers["remaining"].astype(float),
            wall_distances=walkers["wall"].astype(float),
            wall_normals=vectors("away_x", "away_y"),
            pairs=(np.cumsum(inside) - 1)[pairs],
            rng=self._rng,
        )
        wanted = self._checked(self._model.velocities(view), walkers["id"], view.time)
        wanted[walkers["route"] < 0] = 0
        own = walkers["model"] == tag
        slots = np.flatnonzero(inside)[own]
        scene.walkers["intent_x"][slots], scene.walkers["intent_y"][slots] = wanted[own].T

    def _checked(self, answer: Any, ids: Ints, time: float) -> Floats:
        wanted = np.array(answer, float)
        if wanted.shape != (len(ids), 2):
            raise SimulationError(
                f"model '{self._name}' returned the shape {wanted.shape}. Return one velocity for "
                f"each walker: ({len(ids)}, 2)."
            )
        for row in np.flatnonzero(~(np.linalg.norm(wanted, axis=1) <= _FASTEST))[:1]:
            raise SimulationError(
                f"model '{self._name}' gave agent {ids[row]} the velocity {wanted[row].tolist()} "
                f"at {time:g} s. Keep speeds finite and within {_FASTEST:g} m/s."
            )
        return wanted


@kernel
def _pairs(walkers: Records, neighbours: Ints, counts: Ints, nodes: Records, reach: float) -> Ints:
    pairs, count = np.empty((counts.sum(), 2), np.int64), 0
    for i in range(len(walkers)):
        for slot in range(counts[i] if walkers[i]["exit"] < 0 else 0):
            j = as_index(neighbours[i, slot])
            distance = np.hypot(
                walkers[j]["x"] - walkers[i]["x"], walkers[j]["y"] - walkers[i]["y"]
            )
            if distance < reach and sees(walkers, nodes, i, j, distance):
                pairs[count, 0], pairs[count, 1] = i, j
                count += 1
    return pairs[:count]
