"""The default pedestrian: steers round people and walls, and keeps a time gap to the one ahead."""

import math

import numpy as np

from swarm3d._simd import WIDTH
from swarm3d.models._gates import Rule
from swarm3d.models._headway_params import HeadwayParams
from swarm3d.models._headway_rules import PUSH_REACH, Constants, propose
from swarm3d.models._metering import Meters
from swarm3d.models._oncoming import oncoming_pushes
from swarm3d.models._walkers import CrowdScene, Setting

_LOOK_EVERY = 0.1  # s between long looks for oncoming people


class Headway:
    def __init__(self, params: HeadwayParams, setting: Setting) -> None:
        self._constants = Constants(*(float(getattr(params, key)) for key in Constants._fields))
        rule = Rule(params.capacity, params.boundary, params.corridor_boundary)
        self._meters = Meters(setting, rule) if params.capacity else None
        self._shares = np.ones(len(setting.people) + WIDTH, np.float32)  # of the speed, by slot
        self._since_look = math.inf

    def reach(self, fastest: float) -> float:
        c, speed = self._constants, min(fastest, 1.8)
        return max(c.standstill + c.time_gap * speed, c.space + c.space_time * speed, PUSH_REACH)

    def propose(self, scene: CrowdScene, tag: int, dt: float) -> None:
        # People on one route never meet head on.
        if scene.route_count > 1 and self._since_look >= _LOOK_EVERY - 1e-9:
            oncoming_pushes(scene.walkers, scene.nodes)
            self._since_look = 0.0
        self._since_look += dt
        if self._meters:
            self._meters.step(scene, dt, self._shares)
        near = scene.bodies, scene.neighbours, scene.seen
        propose(scene.walkers, *near, self._shares, self._constants, tag, dt)
