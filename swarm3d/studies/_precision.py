"""Adding seeds until the mean is known well enough."""

import math
import re
from collections.abc import Iterable

from swarm3d._errors import InputError
from swarm3d.studies._folder import Precision
from swarm3d.studies._intervals import Sample, mean

FEWEST_SEEDS = 10  # a handful that happen to agree must not end the sweep
_SMALLEST_BATCH = 5


def parse_precision(given: float | str, most_seeds: int) -> Precision:
    found = re.fullmatch(r"±?\s*(\d*\.?\d+(?:e-?\d+)?)\s*(%|s|m|)", str(given).strip().lower())
    if not found or not 0 < float(found[1]) < math.inf:
        raise InputError(f"--precision: is '{given}'. Give seconds or a share, as in 0.5 or 2%.")
    if most_seeds < FEWEST_SEEDS:
        raise InputError(f"--max-seeds: is {most_seeds}, but must be {FEWEST_SEEDS} or more.")
    relative = found[2] == "%"
    amount = float(found[1]) / (100 if relative else 1)
    return Precision(amount=amount, relative=relative, most_seeds=most_seeds)


def shortfall(sample: Sample, precision: Precision) -> float | None:
    """The interval's width over the width asked for. None if it has no upper end."""
    figure = mean(sample)
    if figure.value is None or figure.high is None:
        return None
    half, wanted = figure.high - figure.value, precision.amount
    return half and half / (wanted * figure.value if precision.relative else wanted)


def next_count(samples: Iterable[Sample], count: int, precision: Precision) -> int:
    """How many seeds to have next; `count` again to stop. It depends on the results alone.

    A variant with an unfinished run asks for none, since no number would close its interval.
    """
    worst = max((shortfall(sample, precision) or 0 for sample in samples), default=0)
    if worst <= 1:
        return count
    needed = math.ceil(count * min(worst, 2) ** 2)
    return min(max(needed, count + _SMALLEST_BATCH), 2 * count, precision.most_seeds)
