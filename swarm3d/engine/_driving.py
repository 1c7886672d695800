"""One step of a group of rovers, which move only along their heading."""

import math
from typing import NamedTuple

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, parallel, prange, routine
from swarm3d._vectors import ZERO, Vector, capped, get, norm, plus, put, scaled, unit
from swarm3d.engine._angles import bearing, cos_sin, wrapped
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
from swarm3d.engine._robots import FAR, GRAVITY, Limits, Robots
from swarm3d.world._grid import BYTE_SCALE, CELL
from swarm3d.world._walk import OPEN_FLOOR, floor_height, nearest_wall, slide

SOFT_CLEARANCE = 0.03  # m beyond the margin, kept where there is room
_HARD_CLEARANCE = 0.01
_TURNING_SHARE = 0.8  # of the wheels' speed, the most that goes to turning
_IDLE = 0.02  # of the speed limit: a steered rover does not turn for less
_ROLLING_SLOPE = 0.3
_FEELER = 0.15  # m ahead, where a second wall is looked for


class Terrain(NamedTuple):
    nodes: Records
    origin: Floats


@inlined
def _after(terrain: Terrain, node: int, here: Vector, move: Vector) -> tuple[int, Vector]:
    """The node and the floor point that a move in plan leads to."""
    if node < 0:
        return node, (here[0] + move[0], here[1] + move[1], here[2])
    return _over_floor(terrain, node, here, move)


@routine
def _over_floor(terrain: Terrain, node: int, here: Vector, move: Vector) -> tuple[int, Vector]:
    ox, oy, oz = terrain.origin[0], terrain.origin[1], terrain.origin[2]
    x, y = here[0] - ox, here[1] - oy
    node, x, y = slide(terrain.nodes, node, x, y, x + move[0], y + move[1])
    return node, (x + ox, y + oy, floor_height(terrain.nodes, node, x, y) + oz)


@inlined
def _wall(terrain: Terrain, node: int, here: Vector) -> tuple[Vector, float]:
    if node < 0 or terrain.nodes[node]["clearance"] > OPEN_FLOOR:
        return ZERO, FAR
    return _near_wall(terrain, node, here)


@routine
def _near_wall(terrain: Terrain, node: int, here: Vector) -> tuple[Vector, float]:
    x, y = here[0] - terrain.origin[0], here[1] - terrain.origin[1]
    distance, away_x, away_y = nearest_wall(terrain.nodes, node, x, y)
    return (away_x, away_y, 0.0), distance


@inlined
def _slope(terrain: Terrain, node: int) -> tuple[float, float]:
    if node < 0:
        return 0.0, 0.0
    return terrain.nodes[node]["slope_x"] / BYTE_SCALE, terrain.nodes[node]["slope_y"] / BYTE_SCALE


@inlined
def _heading(terrain: Terrain, node: int, yaw: float) -> Vector:
    slope_x, slope_y = _slope(terrain, node)
    x, y = cos_sin(yaw)
    return unit((x, y, slope_x * x + slope_y * y)) if slope_x or slope_y else (x, y, 0.0)


@routine
def _keeps_off(
    terrain: Terrain, node: int, here: Vector, move: Vector, path: Vector, keep: float
) -> bool:
    node, here = _after(terrain, node, here, move)
    pieces = int(norm(path) / (CELL / 2)) + 1
    for _ in range(pieces + 1):
        if _wall(terrain, node, here)[1] < keep:
            return False
        node, here = _after(terrain, node, here, scaled(path, 1 / pieces))
    return True


@inlined
def _enter_planes(
    robots: Robots,
    traffic: Traffic,
    terrain: Terrain,
    limits: Limits,
    i: int,
    first: int,
    dt: float,
) -> int:
    closing, keep = closing_time(get(robots.velocity, i), limits, dt), limits.keep + SOFT_CLEARANCE
    end = surfaces = robot_planes(robots, traffic, i, first, closing)
    if robots.node[i] >= 0:
        feeler = scaled(unit((robots.wanted[i, 0], robots.wanted[i, 1], 0.0)), _FEELER)
        node, ahead = _after(terrain, robots.node[i], get(robots.position, i), feeler)
        away, distance = _wall(terrain, node, ahead)
        distance -= away[0] * feeler[0] + away[1] * feeler[1]
        end = add_surface(traffic.planes, end, away, max(distance - keep, 0.0), closing)
        end = add_surface(
            traffic.planes, end, get(robots.away, i), robots.clearance[i] - keep, closing
        )
    traffic.rows[i, 0], traffic.rows[i, 1], traffic.rows[i, 2] = first, surfaces, end
    return end


@inlined
def _avoid(robots: Robots, traffic: Traffic, limits: Limits, i: int) -> None:
    wanted = capped((robots.wanted[i, 0], robots.wanted[i, 1], 0.0), limits.speed)
    rows = traffic.rows[i, 0], traffic.rows[i, 1], traffic.rows[i, 2]
    if rows[2] > rows[0]:
        wanted = safe_velocity(wanted, traffic.planes, rows, robots.steered[i], 0.0)
    put(robots.chosen, i, wanted)


