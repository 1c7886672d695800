"""A group's medium as barriers come and go.

A robot that cannot brake clear of a new barrier is caught: it stays in a world without that one,
and is led out of it.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d.engine._barriers import Barrier, gaps_to
from swarm3d.engine._filter import Traffic
from swarm3d.engine._launch import Launch
from swarm3d.engine._medium import Guidance, Medium, Spots
from swarm3d.engine._robots import Robots
from swarm3d.engine._worlds import World, Worlds
from swarm3d.scenario._groups import Group

_CLEAR, _WELL_CLEAR = 0.02, 0.25  # m beyond its margin: where a robot is free, and where it is led
_LOOK_EVERY = 1.0  # s
_ALONG = np.linspace(0, 1, 9)[:, None, None]  # of a braking path
_ON_FACES = np.array([p for p in product(np.linspace(0, 1, 5), repeat=3) if {0, 1} & set(p)])


class Surroundings:
    """A `Medium`. Each world numbers its nodes anew, so after a change spots go by their points."""

    def __init__(self, launch: Launch, worlds: Worlds, robots: Robots) -> None:
        self._launch, self._worlds, self._robots = launch, worlds, robots
        self.on_ground, self.too_narrow = launch.medium.on_ground, launch.medium.too_narrow
        self._solid, self.has_changed = worlds.first, False
        self._caught: dict[World, Ints] = {}  # rows, by the world that they are in
        self._ever_caught: Ints = np.zeros(0, int)
        self._ways_out = np.zeros((0, 3))  # by row; NaN for one that sees none
        self._look_at = 0.0

    @property
    def _now(self) -> Medium:
        return self._worlds.medium(self._launch, self._solid)

    def change(self, solid: World, rows: Ints) -> None:
        parts, self._solid, self.has_changed = list(self._parts(rows)), solid, True
        self._sort(parts)
        self._ever_caught = np.unique(np.concatenate([self._ever_caught, *self._caught.values()]))
        self._ways_out, self._look_at = np.full_like(self._robots.position, np.nan), 0.0

    def in_use(self) -> list[World]:
        return [self._solid, *self._caught]

    def notes(self) -> list[str]:
        note = (
            f"{len(self._ever_caught):,} of '{self._launch.group.name}' were in a door or an "
            "obstacle as it became solid, or too near to stop. They were let out of it, as real "
            "ones would not be."
        )
        return [note] * bool(len(self._ever_caught))

    def lead_out(self, rows: Ints, time: float) -> None:
        """Set what the caught want. One that sees no way out goes on towards its goal."""
        if not self._caught:
            return
        robots, limits = self._robots, self._launch.limits
        self._sort(list(self._parts(rows)))
        if looks := time >= self._look_at:
            self._look_at = time + _LOOK_EVERY
        for world, caught in self._caught.items():
            if looks:
                self._ways_out[caught] = self._nearest_ways_out(world, caught)
            led = caught[np.isfinite(self._ways_out[caught, 0])]
            way = self._ways_out[led] - robots.position[led]
            length = np.linalg.norm(way, axis=1, keepdims=True) + 1e-9
            speed = np.minimum(np.sqrt(limits.acceleration * length), limits.speed)
            robots.wanted[led], robots.steered[led] = way / length * speed, True
            robots.remaining[led] = 0.0  # so that others give way

    def with_barriers(self, clearances: Floats) -> Floats:
        """The fleet's clearances, counting the barriers that the caught do not feel."""
        clearances = clearances.copy() if self._caught else clearances
        for rows, box in product(self._caught.values(), self._solid):
            gaps = gaps_to(box, self._robots.position[rows], self._launch.group)
            clearances[rows] = np.minimum(clearances[rows], gaps)
        return clearances

    def berths(self, goals: Floats, radii: Floats) -> Spots:
        berths = self._now.berths(goals, radii)
        for box in self._solid if self.has_changed else ():  # its triangles leave a box hollow
            berths.points[gaps_to(box, berths.points, self._launch.group) == 0] = np.nan
        return berths

    def locate(self, points: Floats) -> Spots:
        return self._now.locate(points)

    def in_sight(self, starts: Spots, ends: Spots) -> Flags:
        if not (self.has_changed and self.on_ground):
            return self._now.in_sight(starts, ends)
        starts, ends = self.locate(starts.points), self.locate(ends.points)
        seen = (starts.nodes >= 0) & (ends.nodes >= 0)
        on_floor = np.flatnonzero(seen)
        seen[on_floor] = self._now.in_sight(starts.take(on_floor), ends.take(on_floor))
        return seen

    def guide(self, robots: Spots, goals: Ints, berths: Spots, charted: Spots) -> Guidance:
        if not (self.has_changed and self.on_ground):
            return self._now.guide(robots, goals, berths, charted)
        robots, berths, charted = (self.locate(one.points) for one in (robots, berths, charted))
        way = Guidance(
            berths.points[goals], np.full(len(goals), np.inf), np.zeros(len(goals), bool)
        )
        ends = (berths.nodes >= 0) & (charted.nodes >= 0)
        on_floor = np.flatnonzero((robots.nodes >= 0) & ends[goals])
        found = self._now.guide(robots.take(on_floor), goals[on_floor], berths, charted)
        way.aims[on_floor], way.remaining[on_floor], way.in_sight[on_floor] = found
        return way

    def place(
        self, group: Group, goals: Spots, taken: Floats, gap: float, seed: tuple[int, ...]
    ) -> tuple[Spots, str]:
        return self._now.place(group, goals, taken, gap, seed)

    def steer(self, robots: Robots, traffic: Traffic, members: Ints, dt: float) -> None:
        for world, rows in self._parts(members):
            self._worlds.medium(self._launch, world).steer(robots, traffic, rows, dt)

    def move(self, robots: Robots, members: Ints, dt: float) -> None:
        for world, rows in self._parts(members):
            self._worlds.medium(self._launch, world).move(robots, rows, dt)

    def _parts(self, rows: Ints) -> Iterator[tuple[World, Ints]]:
        for world, caught in self._caught.items():
            own = np.isin(rows, caught)
            yield world, rows[own]
            rows = rows[~own]
        yield self._solid, rows

    def _sort(self, parts: list[tuple[World, Ints]]) -> None:
        """Put each robot in the world that has all the barriers that it is clear of."""
        self._caught = {}
        for world, rows in parts:
            if world == self._solid or not len(rows):
                continue
            feels = np.ones((len(rows), len(self._solid) + 1), bool)  # never of no width
            for k, box in enumerate(self._solid):
                feels[:, k] = box in world or self._can_keep_off(box, rows)
            for pattern in np.unique(feels, axis=0):
                own = rows[(feels == pattern).all(axis=1)]
                onward = tuple(box for box, felt in zip(self._solid, pattern, strict=False) if felt)
                moved = np.ones(len(own), bool) if onward == world else self._enter(onward, own)
                for key, some in ((onward, own[moved]), (world, own[~moved])):
                    if key != self._solid and len(some):
                        self._caught[key] = np.union1d(self._caught.get(key, some), some)

    def _can_keep_off(self, box: Barrier, rows: Ints) -> Flags:
        here, braking = self._robots.position[rows], self._robots.rest[rows]
        gaps = gaps_to(box, here + _ALONG * (braking - here), self._launch.group).min(axis=0)
        between = np.linalg.norm(braking - here, axis=1) / (2 * (len(_ALONG) - 1))
        return np.asarray(gaps - between >= self._launch.limits.keep + _CLEAR)

    def _enter(self, world: World, rows: Ints) -> Flags:
        """Those that have a floor in this world take their bearings there. Returns which."""
        robots, medium = self._robots, self._worlds.medium(self._launch, world)
        nodes = medium.locate(robots.position[rows]).nodes
        fits = (nodes >= 0) | (not self.on_ground)
        rows, rest = rows[fits], robots.rest[rows[fits]]
        robots.node[rows], robots.turn[rows] = nodes[fits], 0.0
        robots.chosen[rows] = robots.velocity[rows]
        medium.move(robots, rows, 0.0)
        robots.rest[rows] = rest
        return np.asarray(fits)

    def _nearest_ways_out(self, world: World, rows: Ints) -> Floats:
        """For each, the spot in sight and clear of every barrier that is nearest its braking."""
        robots, medium = self._robots, self._worlds.medium(self._launch, world)
        rest, keep = robots.rest[rows], self._launch.limits.keep
        offered = [rest[:, None]]
        for box in (box for box in self._solid if box not in world):
            grown = np.array(box) + np.array([[-1], [1]]) * (keep + _WELL_CLEAR)
            for corner, axis in product(grown, np.eye(3, dtype=bool)):
                offered.append(np.where(axis, corner, rest)[:, None])
            faces = grown[0] + _ON_FACES * (grown[1] - grown[0])
            offered.append(np.broadcast_to(faces, (len(rows), *faces.shape)))
        points = np.concatenate(offered, axis=1)
        if self.on_ground:
            points[..., 2] = rest[:, None, 2]
        owners = np.repeat(np.arange(len(rows)), points.shape[1])
        spots = medium.berths(points.reshape(-1, 3), np.full(len(owners), 0.01))
        fits = np.isfinite(spots.points[:, 0])
        for box in self._solid:
            fits &= gaps_to(box, spots.points, self._launch.group) >= keep + _WELL_CLEAR / 2
        if self.on_ground:
            fits &= self.locate(spots.points).nodes >= 0
        tried = np.flatnonzero(fits)
        starts = Spots(robots.position[rows], robots.node[rows]).take(owners[tried])
        fits[tried] = medium.in_sight(starts, spots.take(tried))
        lengths = np.where(fits, np.linalg.norm(spots.points - rest[owners], axis=1), np.inf)
        best = lengths.reshape(len(rows), -1).argmin(axis=1) + points.shape[1] * np.arange(
            len(rows)
        )
        return np.where(fits[best, None], spots.points[best], np.nan)
