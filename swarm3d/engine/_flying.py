"""One step of a group of drones: filter, limits, and the move."""

import math

from swarm3d._arrays import Ints
from swarm3d._jit import as_index, inlined, parallel, prange
from swarm3d._vectors import (
    ZERO,
    Vector,
    capped,
    cross,
    dot,
    get,
    minus,
    norm,
    plus,
    put,
    scaled,
)
from swarm3d.engine._angles import bearing, wrapped
from swarm3d.engine._filter import (
    BATCH,
    TAKE_UP,
    Traffic,
    add_surface,
    braked,
    braking_path,
    closing_time,
    first_plane,
    robot_planes,
    safe_velocity,
    stays_apart,
)
from swarm3d.engine._robots import FAR, Limits, Robots
from swarm3d.models._turning import turning_axis
from swarm3d.world._solids import NO_PLANE, Solids, is_clear, nearest_surface, surface_near

HOVERING = 0.2  # m/s below which a drone's direction is free
SOFT_CLEARANCE = 0.05  # m beyond the margin, kept where there is room
_HARD_CLEARANCE = 0.01
_YAW_RATE = math.radians(60)
_YAW_LAG, _LEAN_LAG = 0.8, 0.1  # s

Turn = tuple[float, float]  # the cosine and sine of the widest turn in one step


@inlined
def within_limits(
    velocity: Vector, wanted: Vector, limits: Limits, turn: Turn, dt: float
) -> Vector:
    wanted = capped(wanted, limits.speed)
    speed, (cosine, sine) = norm(velocity), turn
    if speed > HOVERING and dot(velocity, wanted) < speed * norm(wanted) * cosine:
        # Only the part along the allowed direction is kept. Without that braking, a drone that
        # cannot turn tightly enough would circle its goal.
        ahead = scaled(velocity, 1 / speed)
        allowed = plus(scaled(ahead, cosine), cross(turning_axis(velocity, wanted), ahead), sine)
        wanted = scaled(allowed, max(dot(wanted, allowed), 0.0))
    return plus(velocity, capped(minus(wanted, velocity), limits.acceleration * dt), 1.0)


@inlined
def _surface_planes(
    robots: Robots, traffic: Traffic, solids: Solids, i: int, row: int, keep: float, closing: float
) -> int:
    """The nearest surface, and those of a corner or a doorway that it does not hide."""
    plane, second = (get(robots.away, i), robots.clearance[i]), NO_PLANE
    if not len(solids.corners):
        return row
    first, within = plane, min(keep + closing * norm(get(robots.wanted, i)), FAR)
    for found in range(3):
        if plane[1] >= within - 1e-9:
            break
        row = add_surface(traffic.planes, row, plane[0], plane[1] - keep, closing)
        if found < 2:
            second = plane
            plane = nearest_surface(solids, get(robots.position, i), within, first, second)
    return row


@inlined
def _enter_planes(
    robots: Robots, traffic: Traffic, solids: Solids, limits: Limits, i: int, first: int, dt: float
) -> int:
    closing = closing_time(get(robots.velocity, i), limits, dt)
    surfaces = robot_planes(robots, traffic, i, first, closing)
    end = _surface_planes(
        robots, traffic, solids, i, surfaces, limits.keep + SOFT_CLEARANCE, closing
    )
    traffic.rows[i, 0], traffic.rows[i, 1], traffic.rows[i, 2] = first, surfaces, end
    return end


@inlined
def _avoid(robots: Robots, traffic: Traffic, limits: Limits, i: int) -> None:
    wanted = capped(get(robots.wanted, i), limits.speed)
    rows = traffic.rows[i, 0], traffic.rows[i, 1], traffic.rows[i, 2]
    if rows[2] > rows[0]:
        wanted = safe_velocity(wanted, traffic.planes, rows, robots.steered[i], 1.0)
    put(robots.chosen, i, wanted)


