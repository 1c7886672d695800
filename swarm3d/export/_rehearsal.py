"""Trying what would be exported on physical bodies, before it is tried on real ones."""

from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from swarm3d._arrays import Floats, Ints
from swarm3d._progress import Progress, silent
from swarm3d.analysis._tracks import Tracks
from swarm3d.engine._barriers import Span, barrier_spans
from swarm3d.export._course import course_of, vehicles_of
from swarm3d.export._crazyflie import flight_tracks
from swarm3d.export._driving import drive_commands
from swarm3d.physics._bodies import Bodies
from swarm3d.physics._client import require_pybullet
from swarm3d.physics._motion import Course
from swarm3d.runs._run import Run

MOST_RMS = 0.10  # m
_TICK = 0.01  # s
_SETTLING = 1.0  # s after the last command, in which a body may still run into something
_ARRIVED = 0.01  # m from the end of its track
_DESCRIBED = 5  # contacts


@dataclass(frozen=True, kw_only=True)
class Tracking:
    """How far one robot was from where it should have been."""

    robot: int
    group: str
    rms: float  # m
    worst: float
    time: float  # of the worst, on the run's clock


@dataclass(frozen=True, kw_only=True)
class Rehearsal:
    duration: float
    robots: tuple[Tracking, ...]
    contact_count: int
    contacts: tuple[dict[str, Any], ...]  # the first few hundred

    @property
    def holds(self) -> bool:
        return not self.contact_count and all(one.rms < MOST_RMS for one in self.robots)

    def describe(self) -> str:
        loosest, furthest = self._extremes()
        verdict = "holds" if self.holds else "FAILS"
        bodies = "1 body" if len(self.robots) == 1 else f"{len(self.robots)} bodies"
        lines = [
            f"The rehearsal {verdict}: {bodies} in pybullet for {self.duration:.1f} s.",
            f"  RMS error    {100 * loosest.rms:.1f} cm (limit {100 * MOST_RMS:g}), "
            f"robot {loosest.robot} of '{loosest.group}'",
            f"  worst error  {100 * furthest.worst:.1f} cm, "
            f"robot {furthest.robot} of '{furthest.group}' at {furthest.time:.2f} s",
            f"  contacts     {self.contact_count or 'none'}",
        ]
        for contact in self.contacts[:_DESCRIBED]:
            other = "a surface" if contact["with"] == "surface" else f"robot {contact['with']}"
            lines.append(f"    robot {contact['robot']} with {other} at {contact['time']:.2f} s")
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        loosest, furthest = self._extremes()
        return {
            "holds": self.holds,
            "duration": self.duration,
            "rms_error": {"value": loosest.rms, "limit": MOST_RMS, "robot": loosest.robot},
            "worst_error": {
                "value": furthest.worst,
                "robot": furthest.robot,
                "time": furthest.time,
            },
            "contacts": {"count": self.contact_count, "first": list(self.contacts)},
            "robots": [asdict(one) for one in self.robots],
        }

    def _extremes(self) -> tuple[Tracking, Tracking]:
        return max(self.robots, key=lambda k: k.rms), max(self.robots, key=lambda k: k.worst)


@dataclass(frozen=True, eq=False)
class _Part:
    """What the drones, or the rovers, are told, and where that should bring them."""

    rows: Ints
    tracks: Tracks
    clock: Floats  # (k,) the run's, continued through an added run-up or stop
    orders: Floats  # (k, r, 12): the fields of a Course, side by side


