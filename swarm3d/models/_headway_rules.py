"""The default pedestrian's equations, for a pack of eight walkers at a time."""

import math
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._jit import as_index, inlined, parallel, prange, routine
from swarm3d._simd import (
    WIDTH,
    Mask,
    Pack,
    bits,
    exp,
    field,
    least,
    load,
    most,
    prefetch,
    spread,
    sqrt,
    where,
)
from swarm3d.models._near import Near, gather, new_pairs, pair
from swarm3d.models._walkers import UNHINDERED, chunk_range, chunks

PUSH_REACH = 1.0  # m
_USUAL_WIDTH = 0.3  # m: the distances below are for such bodies, and grow for a wheelchair
_LEAST_FORWARD = 0.3  # of the heading, along the way: pushes never turn anyone back
_TOUCHING = 0.01  # m between a body and a wall
_ALONGSIDE = -0.35  # cosine between two ways in one stream, which may be converging on a door
_CRAMPED, _FACE_TO_FACE = 0.25, 0.05  # m from a body to a wall, and to another body
_IN_FRONT = 0.3  # cosine of their bearing
_WALKING_AWAY = 0.85  # cosine between someone's way and the line to them
_WORTH_PASSING = 0.75  # of one's own free speed
_PULL_OUT, _ELBOW = 0.4, 0.1  # a push, and m
_CLIMBING = 1.15  # times `stair_gap` going up, where measured flows are 2 to 5% lower
_SHUFFLE = 0.03  # m/s behind anyone who is not strictly ahead: a ring of such waits still moves
_AT_REST = 1e-3  # m/s: slower than this is standing, which costs the engine far less


class Constants(NamedTuple):
    time_gap: float
    standstill: float
    lane: float
    creep: float
    slip: float
    space: float
    space_time: float
    stair_gap: float
    relaxation: float
    push: float
    push_range: float
    give_way: float
    wall_push: float
    wall_range: float
    sidestep: float
    most_sidestep: float


@inlined
def _unit(x: Pack, y: Pack) -> tuple[Pack, Pack]:
    scale = 1 / (sqrt(x * x + y * y) + 1e-12)
    return x * scale, y * scale


@inlined
def _push_from_people(near: Near, c: Constants) -> tuple[Pack, Pack, Mask, Mask]:
    """Also, face to face with another stream: who is nearer their exit, and who is in any case."""
    _, _, _, way_x, way_y, remaining, route, _ = near.own
    push_x = push_y = spread(0.0)
    first_out = face_to_face = push_x > 0
    for k in range(near.most_seen):
        dx, dy, distance, touch, its_way_x, its_way_y, its_remaining, its_route, _ = pair(near, k)
        felt, closeness, gap = distance <= PUSH_REACH, 1 / distance, distance - touch
        bearing = (dx * way_x + dy * way_y) * closeness
        strength = exp(gap * (-1 / c.push_range)) * ((1 + bearing) * closeness)
        stranger = felt & ~(its_route == route)
        if bits(stranger):
            alongside = (its_way_x * way_x + its_way_y * way_y > _ALONGSIDE) & (its_route >= 0)
            against, nearer_out = stranger & ~alongside, its_remaining < remaining
            # Those going in let those coming out pass, or a passage's two ends would plug it.
            strength *= where(against, where(nearer_out, c.give_way, 1 / c.give_way), 1.0)
            met = against & (its_route >= 0) & (bearing > _IN_FRONT) & (gap < _FACE_TO_FACE)
            first_out, face_to_face = first_out | met & ~nearer_out, face_to_face | met
        strength = where(felt, strength, 0.0)
        push_x -= strength * dx
        push_y -= strength * dy
    return c.push / 2 * push_x, c.push / 2 * push_y, first_out, face_to_face


