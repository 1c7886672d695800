"""The state of a run as plain data, found by walking its objects.

Nothing here knows the engine's classes, so they can change freely. A snapshot holds numbers, text,
containers and the attributes of swarm3d's own objects. It holds no code and no way to call any: a
function is only marked, and is the one that a fresh run has in the same place. What is fixed for
the run is only named.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from swarm3d.engine._memory import Bytes, memory_of, owner_of, spelt, view_of
from swarm3d.scenario._schema import Scenario

PLAIN = (type(None), bool, int, float, str)
CONTAINERS = {kind.__name__: kind for kind in (list, tuple, set, frozenset, deque)}
OWN_PACKAGES = tuple(f"swarm3d.{name}." for name in ("engine", "models", "world", "scenario"))


class Snapshot(NamedTuple):
    # Each is a kind and its details. A value in them is plain, or [the index of an entry].
    entries: list[list[Any]]
    blocks: list[Bytes]  # valid only until the run's next step


class CannotCaptureError(Exception):
    """Part of the state is in objects that are not swarm3d's own."""


def parts_of(value: Any) -> Iterator[tuple[Any, Any]]:
    """What a container or one of our objects holds, by key."""
    if isinstance(value, dict):
        yield from value.items()
    elif isinstance(value, list | tuple | deque):
        yield from enumerate(value)
    elif _is_own(value):
        yield from getattr(value, "__dict__", {}).items()


def _is_own(value: Any) -> bool:
    return type(value).__module__.startswith(OWN_PACKAGES)


def catalogue(fixed: Mapping[str, Any]) -> dict[str, Any]:
    """All that the fixed objects hold, by every path on which the search meets it."""
    found: dict[str, Any] = {}
    seen, waiting = set(), deque(fixed.items())
    while waiting:
        path, value = waiting.popleft()
        found[path] = value
        if id(value) not in seen and not isinstance(value, BaseModel):
            seen.add(id(value))
            parts = ((key, part) for key, part in parts_of(value) if type(part) not in PLAIN)
            waiting.extend((f"{path}/{key}", part) for key, part in parts)
    return found


def capture(state: dict[str, Any], fixed: Mapping[str, Any]) -> Snapshot:
    walker = _Walker(fixed)
    try:
        walker.value(state)
    except ValueError as error:
        raise CannotCaptureError(str(error)) from None
    return Snapshot(walker.entries, walker.blocks)


class _Walker:
    def __init__(self, fixed: Mapping[str, Any]) -> None:
        self.entries: list[list[Any]] = []
        self.blocks: list[Bytes] = []
        self._index_of: dict[int, int] = {}
        self._block_of: dict[int, int] = {}
        self._fixed = catalogue(fixed)
        self._path_of = {id(value): path for path, value in reversed(self._fixed.items())}
        self._path_into = {
            id(owner_of(value)): path
            for path, value in reversed(self._fixed.items())
            if isinstance(value, np.ndarray)
        }

    def value(self, value: Any) -> Any:
        if type(value) in PLAIN:
            return value
        if id(value) not in self._index_of:
            index = self._index_of[id(value)] = len(self.entries)
            self.entries.append([])
            self.entries[index] = self._entry(value)
        return [self._index_of[id(value)]]

    def _entry(self, value: Any) -> list[Any]:
        kind = type(value)
        if isinstance(value, Scenario):  # live changes replace it, and differ only in the events
            return ["fixed", "scenario"]
        if id(value) in self._path_of and kind is not tuple:
            return ["fixed", self._path_of[id(value)]]
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, np.bool_ | np.integer | np.floating):
            return ["scalar", spelt(value.dtype), value.item()]
        if isinstance(value, np.random.Generator):
            return ["random", value.bit_generator.state]
        if kind in CONTAINERS.values():
            return ["container", kind.__name__, [self.value(item) for item in value]]
        if kind is dict:
            return ["dict", None, self._pairs(value)]
        if _is_own(value):
            name = [kind.__module__, kind.__name__]
            if isinstance(value, tuple):
                return ["record", name, [self.value(item) for item in value]]
            if isinstance(value, BaseModel) and not value.model_extra:
                return ["table", name, self._pairs(value), sorted(value.model_fields_set)]
            if hasattr(value, "__dict__") and not isinstance(value, BaseModel):
                return ["object", name, self._pairs(value)]
        elif _is_function(value):
            return ["function"]
        raise CannotCaptureError(f"it holds a {kind.__module__}.{kind.__name__}")

    def _pairs(self, value: Any) -> list[list[Any]]:
        return [[self.value(key), self.value(part)] for key, part in parts_of(value)]

    def _array(self, array: Any) -> list[Any]:
        owner = id(owner_of(array))
        if (path := self._path_into.get(owner)) is not None:
            return ["view", path, view_of(array, self._fixed[path])]
        if owner not in self._block_of:
            self._block_of[owner] = len(self.blocks)
            self.blocks.append(memory_of(array))
        block = self._block_of[owner]
        return ["array", block, view_of(array, self.blocks[block])]


def _is_function(value: Any) -> bool:
    """A function, method or kernel of ours. A user's object may be callable, and have state."""
    named = callable(value) and hasattr(value, "__qualname__")
    return named and str(getattr(value, "__module__", "")).startswith("swarm3d.")
