"""Who is on a stage, and the colour and least size that tell each group of robots apart."""

from dataclasses import dataclass

import numpy as np

from swarm3d._arrays import Flags, Floats
from swarm3d.engine._frame import Frame, Stage
from swarm3d.scenario._profiles import WHEELCHAIR

from ._palette import group_colour, rgb

# A few robots must be found from afar; thousands must not merge into a blot.
GROUP_SIZES = (100, 1000, 3000, 20_000)
LEAST_RADII = (9.0, 4.6, 3.3, 1.8)  # logical pixels


@dataclass(frozen=True, kw_only=True)
class RobotGroup:
    name: str
    colour: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Cast:
    """Arrays are by agent id."""

    walking: Flags
    flying: Flags
    colours: Floats  # (n, 3); people are coloured by their speed instead
    wheeled: Flags  # people in wheelchairs
    least_radii: Floats  # logical pixels
    robot_groups: tuple[RobotGroup, ...]  # those with anyone in them

    @property
    def has_people(self) -> bool:
        return bool(self.walking.any())

    @property
    def has_robots(self) -> bool:
        return bool(self.robot_groups)

    @property
    def only_robots(self) -> bool:
        return self.has_robots and not self.has_people

    def people(self, frame: Frame) -> Frame:
        return frame.only(self.walking[frame.ids]) if self.has_robots else frame

    def robots(self, frame: Frame) -> Frame:
        return frame.only(~self.walking[frame.ids]) if self.has_people else frame


def cast_of(stage: Stage) -> Cast:
    kinds = np.array(stage.group_kinds, str)
    sizes = np.bincount(stage.group_of, minlength=len(kinds))
    walking = (kinds == "pedestrian")[stage.group_of]
    colours, groups = np.zeros((len(kinds), 3)), []
    for place, k in enumerate(np.flatnonzero((kinds != "pedestrian") & (sizes > 0))):
        colour = group_colour(place, among_people=bool(walking.any()))
        groups.append(RobotGroup(name=stage.group_names[k], colour=colour))
        colours[k] = rgb(colour)
    least = np.interp(np.log(sizes[stage.group_of]), np.log(GROUP_SIZES), LEAST_RADII)
    chairs = np.flatnonzero(stage.people["profile"] == WHEELCHAIR.encode())
    return Cast(
        walking=walking,
        flying=(kinds == "drone")[stage.group_of],
        colours=colours[stage.group_of],
        wheeled=np.isin(np.arange(len(walking)), chairs),
        least_radii=least,
        robot_groups=tuple(groups),
    )