@inlined
def _heading(
    walkers: Records, near: Near, push_x: Pack, push_y: Pack, c: Constants
) -> tuple[Pack, Pack]:
    first = near.first
    _, _, radius, way_x, way_y, _, _, _ = near.own
    away_x, away_y = field(walkers, first, "away_x"), field(walkers, first, "away_y")
    off_wall = field(walkers, first, "wall") - radius
    from_wall = c.wall_push * exp(off_wall * (-1 / c.wall_range))
    push_x, push_y = push_x + from_wall * away_x, push_y + from_wall * away_y
    forward = most(1 + push_x * way_x + push_y * way_y, _LEAST_FORWARD)
    # Without a limit, a dense stream would press the opposite one flat against the wall.
    sidestep = c.sidestep * field(walkers, first, "oncoming")
    sidestep = least(most(sidestep, -c.most_sidestep), c.most_sidestep)
    right = push_x * way_y - push_y * way_x + sidestep + field(walkers, first, "passing")
    x, y = _unit(forward * way_x + right * way_y, forward * way_y - right * way_x)
    # Someone who touches a wall can only slide along it, so that is where they must look.
    sliding = (off_wall <= _TOUCHING) & (x * away_x + y * away_y < 0)
    if bits(sliding):
        along = x * away_y - y * away_x
        along_x, along_y = _unit(along * away_y, (0 - along) * away_x)
        return where(sliding, along_x, x), where(sliding, along_y, y)
    return x, y


@inlined
def _speed(
    near: Near, heading_x: Pack, heading_y: Pack, speed: Pack, c: Constants
) -> tuple[Pack, Pack, Pack]:
    """The fastest that keeps the time gap in the lane and the space in front.

    Also which neighbour sets it, and that one's `free_pace`.
    """
    _, _, _, way_x, way_y, remaining, route, _ = near.own
    leader, leaders_pace = spread(0.0), spread(np.inf)
    for k in range(near.most_seen):
        dx, dy, distance, touch, its_way_x, its_way_y, its_remaining, its_route, pace = pair(
            near, k
        )
        along, aside = dx * heading_x + dy * heading_y, dx * heading_y - dy * heading_x
        ahead, bulk = along > 0, touch - _USUAL_WIDTH
        # Stopping dead only for those further along keeps a door from locking up.
        leads, outward = its_remaining < remaining, dx * its_way_x + dy * its_way_y
        heeded = followed = leads | (outward > _WALKING_AWAY * distance)
        slowest = spread(c.creep)
        stranger = ahead & ~(its_route == route)
        if bits(stranger):
            alongside = (its_way_x * way_x + its_way_y * way_y > _ALONGSIDE) & (its_route >= 0)
            one_file = alongside & (outward + dx * way_x + dy * way_y > 0)
            leads, followed = leads & ~stranger, followed & ~stranger | one_file & stranger
            heeded, slowest = heeded | stranger, where(stranger & ~alongside, c.slip, c.creep)
        by_lane = most((distance - bulk - c.standstill) * (1 / c.time_gap), slowest)
        allowed = where(ahead & heeded & (abs(aside) < c.lane + bulk), by_lane, np.inf)
        # The space is a circle that touches the walker's centre, and so is wider than the lane.
        by_space = (distance * distance / along - bulk - c.space) * (1 / c.space_time)
        by_space = most(by_space, where(leads, 0.0, _SHUFFLE))
        allowed = where(ahead & followed, least(allowed, by_space), allowed)
        slower = allowed < speed
        leader, leaders_pace = where(slower, k, leader), where(slower, pace, leaders_pace)
        speed = least(allowed, speed)
    return speed, leader, leaders_pace


