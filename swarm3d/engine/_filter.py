"""The safety filter that keeps robots apart, whatever their models ask for.

Every robot has a braking path: the straight line on which it would come to rest. Between the paths
of two neighbours lies a plane. A robot may take a velocity only if its new braking path stays on
its own side, and braking along the old path always does. So robots that start apart stay apart,
within their own limits. Planes are found with heights divided by the downwash factor.

A softer limit on the speed towards each plane makes robots slide past each other long before that.
"""

import math
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d._jit import inlined, routine
from swarm3d._vectors import ZERO, Vector, cross, dot, get, minus, norm, plus, scaled, unit
from swarm3d.engine._angles import cos_sin
from swarm3d.engine._robots import Limits, Robots
from swarm3d.world._proximity import nearest_between_segments

HARD_GAP = 0.02  # m between bodies, never given up
SOFT_GAP = 0.1  # m, kept where there is room
GIVE_WAY = 0.1  # m more, from a robot that is nearer to its goal and still on the way
SURFACE_PLANES = 3  # rows kept free after each robot's neighbours
TAKE_UP = 0.25  # s in which a steered robot takes up a velocity
# One robot's roots and divisions wait for each other; in short loops, several robots' overlap.
BATCH = 64  # robots
_ARRIVED = 0.3  # m
_PASSES = 5
_HELD = 1e-6  # of its velocity: a robot that loses less does not turn aside
_WIDEST_DODGE = math.radians(80)
_SOFT, _HARD = 3, 4  # columns after a plane's normal: the most speed and travel towards it


class Traffic(NamedTuple):
    starts: Ints  # robot i's neighbours are neighbours[starts[i] : ends[i]]
    ends: Ints
    neighbours: Ints
    planes: Floats  # scratch, (pairs + SURFACE_PLANES * robots, 5)
    rows: Ints  # scratch, (robots, 3): its first plane, its first surface's, and the end
    look: float  # m beyond the soft gap within which a neighbour counts


@inlined
def braking_distance(speed: float, acceleration: float, dt: float) -> float:
    """Exact for whole steps at the mean of their first and last speed."""
    last = speed - math.floor(speed / (acceleration * dt)) * acceleration * dt
    return (speed * speed - last * last) / (2 * acceleration) + last * dt / 2


@inlined
def braking_path(velocity: Vector, limits: Limits, dt: float) -> Vector:
    speed = norm(velocity) + 1e-300
    return scaled(velocity, braking_distance(speed, limits.acceleration, dt) / speed)


@inlined
def braked(velocity: Vector, limits: Limits, dt: float) -> Vector:
    return scaled(velocity, max(1 - limits.acceleration * dt / (norm(velocity) + 1e-300), 0.0))


@inlined
def closing_time(velocity: Vector, limits: Limits, dt: float) -> float:
    """The gap that is left, over this time, is how fast a robot may close it."""
    return norm(velocity) / (2 * limits.acceleration) + dt + TAKE_UP + 0.1


@inlined
def first_plane(traffic: Traffic, i: int) -> int:
    return int(traffic.starts[i] + SURFACE_PLANES * i)


@inlined
def set_plane(planes: Floats, row: int, towards: Vector, soft: float, hard: float) -> None:
    planes[row, 0], planes[row, 1], planes[row, 2] = towards
    planes[row, _SOFT], planes[row, _HARD] = soft, hard


@inlined
def squashed(v: Vector, squash: float) -> Vector:
    return v[0], v[1], v[2] * squash


@inlined
def robot_planes(robots: Robots, traffic: Traffic, i: int, row: int, closing: float) -> int:
    """Enter the planes between a robot and its neighbours. Returns the row after the last."""
    if not robots.filtered[i]:
        return row
    here = get(robots.position, i)
    own_path = minus(get(robots.rest, i), here)
    for slot in range(traffic.starts[i], traffic.ends[i]):
        j = traffic.neighbours[slot]
        squash = 1 / max(robots.downwash[i], robots.downwash[j])
        there = squashed(minus(get(robots.position, j), here), squash)
        rest = squashed(minus(get(robots.rest, j), here), squash)
        mine, theirs = nearest_between_segments(ZERO, squashed(own_path, squash), there, rest)
        across = minus(theirs, mine)
        distance = norm(across)
        gap = distance - robots.radius[i] - robots.radius[j]
        if distance <= 1e-9:
            across, distance = there, norm(there)
        # Without giving way, two robots at a door could wait for each other for ever.
        theirs_left = robots.remaining[j]
        yields = robots.steered[i] & (theirs_left > _ARRIVED) & (theirs_left < robots.remaining[i])
        ahead, towards = dot(across, mine), squashed(across, squash)
        soft = (ahead + distance * (gap - SOFT_GAP - GIVE_WAY * yields) / 2) / closing
        hard = ahead + distance * max(gap - HARD_GAP, 0.0) / 2
        stretch = 1 / (norm(towards) + 1e-300)
        set_plane(traffic.planes, row, scaled(towards, stretch), soft * stretch, hard * stretch)
        row += gap <= SOFT_GAP + traffic.look  # a branch would wait for all the divisions above
    return row


@inlined
def _nearest_allowed(wanted: Vector, planes: Floats, first: int, end: int, rise: float) -> Vector:
    for _ in range(_PASSES):
        moved = False
        for row in range(first, end):
            towards = squashed(get(planes, row), rise)
            excess = dot(towards, wanted) - planes[row, _SOFT]
            over, back = excess > 1e-6, scaled(towards, -1 / max(dot(towards, towards), 0.1))
            wanted, moved = plus(wanted, back, excess * over), moved | over
        if not moved:
            break
    return wanted


@routine
def safe_velocity(
    wanted: Vector, planes: Floats, rows: tuple[int, int, int], dodges: bool, rise: float
) -> Vector:
    """The nearest velocity that closes on nothing too fast.

    `rows` are the first plane, the first surface's, and the end. `rise` is 1, or 0 on the ground.
    """
    first, surfaces, end = rows
    safe = _nearest_allowed(wanted, planes, first, end, rise)
    if dodges and surfaces > first:
        # Everyone who is held up by a robot turns right, so two that meet head on pass each other.
        alone = _nearest_allowed(wanted, planes, surfaces, end, rise)
        held = min(1 - dot(safe, alone) / (dot(alone, alone) + 1e-12), 1.0)
        if held > _HELD and dot(alone, alone) > 1e-4:
            right = cross(alone, (0.0, 0.0, 1.0))
            if norm(right) < 0.1 * norm(alone):
                right = cross(alone, (1.0, 0.0, 0.0))
            cosine, sine = cos_sin(held * _WIDEST_DODGE)
            aside = plus(scaled(alone, cosine), unit(right), sine * norm(alone))
            safe = _nearest_allowed(aside, planes, first, end, rise)
    return safe


@inlined
def stays_apart(planes: Floats, first: int, end: int, move: Vector, stop: Vector) -> bool:
    """Whether a move, and a stop after it, both from the present position, cross no plane."""
    crosses = False
    for row in range(first, end):
        towards, most = get(planes, row), planes[row, _HARD] + 1e-12
        crosses |= (dot(towards, move) > most) | (dot(towards, stop) > most)
    return not crosses


@inlined
def add_surface(planes: Floats, row: int, away: Vector, spare: float, closing: float) -> int:
    set_plane(planes, row, scaled(away, -1.0), spare / closing, np.inf)
    return row + 1
