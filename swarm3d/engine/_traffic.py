"""Which robots are near enough to matter to each other, and which have come too near."""

import math

import numpy as np
from scipy.spatial import cKDTree

from swarm3d._arrays import Flags, Floats, Ints
from swarm3d._jit import as_index, inlined, kernel, parallel, prange
from swarm3d._vectors import dot, get, minus, norm, plus, put, scaled
from swarm3d.engine._filter import GIVE_WAY, SOFT_GAP, SURFACE_PLANES, Traffic, squashed
from swarm3d.engine._neighbours import pairs_by_point
from swarm3d.engine._robots import Robots

_FEW = 400  # robots: a fleet this small can afford to look far, and moves more smoothly for it
_LONG_LOOK = 1.2  # s at the top speed
_STEPS_LISTED = 10  # at the top speed, for which a list is sure to last
_LEAST_MARGIN = 6  # radii: the lists of slow robots can last longer and still be short


class Lookout:
    """Keeps the pairs from a cKDTree until someone may have crossed the margin."""

    def __init__(self, robots: Robots, speed: float, acceleration: float, dt: float) -> None:
        self._robots, self._acceleration, self._dt = robots, acceleration, dt
        self._squash = 1 / float(robots.downwash.max())
        self._margin = max(
            2 * _STEPS_LISTED * speed * dt, _LEAST_MARGIN * float(robots.radius.max())
        )
        self._far = max(_LONG_LOOK * speed, GIVE_WAY) if len(robots.present) <= _FEW else 0.0
        # A sphere round each body's braking path, with heights over the most downwash.
        self._bounds = np.zeros((len(robots.present), 4))
        self._listed_at, self._listed_within = self._bounds.copy(), -np.inf
        self._listed: Ints = np.zeros(0, np.uint32)
        nobody, rows = np.zeros(0, np.int64), np.zeros((len(robots.present), 3), np.int64)
        self._traffic = Traffic(nobody, nobody, self._listed, np.zeros((0, 5)), rows, 0.0)

    def traffic(self) -> Traffic:
        extent, drift, fastest = _measure(self._robots, self._squash, self._bounds, self._listed_at)
        # In one step a braking path moves on, grows and swings by no more than this.
        growth = 2.5 * (fastest + self._acceleration * self._dt) * self._dt
        look = max(2 * growth - SOFT_GAP, GIVE_WAY, self._far)
        within = 2 * extent + SOFT_GAP + look
        if within + 2 * drift > self._listed_within:
            self._list(within + self._margin)
        self._traffic = self._traffic._replace(look=look)
        _sift(self._traffic, self._listed, self._bounds)
        return self._traffic

    def overlapping(self) -> Flags:
        """Who overlaps another robot now."""
        return _least_gaps(self._robots, self._traffic) < -1e-9

    def _list(self, within: float) -> None:
        rows = np.flatnonzero(self._robots.present)
        tree = cKDTree(
            self._bounds[rows, :3], leafsize=12, balanced_tree=False, compact_nodes=False
        )
        pairs = tree.query_pairs(within, output_type="ndarray")
        count = len(self._bounds)
        starts, self._listed = pairs_by_point(
            pairs if len(rows) == count else rows[pairs], np.arange(count)
        )
        planes = self._traffic.planes
        if len(planes) < (needed := len(self._listed) + SURFACE_PLANES * count):
            planes = np.empty((2 * needed, 5))
        self._traffic = self._traffic._replace(
            starts=starts,
            ends=starts[:-1].copy(),
            neighbours=np.empty_like(self._listed),
            planes=planes,
        )
        self._listed_at, self._listed_within = self._bounds.copy(), within


@kernel
def _measure(
    robots: Robots, squash: float, bounds: Floats, listed_at: Floats
) -> tuple[float, float, float]:
    """Enter the sphere round each braking path. Returns the most radius, drift and speed."""
    extent, fastest, shift, count = 0.0, 0.0, (0.0, 0.0, 0.0), 0
    for i in range(len(bounds)):
        if robots.present[i]:
            here = squashed(get(robots.position, i), squash)
            half = scaled(minus(squashed(get(robots.rest, i), squash), here), 0.5)
            put(bounds, i, plus(here, half, 1.0))
            bounds[i, 3] = norm(half) + robots.radius[i]
            extent = max(extent, bounds[i, 3])
            fastest = max(fastest, dot(get(robots.velocity, i), get(robots.velocity, i)))
            shift, count = plus(shift, minus(get(bounds, i), get(listed_at, i)), 1.0), count + 1
        else:
            bounds[i, 3] = np.nan  # near nobody
    # A move that all share brings nobody closer.
    shift, drift = scaled(shift, 1 / max(count, 1)), 0.0
    for i in range(len(bounds)):
        if robots.present[i]:
            own = minus(minus(get(bounds, i), get(listed_at, i)), shift)
            drift = max(drift, dot(own, own))
    return extent, math.sqrt(drift), math.sqrt(fastest)


@inlined
def _sift_one(traffic: Traffic, listed: Ints, bounds: Floats, i: int) -> None:
    own = listed[traffic.starts[i] : traffic.starts[i + 1]]
    near, count = traffic.neighbours[traffic.starts[i] :], np.uint32(0)  # unsigned indexes faster
    here, reach = get(bounds, i), bounds[i, 3] + SOFT_GAP + traffic.look
    for j in own:
        # Each is written down and only the near are counted: a branch here could not be foreseen.
        near[count] = j
        apart = minus(get(bounds, j), here)
        count += np.uint32(dot(apart, apart) <= (reach + bounds[j, 3]) ** 2)
    traffic.ends[i] = traffic.starts[i] + as_index(count)


@parallel
def _sift(traffic: Traffic, listed: Ints, bounds: Floats) -> None:
    """Of the listed pairs, keep for this step those whose braking paths may meet."""
    for i in prange(len(bounds)):
        _sift_one(traffic, listed, bounds, as_index(i))


@parallel
def _least_gaps(robots: Robots, traffic: Traffic) -> Floats:
    gaps = np.empty(len(robots.present))
    for i in prange(len(gaps)):
        least = np.inf
        for slot in range(traffic.starts[i], traffic.ends[i]):
            j = traffic.neighbours[slot]
            if robots.present[i] and robots.present[j]:
                dx, dy, dz = minus(get(robots.position, j), get(robots.position, i))
                dz /= max(robots.downwash[i], robots.downwash[j])
                distance = math.sqrt(dx * dx + dy * dy + dz * dz)
                least = min(least, distance - robots.radius[i] - robots.radius[j])
        gaps[i] = least
    return gaps