def rehearse(run: Run, ids: Ints, frames: range, progress: Progress = silent) -> Rehearsal:
    """Drones fly the fitted polynomials; rovers obey the `cmd_vel` commands, with no feedback."""
    require_pybullet()
    progress("Preparing the rehearsal", None)
    flies = run.stage.is_kind("drone")[ids]
    parts = [
        _part(run, ids, np.flatnonzero(flies == kind), frames, kind) for kind in np.unique(flies)
    ]
    starts, attitudes = np.zeros((len(ids), 3)), np.zeros((len(ids), 4))
    for part in parts:
        starts[part.rows] = part.tracks.positions[0]
        attitudes[part.rows] = part.tracks.orientations[0]
    groups = [run.scenario.groups[k] for k in run.stage.group_of[ids]]
    spans = barrier_spans(run.scenario)
    with closing(Bodies(run.stage.geometry, groups, ids, starts, attitudes)) as bodies:
        times, errors = _perform(bodies, parts, spans, progress)
    ends = np.zeros(len(ids))
    for part in parts:
        # A long wait at the goal must not thin out the error on the way.
        path = part.tracks.positions
        on_its_way = np.linalg.norm(path - path[-1], axis=2) > _ARRIVED
        ends[part.rows] = part.clock[::-1][on_its_way[::-1].argmax(axis=0)]
    robots = (
        Tracking(
            robot=int(robot),
            group=group.name,
            rms=float(np.sqrt(np.mean(error[times <= end + _TICK] ** 2))),
            worst=float(error.max()),
            time=float(times[error.argmax()]),
        )
        for robot, group, error, end in zip(ids, groups, errors.T, ends, strict=True)
    )
    return Rehearsal(
        duration=round(float(times[-1] - times[0]), 6),
        robots=tuple(robots),
        contact_count=bodies.contacts.count,
        contacts=tuple(bodies.contacts.first),
    )


def _part(run: Run, ids: Ints, rows: Ints, frames: range, flies: bool) -> _Part:
    course = course_of(run, ids[rows], frames)
    tracks = flight_tracks(run, ids[rows], frames) if flies else course.tracks
    yaws = tracks.yaws
    if flies:
        assert tracks.accelerations is not None
        speeds, rates = np.zeros_like(yaws), np.gradient(yaws, tracks.times, axis=0)
        motion = [tracks.velocities, tracks.accelerations]
    else:
        speeds, rates = np.moveaxis(drive_commands(tracks, vehicles_of(run, ids[rows])), 2, 0)
        motion = [np.zeros_like(tracks.velocities)] * 2
    orders = np.dstack([tracks.positions, *motion, yaws, rates, speeds])
    return _Part(rows, tracks, (tracks.times + course.start - course.lead).round(6), orders)


def _perform(
    bodies: Bodies, parts: list[_Part], spans: list[Span], progress: Progress
) -> tuple[Floats, Floats]:
    """The times, and (times, bodies) distances from the tracks."""
    clocks = np.concatenate([part.clock for part in parts])
    ticks = np.arange(clocks.min(), clocks.max() + _SETTLING + _TICK / 2, _TICK)
    times = np.union1d(ticks.round(6), clocks)  # each command takes effect at its own time
    paths = [make_interp_spline(part.clock, part.tracks.positions, 1) for part in parts]
    orders = np.zeros((len(bodies.thrusts), 12))
    errors = np.zeros((len(times), len(orders)))
    for k, time in enumerate(times):
        if k % 50 == 0:
            progress("Rehearsing", k / len(times))
        for part, path in zip(parts, paths, strict=True):
            within = min(max(time, part.clock[0]), part.clock[-1])
            orders[part.rows] = part.orders[np.searchsorted(part.clock, within, "right") - 1]
            orders[part.rows, :3] = path(within)
            if within != time:  # before and after, a robot holds its position
                orders[part.rows, 3:9] = orders[part.rows, 10:] = 0.0
        errors[k] = np.linalg.norm(bodies.motion.position - orders[:, :3], axis=1)
        if k + 1 < len(times):
            vectors = (orders[:, first : first + 3].copy() for first in (0, 3, 6))
            course = Course(*vectors, *orders[:, 9:].T.copy())
            bodies.set_boxes([span.box for span in spans if span.holds(time)])
            bodies.advance(course, time, times[k + 1] - time, feedback=False)
    return times, errors
