"""What a simulation shows of itself: the same records whether it is live or saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints, Records
from swarm3d.scenario._scenery import Goal
from swarm3d.world._geometry import Geometry

# What was drawn for each person. A robot's row is all zeros.
PERSON = np.dtype(
    [
        ("profile", "S20"),  # empty where the group names none
        ("age", np.float32),  # years; 0 where the profile draws none
        ("speed", np.float32),  # free, on the level, m/s
        ("speed_up", np.float32),  # along a stair's slope
        ("speed_down", np.float32),
        ("due_s", np.float64),  # when a source is to add them; they wait outside while it is full
        ("pre_movement_s", np.float64),  # from entering, or from time zero
        ("family", np.int32),  # counted from 1; 0 for none
    ]
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Frame:
    """The agents that are present at one moment, in order of id. Owns its arrays."""

    time: float  # s
    ids: Ints  # (m,)
    positions: Floats  # (m, 3) float64
    velocities: Floats  # (m, 3)
    orientations: Floats  # (m, 4) quaternions x, y, z, w; +X is the front
    colliding: Flags  # (m,) robots that overlap another, downwash included, or touch a surface
    goals: Floats  # (g, 3) where the stage's goals are

    def only(self, keep: Flags | Ints) -> "Frame":
        """These of its agents."""
        return replace(
            self,
            ids=self.ids[keep],
            positions=self.positions[keep],
            velocities=self.velocities[keep],
            orientations=self.orientations[keep],
            colliding=self.colliding[keep],
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Stage:
    """What stays the same throughout a run."""

    name: str
    geometry: Geometry
    exits: Mapping[str, Floats]  # name -> (2, 3) box
    goals: tuple[Goal, ...]
    group_names: tuple[str, ...]
    group_kinds: tuple[str, ...]
    group_of: Ints  # (n,) each agent's index into the groups
    radii: Floats  # (n,) m
    people: Records = field(default_factory=lambda: np.zeros(0, PERSON))  # (n,) by id
    places: Mapping[str, Floats] = field(default_factory=dict)  # doors and areas, as `exits`

    def is_kind(self, kind: str) -> Flags:
        """(n,) by id."""
        return np.array([each == kind for each in self.group_kinds], bool)[self.group_of]

    @property
    def sinks(self) -> tuple[str, ...]:
        """What agents can leave by: the exits, then the goals that are sinks."""
        return (*self.exits, *(goal.name for goal in self.goals if goal.sink))


@dataclass(frozen=True, kw_only=True, eq=False)
class Departures:
    """When and where each agent left."""

    times: Floats  # (n,) s; infinite for those who have not
    exits: Ints  # (n,) index into the stage's sinks; -1 for those who have not
