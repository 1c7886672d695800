"""Rows picked by ascending indices. Until an agent leaves they are a slice, which is quicker."""

from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from swarm3d._arrays import Ints

Array = TypeVar("Array", bound=NDArray[Any])


def span(rows: Ints) -> slice | Ints:
    unbroken = len(rows) and rows[-1] - rows[0] == len(rows) - 1
    return slice(rows[0], rows[-1] + 1) if unbroken else rows


def gather(array: Array, rows: Ints) -> Array:
    """A copy of `array[rows]`."""
    picked = span(rows)
    copy = array[picked].copy() if isinstance(picked, slice) else np.take(array, rows, axis=0)
    return cast(Array, copy)
