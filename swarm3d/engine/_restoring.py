"""Putting a snapshot's state into the objects of a fresh run."""

import sys
from collections import deque
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from swarm3d.engine._memory import dtype_of, viewed
from swarm3d.engine._snapshot import (
    CONTAINERS,
    OWN_PACKAGES,
    PLAIN,
    CannotCaptureError,
    Snapshot,
    catalogue,
    parts_of,
)

_MALFORMED = KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError


def restore(snapshot: Snapshot, fresh: dict[str, Any], fixed: Mapping[str, Any]) -> dict[str, Any]:
    """The state, in the objects of `fresh` where it has them. If this fails, those are spoilt."""
    try:
        return dict(_Builder(snapshot, fresh, fixed).value([0]))
    except (*_MALFORMED, OverflowError) as error:
        raise CannotCaptureError(f"its state does not fit ({error!r})") from None


def plain_parts(snapshot: Snapshot) -> dict[str, Any]:
    """Of the state's own keys, those that have a plain value."""
    try:
        return {key: value for key, value in snapshot.entries[0][2] if type(value) in PLAIN}
    except _MALFORMED as error:
        raise CannotCaptureError(f"its state does not fit ({error!r})") from None


def _own_class(module: str, name: str) -> Any:
    """Imports nothing: a fresh run has loaded all that it can need."""
    found = vars(sys.modules[module])[name]
    if not (isinstance(found, type) and found.__module__.startswith(OWN_PACKAGES)):
        raise TypeError(f"{name} is not one of swarm3d's classes")
    return found


class _Builder:
    def __init__(self, snapshot: Snapshot, fresh: dict[str, Any], fixed: Mapping[str, Any]) -> None:
        (self._entries, self._blocks), self._fixed = snapshot, catalogue(fixed)
        self._made: dict[int, Any] = {}
        self._twins = self._pair_off(fresh)

    def _pair_off(self, fresh: dict[str, Any]) -> dict[int, Any]:
        """By entry, what the fresh run has in the same place. Functions are bound to those."""
        twins, waiting = {0: fresh}, deque([0])
        taken = {id(value) for value in self._fixed.values() if not isinstance(value, tuple)}
        while waiting:
            own = dict(parts_of(twins[index := waiting.popleft()]))
            for key, part in self._parts(index):
                if part in twins or key not in own:
                    continue
                kind, twin = self._entries[part][0], own[key]
                if kind == "function" and callable(twin):
                    twins[part] = twin
                elif kind in ("dict", "container") or (
                    kind in ("object", "record")
                    and type(twin) is _own_class(*self._entries[part][1])
                    and id(twin) not in taken
                ):
                    twins[part] = twin
                    taken.add(id(twin))
                    waiting.append(part)
        return twins

    def _parts(self, index: int) -> Iterator[tuple[Any, int]]:
        kind, _, items = self._entries[index]
        for key, value in items if kind in ("dict", "object") else enumerate(items):
            if type(key) in PLAIN and isinstance(value, list):
                yield key, value[0]

    def value(self, value: Any) -> Any:
        if type(value) in PLAIN:
            return value
        if (index := value[0]) not in self._made:
            self._made.setdefault(index, self._make(index, *self._entries[index]))
        return self._made[index]

    def _make(self, index: int, kind: str, *details: Any) -> Any:
        match kind, details:
            case "fixed", (path,):
                return self._fixed[path]
            case "function", ():
                return self._twins[index]
            case "view", (path, view):
                return viewed(self._fixed[path], view)
            case "array", (block, view):
                return viewed(self._blocks[block], view)
            case "scalar", (layout, number):
                return dtype_of(layout).type(number)
            case "random", (state,):
                generator = np.random.default_rng(0)
                generator.bit_generator.state = state
                return generator
            case "container", (name, items):
                return CONTAINERS[name](map(self.value, items))
            case "dict", (_, pairs):
                return self._dict(pairs)
            case "record", (name, items):
                return self._record(index, _own_class(*name), [*map(self.value, items)])
            case "table", (name, pairs, given) if issubclass(table := _own_class(*name), BaseModel):
                return table.model_construct(set(given), **self._dict(pairs))
            case "object", (name, pairs):
                twin = self._twins.get(index)
                made = object.__new__(_own_class(*name)) if twin is None else twin
                self._made[index] = made  # before its parts, which may lead back to it
                parts = self._dict(pairs)
                vars(made).clear()
                vars(made).update(parts)
                return made
        raise ValueError(f"unknown entry {kind!r}")

    def _dict(self, pairs: list[list[Any]]) -> dict[Any, Any]:
        return {self.value(key): self.value(part) for key, part in pairs}

    def _record(self, index: int, kind: Any, items: list[Any]) -> Any:
        """An unchanged one keeps its identity, by which models find what they share."""
        if (twin := self._twins.get(index)) is not None and all(
            a is b or (type(a) in PLAIN and type(a) is type(b) and repr(a) == repr(b))
            for a, b in zip(twin, items, strict=True)
        ):
            return twin
        return tuple.__new__(kind, items)
