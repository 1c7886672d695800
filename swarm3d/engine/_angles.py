"""Angles in the robots' kernels, by Taylor series that are good to 1e-12.

Calls to the C library took a fifth of a rover's step. These have no branch, so the work of several
robots overlaps.
"""

import math

from swarm3d._jit import inlined

_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(7)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(8)))
_ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in reversed(range(14)))
_WIDEST_SLOPE = math.tan(math.pi / 8)


@inlined
def _series(terms: tuple[float, ...], square: float) -> float:
    total = 0.0
    for term in terms:
        total = total * square + term
    return total


@inlined
def wrapped(angle: float) -> float:
    return angle - math.floor(angle / (2 * math.pi) + 0.5) * 2 * math.pi


@inlined
def cos_sin(angle: float) -> tuple[float, float]:
    quarters = math.floor(angle * (2 / math.pi) + 0.5)
    rest = angle - quarters * (math.pi / 2)
    cosine, sine = _series(_COSINE, rest * rest), rest * _series(_SINE, rest * rest)
    odd, sign = quarters & 1, 1 - (quarters & 2)
    along, across = (1 - odd) * sign, odd * sign
    return cosine * along - sine * across, sine * along + cosine * across


@inlined
def bearing(x: float, y: float) -> float:
    """As atan2(y, x), and 0 for no direction."""
    low, high = min(abs(x), abs(y)), max(abs(x), abs(y))
    wide = 1.0 * (low > _WIDEST_SLOPE * high)  # then it is measured from the diagonal
    slope = (low - wide * high) / max(high + wide * low, 1e-300)
    angle = wide * (math.pi / 4) + slope * _series(_ARCTANGENT, slope * slope)
    angle = abs((abs(y) > abs(x)) * (math.pi / 2) - angle)
    return math.copysign((x < 0) * math.pi - angle, y)
