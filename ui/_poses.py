"""Human figures as rounded limbs, posed from a frame alone, so that scrubbing and films agree."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats, Ints

CADENCE = 1.85  # steps a second, give or take a tenth from person to person
THIGH = SHIN = 0.43  # m
WIDEST_SWING = 0.55  # radians of a thigh from upright
STILL = 0.03  # m/s
BUILD = 0.2  # m: the radius for which the widths below are given
WHEEL, SPOKES = 0.29, 10  # m, and the pieces of its rim


class Limbs(NamedTuple):
    """(n, k, ...) for n people, in metres ahead, to the left and up from the floor under each."""

    starts: Floats  # (n, k, 4) a place and a radius
    ends: Floats
    shades: Floats  # (k,) of the person's colour; negative for the grey of a wheelchair
    # The head is the last.


def walking(ids: Ints, speeds: Floats, time: float) -> Limbs:
    """Each keeps their own cadence, and the length of the step makes up their speed."""
    chance = ids * 0.6180339887 % 1
    cadence = CADENCE * (0.9 + 0.2 * chance)
    phase = np.pi * (cadence * time + 14 * chance)
    step = np.where(speeds > STILL, speeds, 0) / cadence
    swing = np.minimum(np.arcsin(np.minimum(step / (2 * (THIGH + SHIN)), 1)), WIDEST_SWING)
    # The hips sink as the legs part, which keeps the feet on the floor.
    hips = 0.05 + (THIGH + SHIN) * np.cos(swing * np.sin(phase))
    lean, limbs = 0.12 * swing, []
    for side in (1, -1):
        thigh = side * swing * np.sin(phase)
        bend = 2.0 * swing * np.maximum(side * np.cos(phase), 0) ** 2  # as the leg comes through
        hip = _joint(0, 0.08 * side, hips, 0.085)
        knee = _reach(hip, THIGH, thigh + 0.4 * bend, 0.062)
        ankle = _reach(knee, SHIN, thigh - 0.6 * bend, 0.045)
        toe = _reach(ankle, 0.14, np.pi / 2 + 0.5 * thigh - 0.5 * bend, 0.04)
        shoulder = _joint(lean, 0.175 * side, hips + 0.49, 0.055)
        elbow = _reach(shoulder, 0.29, -0.9 * thigh, 0.045, 0.035 * side)
        hand = _reach(elbow, 0.28, 0.12 - 1.1 * thigh + 0.9 * swing, 0.038)
        limbs += [(hip, knee, 0.74), (knee, ankle, 0.74), (ankle, toe, 0.5)]
        limbs += [(shoulder, elbow, 0.94), (elbow, hand, 0.94)]
    return _gathered([*limbs, *_trunk(0, lean, hips)], len(ids))


def seated(count: int) -> Limbs:
    """In a wheelchair."""
    hips, limbs = 0.56, []
    turns = np.linspace(0, 2 * np.pi, SPOKES + 1)
    for side in (1, -1):
        hip, knee = _joint(-0.1, 0.08 * side, hips, 0.085), _joint(0.3, 0.1 * side, hips, 0.062)
        ankle, toe = _joint(0.36, 0.09 * side, 0.14, 0.045), _joint(0.48, 0.09 * side, 0.13, 0.04)
        shoulder = _joint(-0.12, 0.175 * side, hips + 0.49, 0.055)
        elbow, hand = _joint(-0.2, 0.27 * side, 0.8, 0.045), _joint(-0.02, 0.3 * side, 0.6, 0.038)
        limbs += [(hip, knee, 0.74), (knee, ankle, 0.74), (ankle, toe, 0.5)]
        limbs += [(shoulder, elbow, 0.94), (elbow, hand, 0.94)]
        rim = [
            _joint(WHEEL * np.cos(turn) - 0.1, 0.3 * side, WHEEL * (1.08 + np.sin(turn)), 0.026)
            for turn in turns
        ]
        frame = [(-0.36, 0.95), (-0.28, 0.95), (-0.24, 0.44), (0.24, 0.44), (0.3, 0.05)]
        tube = [_joint(ahead, 0.21 * side, up, 0.024) for ahead, up in frame]
        limbs += [(a, b, -1.0) for each in (rim, tube) for a, b in pairwise(each)]
    return _gathered([*limbs, *_trunk(-0.11, -0.12, hips)], count)


def _trunk(
    back: float, lean: Floats | float, hips: Floats | float
) -> list[tuple[Floats, Floats, float]]:
    return [
        (_joint(back, 0, hips + 0.07, 0.128), _joint(lean, 0, hips + 0.38, 0.148), 1.0),
        (_joint(lean, 0.15, hips + 0.48, 0.07), _joint(lean, -0.15, hips + 0.48, 0.07), 1.0),
        (
            _joint(lean + 0.02, 0, hips + 0.675, 0.09),
            _joint(lean + 0.01, 0, hips + 0.705, 0.105),
            1.0,
        ),
    ]


def _joint(ahead: Floats | float, left: float, up: Floats | float, radius: float) -> Floats:
    joint = np.empty((max(np.size(ahead), np.size(up)), 4), np.float32)
    joint[:, 0], joint[:, 1], joint[:, 2], joint[:, 3] = ahead, left, up, radius
    return joint


def _reach(joint: Floats, length: float, angle: Floats, radius: float, out: float = 0) -> Floats:
    """The next joint, at an angle forwards from hanging straight down."""
    end = joint + _joint(length * np.sin(angle), out, -length * np.cos(angle), 0)
    end[:, 3] = radius
    return end


def _gathered(limbs: list[tuple[Floats, Floats, float]], count: int) -> Limbs:
    starts, ends, shades = zip(*limbs, strict=True)
    shape = (count, len(limbs), 4)
    return Limbs(
        np.broadcast_to(np.stack(starts, axis=1), shape),
        np.broadcast_to(np.stack(ends, axis=1), shape),
        np.array(shades),
    )
