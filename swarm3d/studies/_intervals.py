"""Estimates and their confidence intervals, from runs that may not all have finished."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from swarm3d._arrays import Flags, Floats

CONFIDENCE = 0.95
SHARE = 0.95  # of the percentile
_TAIL = (1 - CONFIDENCE) / 2
# With fewer runs, even the longest of them lies under the percentile too often.
RUNS_TO_BOUND = math.ceil(math.log(_TAIL) / math.log(SHARE))


class Sample(NamedTuple):
    """In the order of the seeds."""

    values: Floats
    censored: Flags  # the true value is unknown, and at least this


class Figure(NamedTuple):
    """None is what the runs cannot tell. A bound never stands in `value`."""

    value: float | None = None
    low: float | None = None  # the confidence interval
    high: float | None = None
    at_least: float | None = None
    at_most: float | None = None


def mean(sample: Sample) -> Figure:
    """Student's t. Bounds in place of values can only lower it, so its lower limit still holds."""
    if not len(sample.values):
        return Figure()
    centre, low, high = _student(sample.values)
    low = None if low is None else max(low, 0.0)
    if sample.censored.any():
        return Figure(at_least=centre, low=low) if centre > 0 else Figure()
    return Figure(centre, low, high)


def deviation(sample: Sample) -> Figure:
    """Chi-square, with fewer degrees of freedom where the tails are longer than a normal's.

    The time of the last to leave is skewed, and the plain interval would be too narrow for it.
    """
    values, n = sample.values, len(sample.values)
    if n < 2 or sample.censored.any():
        return Figure()
    if not np.ptp(values):
        return Figure(0.0, 0.0, 0.0)
    sd, freedom = float(values.std(ddof=1)), n - 1.0
    if n > 3:
        scaled = (values - values.mean()) / values.std()
        excess = ((n + 1) * (float(np.mean(scaled**4)) - 3) + 6) * (n - 1) / ((n - 2) * (n - 3))
        # The variance of s2 is sigma4 (2 / (n - 1) + excess / n); a chi-square's is 2 / freedom.
        freedom = 2 / (2 / (n - 1) + max(excess, 0) / n)
    low, high = (sd * math.sqrt(freedom / special.chdtri(freedom, p)) for p in (_TAIL, 1 - _TAIL))
    return Figure(sd, low, high)


def percentile(sample: Sample) -> Figure:
    """By nearest rank, between two order statistics. That holds for any distribution."""
    if not (n := len(sample.values)):
        return Figure()
    below = special.bdtr(np.arange(n), n, SHARE)  # [k]: the chance that k or fewer lie under it
    lower, upper = int((below <= _TAIL).sum()), int((below < 1 - _TAIL).sum()) + 1
    low = ranked(sample, lower) if lower else Figure()
    return ranked(sample, math.ceil(SHARE * n - 1e-9))._replace(
        low=low.at_least if low.value is None else low.value,
        high=ranked(sample, upper).value if upper <= n else None,
    )


def ranked(sample: Sample, rank: int) -> Figure:
    """The value that is so many from the least, counting from 1."""
    if not 1 <= rank <= len(sample.values):
        return Figure()
    least = float(np.sort(sample.values)[rank - 1])
    most = float(np.sort(np.where(sample.censored, np.inf, sample.values))[rank - 1])
    return Figure(least) if least == most else Figure(at_least=least or None)


def difference(sample: Sample, baseline: Sample) -> Figure:
    """The mean of the differences seed by seed, with Student's t."""
    if not len(sample.values) or (sample.censored.any() and baseline.censored.any()):
        return Figure()
    centre, low, high = _student(sample.values - baseline.values)
    if sample.censored.any():
        return Figure(at_least=centre, low=low) if sample.values.any() else Figure()
    if baseline.censored.any():
        return Figure(at_most=centre, high=high) if baseline.values.any() else Figure()
    return Figure(centre, low, high)


def _student(values: Floats) -> tuple[float, float | None, float | None]:
    n, centre = len(values), float(values.mean() if np.ptp(values) else values[0])
    if n < 2:
        return centre, None, None
    sd = float(values.std(ddof=1)) if np.ptp(values) else 0.0
    half = float(special.stdtrit(n - 1, 1 - _TAIL)) * sd / math.sqrt(n)
    return centre, centre - half, centre + half
