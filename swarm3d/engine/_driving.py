"""One step of a group of rovers, which move only along their heading."""

import math
from typing import NamedTuple

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, kernel, parallel, prange, routine
from swarm3d._vectors import ZERO, Vector, capped, get, norm, plus, put, scaled, unit
from swarm3d.engine._filter import (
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


@routine
def _after(terrain: Terrain, node: int, here: Vector, move: Vector) -> tuple[int, Vector]:
    """The node and the floor point that a move in plan leads to."""
    if node < 0:
        return node, (here[0] + move[0], here[1] + move[1], here[2])
    ox, oy, oz = terrain.origin[0], terrain.origin[1], terrain.origin[2]
    x, y = here[0] - ox, here[1] - oy
    node, x, y = slide(terrain.nodes, node, x, y, x + move[0], y + move[1])
    return node, (x + ox, y + oy, floor_height(terrain.nodes, node, x, y) + oz)


@routine
def _wall(terrain: Terrain, node: int, here: Vector) -> tuple[Vector, float]:
    if node < 0 or terrain.nodes[node]["clearance"] > OPEN_FLOOR:
        return ZERO, FAR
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
    return unit((math.cos(yaw), math.sin(yaw), slope_x * math.cos(yaw) + slope_y * math.sin(yaw)))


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
def _safe(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, i: int, dt: float
) -> tuple[Vector, int]:
    """The velocity to head for, and the end of the planes between this rover and other robots."""
    closing, keep = closing_time(get(robots.velocity, i), limits, dt), limits.keep + SOFT_CLEARANCE
    surfaces = robot_planes(robots, traffic, i, first_plane(traffic, i), closing)
    wanted = capped((robots.wanted[i, 0], robots.wanted[i, 1], 0.0), limits.speed)
    feeler = scaled(unit(wanted), _FEELER)
    node, ahead = _after(terrain, robots.node[i], get(robots.position, i), feeler)
    away, distance = _wall(terrain, node, ahead)
    distance -= away[0] * feeler[0] + away[1] * feeler[1]
    end = add_surface(traffic.planes, surfaces, away, max(distance - keep, 0.0), closing)
    end = add_surface(traffic.planes, end, get(robots.away, i), robots.clearance[i] - keep, closing)
    rows = first_plane(traffic, i), surfaces, end
    return safe_velocity(wanted, traffic.planes, rows, robots.steered[i], 0.0), surfaces


@routine
def _choose(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, i: int, dt: float
) -> None:
    here, velocity, yaw = get(robots.position, i), get(robots.velocity, i), robots.yaw[i]
    safe, surfaces = _safe(robots, traffic, terrain, limits, i, dt)
    across = safe[1] * math.cos(yaw) - safe[0] * math.sin(yaw)
    error = math.atan2(across, safe[0] * math.cos(yaw) + safe[1] * math.sin(yaw))
    pace = min(norm(safe), limits.speed)
    if pace < limits.speed * (_IDLE if robots.steered[i] else 1e-6):
        error = pace = 0.0
    # A wheel's speed is the body's plus the half track times the turn rate.
    rate = abs(error) / (max(TAKE_UP, dt) if robots.steered[i] else dt)
    rate = min(rate, limits.turn_rate, _TURNING_SHARE * limits.speed / limits.half_track)
    pace *= max(math.cos(abs(error) - rate * dt), 0.0) ** (3 if robots.steered[i] else 1)
    pace = min(pace, limits.speed - limits.half_track * rate)
    speed, change = norm(velocity), limits.acceleration * dt
    slowest, pace = max(speed - change, 0.0), min(max(pace, speed - change), speed + change)
    rate = min(rate, max(limits.speed - max(speed, pace), 0.0) / limits.half_track)
    turn, node = math.copysign(rate * dt, error), robots.node[i]
    keep = min(limits.keep + _HARD_CLEARANCE, robots.clearance[i] - 1e-9)
    for share in (1.0, 0.4, 0.0):
        chosen = scaled(_heading(terrain, node, yaw + turn), slowest + share * (pace - slowest))
        move, path = scaled(plus(velocity, chosen, 1.0), dt / 2), braking_path(chosen, limits, dt)
        first, stop = first_plane(traffic, i), plus(move, path, 1.0)
        if stays_apart(traffic.planes, first, surfaces, move, stop) and _keeps_off(
            terrain, node, here, move, path, keep
        ):
            break
    else:
        chosen, turn = braked(velocity, limits, dt), 0.0
    put(robots.chosen, i, chosen)
    robots.turn[i] = turn


@parallel
def steer_rovers(
    robots: Robots, traffic: Traffic, terrain: Terrain, limits: Limits, members: Ints, dt: float
) -> None:
    for k in prange(len(members)):
        _choose(robots, traffic, terrain, limits, as_index(members[k]), dt)


@kernel
def move_rovers(robots: Robots, terrain: Terrain, limits: Limits, members: Ints, dt: float) -> None:
    for i in members:
        chosen = get(robots.chosen, i)
        move = scaled(plus(get(robots.velocity, i), chosen, 1.0), dt / 2)
        node, (x, y, floor) = _after(terrain, robots.node[i], get(robots.position, i), move)
        # Wheels roll over a kerb or a ramp's foot; the floor's height there jumps.
        slope_x, slope_y = _slope(terrain, node)
        climb = math.hypot(move[0], move[1]) * max(
            _ROLLING_SLOPE, 1.1 * math.hypot(slope_x, slope_y)
        )
        here = (x, y, min(max(floor, robots.position[i, 2] - climb), robots.position[i, 2] + climb))
        robots.node[i] = node
        robots.yaw[i] += robots.turn[i]
        velocity = scaled(_heading(terrain, node, robots.yaw[i]), norm(chosen))
        put(robots.position, i, here)
        put(robots.velocity, i, velocity)
        put(robots.rest, i, plus(here, braking_path(velocity, limits, dt), 1.0))
        away, robots.clearance[i] = _wall(terrain, node, here)
        put(robots.away, i, away)
        put(robots.lean, i, (-slope_x * GRAVITY, -slope_y * GRAVITY, 0.0))
