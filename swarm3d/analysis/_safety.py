"""Whether real robots could follow a run safely."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d.analysis._barrier_gaps import nearest_to_barrier
from swarm3d.analysis._distances import (
    Encounter,
    bows,
    closest_pair,
    nearest_in_flight,
    nearest_on_ground,
)
from swarm3d.analysis._motion import demands
from swarm3d.analysis._people import nearest_person
from swarm3d.analysis._tracks import Tracks, require_fine_recording, tracks_of
from swarm3d.analysis._verdict import LIMITS, Finding, Verdict
from swarm3d.engine._barriers import barrier_spans
from swarm3d.engine._ground import rover_gait
from swarm3d.engine._site import robots_world
from swarm3d.runs._run import Run
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Safety
from swarm3d.world._grid import WALL_REACH, Gait
from swarm3d.world._solids import build_solids
from swarm3d.world._surface import Surface, build_surface

_BEYOND = 2.0  # m past a margin that distances are measured to


def check_tracks(
    run: Run, blocks: Iterable[Tracks], safety: Safety | None = None, *, others: bool = True
) -> Verdict:
    """Judge tracks against the real robots' figures, whatever the scenario overrode.

    With `others`, they must also keep clear of the run's robots that are not in them.
    """
    require_fine_recording(run)
    judge = _Judge(run, safety or run.scenario.safety)
    for tracks in blocks:
        judge.add(tracks, others)
    findings = tuple(judge.worst[limit] for limit in LIMITS if limit in judge.worst)
    return Verdict(findings=findings, slowdown=judge.slowdown)


class _Judge:
    def __init__(self, run: Run, safety: Safety) -> None:
        self._run, self._stage, self._safety = run, run.stage, safety
        spans = barrier_spans(run.scenario)
        self._passing = [span for span in spans if not span.is_lasting]
        lasting = [span.box for span in spans if span.is_lasting]
        self._geometry = robots_world(run.stage.geometry, lasting)
        self._solids = build_solids(self._geometry)
        self._surfaces: dict[Gait, Surface] = {}
        self._began: float | None = None
        self.worst: dict[str, Finding] = {}
        self.slowdown = 1.0

    def add(self, tracks: Tracks, others: bool) -> None:
        if self._began is None:
            self._began = float(tracks.times[0])
        group_of = self._stage.group_of[tracks.ids]
        for index in np.unique(group_of):
            group = self._run.scenario.groups[index]
            own = _columns(tracks, np.equal(group_of, index))
            self._motion(own, group)
            if len(self._geometry.faces):
                self._surfaces_near(own, group)
            for span in self._passing:
                near = nearest_to_barrier(own, span, group, self._safety.surfaces + _BEYOND)
                self._note_distance("surfaces", near, self._safety.surfaces, own.ids)
            if self._stage.is_kind("pedestrian").any():
                self._people_near(own, group)
        self._separation(tracks, others)

    def _note(self, finding: Finding, robot: int | None) -> None:
        known = self.worst.get(finding.limit)
        if robot is not None:
            group = self._stage.group_names[self._stage.group_of[robot]]
            finding = replace(finding, robot=int(robot), group=group)
        # A distance that was measured says more than one that is only known to be large.
        if (
            known is None
            or (robot is not None and known.robot is None)
            or (robot is not None and finding.excess > known.excess)
        ):
            self.worst[finding.limit] = finding

    def _note_distance(self, limit: str, near: Encounter, allowed: float, ids: Ints) -> None:
        found = near.column >= 0
        finding = Finding(
            limit=limit,
            worst=float(near.distance),
            allowed=float(allowed),
            unit="m",
            at_least=True,
            time=float(near.time) if found else None,
            other=int(near.other) if near.other >= 0 else None,
        )
        self._note(finding, ids[near.column] if found else None)

    def _motion(self, tracks: Tracks, group: Group) -> None:
        robot, moving = group.vehicle, tracks.in_run[:-1] & tracks.in_run[1:]
        for limit, values, allowed, unit, slowdowns in demands(
            tracks, robot, group.kind == "drone"
        ):
            values = np.where(moving, np.nan_to_num(values, nan=np.inf), 0.0)
            k, column = np.unravel_index(values.argmax(), values.shape)
            worst, time = float(values[k, column]), float(tracks.times[k + 1])
            finding = Finding(limit=limit, worst=worst, allowed=allowed, unit=unit, time=time)
            self._note(finding, tracks.ids[column])
            if not finding.holds:
                self.slowdown = max(self.slowdown, float(slowdowns[moving].max()))
        if robot.endurance is not None:
            for k, column in np.argwhere(tracks.in_run)[-1:]:
                time = float(tracks.times[k])
                used = time - (self._began or 0.0)
                finding = Finding(
                    limit="battery", worst=used, allowed=robot.endurance, unit="s", time=time
                )
                self._note(finding, tracks.ids[column])

    def _surfaces_near(self, tracks: Tracks, group: Group) -> None:
        robot, margin = group.vehicle, self._safety.surfaces
        keep = robot.radius + margin
        if group.kind == "drone":
            near = nearest_in_flight(tracks, self._solids, keep, keep + _BEYOND)
        else:
            gait = rover_gait(robot, min(robot.radius, WALL_REACH / 2))
            if gait not in self._surfaces:
                self._surfaces[gait] = build_surface(self._geometry, gait)
            near = nearest_on_ground(tracks, self._surfaces[gait], WALL_REACH - 1e-3)
        near = near._replace(distance=near.distance - robot.radius)
        self._note_distance("surfaces", near, margin, tracks.ids)

    def _people_near(self, tracks: Tracks, group: Group) -> None:
        on_ground = group.kind != "drone"
        margin = self._safety.rover_people if on_ground else self._safety.people
        radius, within = group.vehicle.radius, margin + _BEYOND
        near = nearest_person(self._run, tracks, self._solids, radius, on_ground, within)
        self._note_distance("people", near, margin, tracks.ids)

    def _separation(self, tracks: Tracks, others: bool) -> None:
        ids, positions, bow = tracks.ids, tracks.positions, bows(tracks)
        rest = np.setdiff1d(np.flatnonzero(~self._stage.is_kind("pedestrian")), ids)
        if others and len(rest):
            ids = np.concatenate([ids, rest])
            positions = np.hstack([positions, self._positions_at(rest, tracks.run_times)])
            bow = np.pad(bow, [(0, 0), (0, len(rest))])
        if len(ids) < 2:
            return
        groups = self._run.scenario.groups
        sizes = [
            (0.0, 1.0) if g.kind == "pedestrian" else (g.vehicle.radius, g.downwash) for g in groups
        ]
        radii, downwash = np.array(sizes)[self._stage.group_of[ids]].T
        judged = np.arange(len(ids)) < len(tracks.ids)
        near = closest_pair(tracks.times, positions, bow, radii, downwash, judged)
        allowed = radii[near.column] + radii[near.other]
        self._note_distance("separation", near._replace(other=ids[near.other]), allowed, ids)

    def _positions_at(self, ids: Ints, times: Floats) -> Floats:
        recorded = self._run.times
        at = np.interp(times, recorded, np.arange(len(recorded)))
        early = np.minimum(at.astype(int), len(recorded) - 2)
        positions = tracks_of(self._run, ids, range(early.min(), early.max() + 2)).positions
        before, after = positions[early - early.min()], positions[early - early.min() + 1]
        return np.asarray(before + (at - early)[:, None, None] * (after - before))


def _columns(tracks: Tracks, keep: Flags) -> Tracks:
    by_robot = {name: value for name, value in vars(tracks).items() if np.ndim(value) > 1}
    return replace(
        tracks, ids=tracks.ids[keep], **{name: v[:, keep] for name, v in by_robot.items()}
    )