@inlined
def _aim(robots: Robots, i: int) -> None:
    robots.turn[i] = wrapped(bearing(robots.chosen[i, 0], robots.chosen[i, 1]) - robots.yaw[i])


@inlined
def _limit(robots: Robots, limits: Limits, i: int, dt: float) -> None:
    """From the velocity and turn that it would like, to the pace and turn that its wheels give."""
    pace, error = min(norm(get(robots.chosen, i)), limits.speed), robots.turn[i]
    if pace < limits.speed * (_IDLE if robots.steered[i] else 1e-6):
        error = pace = 0.0
    # A wheel's speed is the body's plus the half track times the turn rate.
    rate = abs(error) / (max(TAKE_UP, dt) if robots.steered[i] else dt)
    rate = min(rate, limits.turn_rate, _TURNING_SHARE * limits.speed / limits.half_track)
    facing = max(cos_sin(abs(error) - rate * dt)[0], 0.0)
    pace *= facing**3 if robots.steered[i] else facing
    pace = min(pace, limits.speed - limits.half_track * rate)
    speed, change = norm(get(robots.velocity, i)), limits.acceleration * dt
    pace = min(max(pace, speed - change), speed + change)
    rate = min(rate, max(limits.speed - max(speed, pace), 0.0) / limits.half_track)
    put(robots.chosen, i, (pace, 0.0, 0.0))  # in its own frame, until `_face`
    robots.turn[i] = math.copysign(rate * dt, error)


@inlined
def _face(robots: Robots, terrain: Terrain, i: int) -> None:
    heading = _heading(terrain, robots.node[i], robots.yaw[i] + robots.turn[i])
    put(robots.chosen, i, scaled(heading, robots.chosen[i, 0]))


@inlined
def _brake_if_unsafe(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, i: int, dt: float
) -> None:
    first, surfaces, node = traffic.rows[i, 0], traffic.rows[i, 1], robots.node[i]
    if first == surfaces and node < 0:
        return
    here, velocity = get(robots.position, i), get(robots.velocity, i)
    chosen = wanted = get(robots.chosen, i)
    keep = min(limits.keep + _HARD_CLEARANCE, robots.clearance[i] - 1e-9)
    for share in (1.0, 0.4, 0.0):
        if share < 1:
            slowest = max(norm(velocity) - limits.acceleration * dt, 0.0)
            chosen = scaled(unit(wanted), slowest + share * (norm(wanted) - slowest))
        move, path = scaled(plus(velocity, chosen, 1.0), dt / 2), braking_path(chosen, limits, dt)
        if stays_apart(traffic.planes, first, surfaces, move, plus(move, path, 1.0)) and (
            node < 0 or _keeps_off(terrain, node, here, move, path, keep)
        ):
            break
    else:
        chosen, robots.turn[i] = braked(velocity, limits, dt), 0.0
    put(robots.chosen, i, chosen)


@inlined
def _steer_batch(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, batch: Ints, dt: float
) -> None:
    row = first_plane(traffic, batch[0])
    for i in batch:
        row = _enter_planes(robots, traffic, terrain, limits, i, row, dt)
    for i in batch:
        _avoid(robots, traffic, limits, i)
    for i in batch:
        _aim(robots, i)
    for i in batch:
        _limit(robots, limits, i, dt)
    for i in batch:
        _face(robots, terrain, i)
    for i in batch:
        _brake_if_unsafe(robots, traffic, terrain, limits, i, dt)


@parallel
def steer_rovers(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, members: Ints, dt: float
) -> None:
    for k in prange(math.ceil(len(members) / BATCH)):
        first = as_index(k) * BATCH
        _steer_batch(robots, traffic, terrain, limits, members[first : first + BATCH], dt)


@inlined
def _move(robots: Robots, terrain: Terrain, limits: Limits, i: int, dt: float) -> None:
    chosen = get(robots.chosen, i)
    move = scaled(plus(get(robots.velocity, i), chosen, 1.0), dt / 2)
    node, (x, y, floor) = _after(terrain, robots.node[i], get(robots.position, i), move)
    # Wheels roll over a kerb or a ramp's foot; the floor's height there jumps.
    slope_x, slope_y = _slope(terrain, node)
    climb = norm((move[0], move[1], 0.0)) * max(_ROLLING_SLOPE, 1.1 * norm((slope_x, slope_y, 0.0)))
    here = (x, y, min(max(floor, robots.position[i, 2] - climb), robots.position[i, 2] + climb))
    robots.node[i] = node
    robots.yaw[i] += robots.turn[i]
    velocity = chosen if node < 0 else scaled(_heading(terrain, node, robots.yaw[i]), norm(chosen))
    put(robots.position, i, here)
    put(robots.velocity, i, velocity)
    put(robots.rest, i, plus(here, braking_path(velocity, limits, dt), 1.0))
    away, robots.clearance[i] = _wall(terrain, node, here)
    put(robots.away, i, away)
    put(robots.lean, i, (-slope_x * GRAVITY, -slope_y * GRAVITY, 0.0))


@parallel
def move_rovers(robots: Robots, terrain: Terrain, limits: Limits, members: Ints, dt: float) -> None:
    for k in prange(len(members)):
        _move(robots, terrain, limits, as_index(members[k]), dt)
