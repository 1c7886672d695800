"""Each robot along the route to its goal."""

import math

import numpy as np
from pydantic import Field

from swarm3d._arrays import Flags, Floats
from swarm3d._jit import kernel
from swarm3d._vectors import get, plus, put
from swarm3d.models._swarms import Squad, SwarmModel, SwarmScene
from swarm3d.scenario._values import Table

_SETTLING = 1.0  # s in which the last of the distance falls to a third
_BRAKING_SHARE = 0.4  # of the acceleration limit


class GotoParams(Table):
    cruise: float = Field(1.0, gt=0, le=1, description="Share of the speed limit")


class Goto(SwarmModel):
    travels_together = False

    def __init__(self, params: GotoParams, squad: Squad) -> None:
        self._cruise = params.cruise * squad.max_speed
        self._braking = _BRAKING_SHARE * squad.max_acceleration

    def propose(self, scene: SwarmScene, dt: float) -> Floats:
        route = scene.ways, scene.remaining, scene.stays
        return _approach(*route, scene.target_velocities, self._cruise, self._braking)


@kernel
def _approach(
    ways: Floats, remaining: Floats, stays: Flags, drift: Floats, cruise: float, braking: float
) -> Floats:
    wanted = np.empty((len(ways), 3))
    for k, left in enumerate(remaining):
        arriving = min(math.sqrt(2 * braking * left), left / _SETTLING) if stays[k] else cruise
        put(wanted, k, plus(get(drift, k), get(ways, k), min(arriving, cruise)))
    return wanted