@inlined
def _pull_out(walkers: Records, i: int, leader: int) -> float:
    """The push to the right that gets someone past a slower walker. A queue gives none."""
    me, other = walkers[i], walkers[leader]
    making = other["vx"] * me["way_x"] + other["vy"] * me["way_y"]
    if not UNHINDERED * other["pace"] < making < _WORTH_PASSING * me["pace"]:
        return 0.0
    right = (other["x"] - me["x"]) * me["way_y"] - (other["y"] - me["y"]) * me["way_x"]
    room = other["away_x"] * me["way_y"] - other["away_y"] * me["way_x"]
    hemmed = other["wall"] < other["radius"] + 2 * me["radius"] + _ELBOW
    return _PULL_OUT * math.copysign(1.0, room if hemmed else -right)


@inlined
def _propose_pack(
    walkers: Records, near: Near, shares: Floats, c: Constants, chosen: int, taken_up: float
) -> None:
    first = near.first
    push_x, push_y, first_out, face_to_face = _push_from_people(near, c)
    x, y = _heading(walkers, near, push_x, push_y, c)
    pace, climb = field(walkers, first, "pace"), field(walkers, first, "climb")
    # On a stair everything but the free speed is slower by this much.
    stretch = 1 + c.stair_gap * climb * climb * where(climb > 0, _CLIMBING, 1.0)
    speed, leader, leaders_pace = _speed(near, x, y, stretch * pace, c)
    speed /= stretch
    if bits(face_to_face):
        # With no room to pass, whoever is nearer their exit walks on.
        _, _, radius, way_x, way_y, _, _, _ = near.own
        cramped = field(walkers, first, "wall") <= radius + _CRAMPED
        x, y = where(cramped & first_out, way_x, x), where(cramped & first_out, way_y, y)
        speed = where(cramped & face_to_face, where(first_out, least(pace, c.slip), 0.0), speed)
    speed *= load(shares, first)
    intent_x, intent_y = field(walkers, first, "intent_x"), field(walkers, first, "intent_y")
    intent_x += taken_up * (speed * x - intent_x)
    intent_y += taken_up * (speed * y - intent_y)
    still = (abs(intent_x) + abs(intent_y) < _AT_REST) & (speed < _AT_REST)
    intent_x, intent_y = where(still, 0.0, intent_x), where(still, 0.0, intent_y)
    held_up = bits(UNHINDERED * leaders_pace < _WORTH_PASSING * pace)
    for place in range(WIDTH):
        if chosen >> place & 1:
            i = first + place
            me = walkers[i]
            me["intent_x"], me["intent_y"], me["passing"] = intent_x[place], intent_y[place], 0.0
            if held_up >> place & 1:
                me["passing"] = _pull_out(walkers, i, near.neighbours[i, int(leader[place])])


@routine
def _propose_chunk(
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    seen: Ints,
    shares: Floats,
    c: Constants,
    tag: int,
    dt: float,
    chunk: int,
    pairs: Floats,
) -> None:
    start, end = chunk_range(chunk, len(walkers))
    taken_up = 1 - math.exp(-dt / c.relaxation)
    for first in range(start, end, WIDTH):
        chosen = 0
        for place in range(min(WIDTH, end - first)):
            me = walkers[np.uint64(first + place)]
            prefetch(walkers, first + place + WIDTH)
            prefetch(neighbours, (first + place + 2 * WIDTH) * neighbours.shape[1])
            astir = (me["route"] >= 0) | (me["intent_x"] != 0) | (me["intent_y"] != 0)
            chosen |= as_index((me["model"] == tag) & (me["exit"] < 0) & astir) << place
        if chosen:
            near = gather(bodies, neighbours, seen, first, pairs)
            _propose_pack(walkers, near, shares, c, chosen, taken_up)


@parallel
def propose(
    walkers: Records,
    bodies: Records,
    neighbours: Ints,
    seen: Ints,
    shares: Floats,
    c: Constants,
    tag: int,
    dt: float,
) -> None:
    for chunk in prange(chunks(len(walkers))):
        pairs = new_pairs(neighbours)
        _propose_chunk(
            walkers, bodies, neighbours, seen, shares, c, tag, dt, as_index(chunk), pairs
        )