@inlined
def _limit(robots: Robots, limits: Limits, turn: Turn, i: int, dt: float) -> None:
    velocity, wanted = get(robots.velocity, i), get(robots.chosen, i)
    if robots.steered[i]:
        wanted = plus(velocity, minus(wanted, velocity), min(dt / TAKE_UP, 1.0))
    put(robots.chosen, i, within_limits(velocity, wanted, limits, turn, dt))


@inlined
def _brake_if_unsafe(
    robots: Robots, traffic: Traffic, solids: Solids, limits: Limits, i: int, dt: float
) -> None:
    first, surfaces = traffic.rows[i, 0], traffic.rows[i, 1]
    if first == surfaces and not len(solids.corners):
        return
    here, velocity = get(robots.position, i), get(robots.velocity, i)
    wanted, braking = get(robots.chosen, i), braked(velocity, limits, dt)
    keep = min(limits.keep + _HARD_CLEARANCE, robots.clearance[i] - 1e-9)
    for share in (1.0, 0.6, 0.25):
        chosen = plus(braking, minus(wanted, braking), share)
        move, path = scaled(plus(velocity, chosen, 1.0), dt / 2), braking_path(chosen, limits, dt)
        if not stays_apart(traffic.planes, first, surfaces, move, plus(move, path, 1.0)):
            continue
        to = plus(here, move, 1.0)
        if norm(move) + norm(path) + keep < robots.clearance[i] or (
            is_clear(solids, here, to, keep) and is_clear(solids, to, plus(to, path, 1.0), keep)
        ):
            break
    else:
        chosen = braking
    put(robots.chosen, i, chosen)


@inlined
def _steer_batch(
    robots: Robots, traffic: Traffic, solids: Solids, limits: Limits, batch: Ints, dt: float
) -> None:
    row, most = first_plane(traffic, batch[0]), min(limits.turn_rate * dt, math.pi)
    turn = math.cos(most), math.sin(most)
    for i in batch:
        row = _enter_planes(robots, traffic, solids, limits, i, row, dt)
    for i in batch:
        _avoid(robots, traffic, limits, i)
    for i in batch:
        _limit(robots, limits, turn, i, dt)
    for i in batch:
        _brake_if_unsafe(robots, traffic, solids, limits, i, dt)


@parallel
def steer_drones(
    robots: Robots, traffic: Traffic, solids: Solids, limits: Limits, members: Ints, dt: float
) -> None:
    for k in prange(math.ceil(len(members) / BATCH)):
        first = as_index(k) * BATCH
        _steer_batch(robots, traffic, solids, limits, members[first : first + BATCH], dt)


@inlined
def _move(robots: Robots, solids: Solids, limits: Limits, i: int, dt: float) -> None:
    velocity, chosen, lean = get(robots.velocity, i), get(robots.chosen, i), get(robots.lean, i)
    here = plus(get(robots.position, i), plus(velocity, chosen, 1.0), dt / 2)
    put(robots.position, i, here)
    put(robots.velocity, i, chosen)
    put(robots.rest, i, plus(here, braking_path(chosen, limits, dt), 1.0))
    pull = minus(minus(chosen, velocity), scaled(lean, dt))
    put(robots.lean, i, plus(lean, pull, 1 / max(_LEAN_LAG, dt)))
    away, clearance = ZERO, max(FAR, 2 * limits.keep)
    if len(solids.corners):
        away, clearance = surface_near(solids, here, clearance)
    put(robots.away, i, away)
    robots.clearance[i] = clearance
    # It turns its front to where it is going, and less so as it slows to a hover.
    eager = min((chosen[0] ** 2 + chosen[1] ** 2) / (2 * HOVERING) ** 2, 1.0)
    error = wrapped(bearing(chosen[0], chosen[1]) - robots.yaw[i])
    robots.yaw[i] += min(max(eager * error / _YAW_LAG, -_YAW_RATE), _YAW_RATE) * dt


@parallel
def move_drones(robots: Robots, solids: Solids, limits: Limits, members: Ints, dt: float) -> None:
    for k in prange(len(members)):
        _move(robots, solids, limits, as_index(members[k]), dt)
