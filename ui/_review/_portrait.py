"""The selected agent at a moment: its route, and its state in words."""

from dataclasses import replace

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame, Stage

from .._moment import ROUNDING, Moment, Portrait
from .._timelines import LiveTimeline, Timeline
from .._wording import clock
from ._route import Route, length_of

# As in the report: held up is under half one's free speed, with a stranger near.
SLOW_SHARE, COMPANY = 0.5, 1.2
_STILL = 0.05  # m/s
_ON_A_STAIR = 0.05  # m of rise in a second
_KINDS = {"pedestrian": "Person", "drone": "Drone", "ground_robot": "Rover"}


def portrayed(moment: Moment, timeline: Timeline, stage: Stage, route: Route) -> Moment:
    sitter = _Sitter(moment, timeline, stage, route)
    return replace(moment, walked=sitter.walked(), ahead=sitter.ahead(), portrait=sitter.portrait())


class _Sitter:
    def __init__(self, moment: Moment, timeline: Timeline, stage: Stage, route: Route) -> None:
        self._moment, self._timeline, self._stage, self._route = moment, timeline, stage, route
        self._agent = agent = route.agent
        self._group = timeline.extent().scenario.groups[stage.group_of[agent]]
        self._on_foot = self._group.kind == "pedestrian"
        run, frame = timeline.frames(), moment.frame
        self._read = run is None or route.known_until(run) >= moment.time
        self._all_read = run is None or not route.unread(run)
        self._left_at = np.inf if run is None else float(run.departures.times[agent])
        self._left_by = -1 if run is None else int(run.departures.exits[agent])
        self._lost = isinstance(timeline, LiveTimeline) and timeline.take and timeline.take.loss
        self._past, self._future = route.split(moment.time)
        self._own: Frame | None = None
        self._bound_for = -1
        if frame is not None and len(rows := np.flatnonzero(frame.ids == agent)):
            self._own = own = frame.only(rows)
            self._bound_for = -1 if moment.bound_for is None else int(moment.bound_for[rows[0]])
            if self._read:
                now = [moment.time, *own.positions[0], own.velocities[0, 2]]
                self._past = np.vstack([self._past, now])

    def walked(self) -> Floats | None:
        return self._past[:, 1:4] if len(self._past) > 1 else None

    def ahead(self) -> Floats | None:
        parts = [np.zeros((0, 3)) if self._own is None else self._own.positions]
        parts.append(self._future[:, 1:4])
        if isinstance(self._timeline, LiveTimeline) and self._own is not None:
            planned = self._timeline.way_ahead(self._agent)
            if planned is not None and (self._all_read or self._timeline.simulating):
                parts.append(planned)
        return way if len(way := np.vstack(parts)) > 1 else None

    def portrait(self) -> Portrait:
        own, person = self._own, self._stage.people[self._agent]
        facts = {"Group": self._group.name}
        if self._on_foot and person["profile"]:
            age = f", aged {person['age']:.0f}" if person["age"] else ""
            facts["Profile"] = person["profile"].decode().replace("_", " ") + age
        if own is not None:
            facts["Position"] = (
                ", ".join(f"{x:.2f}" for x in own.positions[0].round(2) + 0.0) + " m"
            )
            velocity = own.velocities[0, : 2 if self._on_foot else 3]
            facts["Speed"] = f"{np.linalg.norm(velocity):.2f} m/s"
        if self._on_foot:
            facts["Free speed"] = f"{person['speed']:.2f} m/s"
        else:
            facts["Top speed"] = f"{self._group.max_speed or self._group.vehicle.max_speed:.2f} m/s"
        facts |= self._aim()
        if self._moment.frame is not None:
            facts["Walked" if self._on_foot else "Travelled"] = self._distance()
        return Portrait(
            agent=self._agent,
            title=f"{_KINDS[self._group.kind]} {self._agent}",
            state=self._state(),
            facts=tuple(facts.items()),
            position=None if own is None else own.positions[0],
        )

    def _aim(self) -> dict[str, str]:
        key, sinks = "Exit" if self._on_foot else "Goal", self._stage.sinks
        if self._left_by >= 0:
            return {key: f"{sinks[self._left_by]}, at {clock(self._left_at)}"}
        if self._bound_for >= 0:
            return {key: sinks[self._bound_for]}
        if goals := self._group.goals:
            more = f" and {len(goals) - 3} more" if len(goals) > 3 else ""
            return {"Goal" if len(goals) == 1 else "Group's goals": ", ".join(goals[:3]) + more}
        return {key: "none reached" if self._timeline.extent().finished else "none yet"}

    def _distance(self) -> str:
        if self._lost:
            return "not recorded"
        if not self._read:
            return "reading…"
        length = length_of(self._past, on_foot=self._on_foot)
        return f"about {length:.0f} m" if self._route.coarse else f"{length:.1f} m"

    def _state(self) -> str:
        moment, own = self._moment, self._own
        if self._left_at <= moment.time + ROUNDING:
            verb = "Left by" if self._on_foot else "Arrived at"
            return f"{verb} {self._stage.sinks[self._left_by]} at {clock(self._left_at)}"
        if own is None or moment.frame is None:
            return "Not in the run now" if self._lost or not moment.frame else "Yet to enter"
        if not self._on_foot:
            motion = "Under way" if np.linalg.norm(own.velocities) > _STILL else "At rest"
            return f"{motion}, touching a robot or a surface" if own.colliding[0] else motion
        if moment.summary is not None and self._agent in moment.summary.get("trapped_ids", ()):
            return "Trapped: no way out"
        person = self._stage.people[self._agent]
        entered = self._past[0, 0] if person["due_s"] and len(self._past) else person["due_s"]
        if moment.time <= (set_off := entered + person["pre_movement_s"]):
            return (
                f"Waiting to set off at {clock(set_off)}"
                if moment.time < set_off
                else "Setting off"
            )
        speed, free = self._pace(own, set_off)
        if speed >= SLOW_SHARE * free:
            return "Walking"
        if moment.time < set_off + 1:
            return "Setting off"
        if self._in_company(moment.frame, own):
            return "Queuing"
        return "Walking slowly" if speed > _STILL else "Standing"

    def _pace(self, own: Frame, set_off: float) -> tuple[float, float]:
        """Over the last second if that is known, since one step's speed holds every jostle."""
        person, velocity = self._stage.people[self._agent], own.velocities[0]
        times = self._past[:, 0]
        earlier = self._past[(times >= set_off) & (times <= self._moment.time - 1 + ROUNDING)]
        if self._read and len(earlier) and not self._lost:
            change = self._past[-1] - earlier[-1]
            velocity = change[1:4] / change[0]
        if abs(velocity[2]) < _ON_A_STAIR:
            return float(np.hypot(*velocity[:2])), float(person["speed"])
        free = person["speed_up" if velocity[2] > 0 else "speed_down"]
        return float(np.linalg.norm(velocity)), float(free)

    def _in_company(self, frame: Frame, own: Frame) -> bool:
        near = frame.ids[np.linalg.norm(frame.positions - own.positions, axis=1) <= COMPANY]
        near = near[(near != self._agent) & self._stage.is_kind("pedestrian")[near]]
        family = self._stage.people["family"]
        return bool(((family[near] != family[self._agent]) | (family[near] == 0)).any())
