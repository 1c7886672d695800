"""A scenario with each combination of the varied values."""

import copy
import itertools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from swarm3d._errors import InputError, suggest
from swarm3d.engine._behaviours import check_models, people_of, with_walking_model
from swarm3d.engine._site import load_geometry
from swarm3d.scenario._events import Event, in_order
from swarm3d.scenario._files import apply_overrides, blaming, scenario_at
from swarm3d.scenario._groups import Group
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.studies._values import shown
from swarm3d.world._geometry import Geometry

# Not keys of a scenario: what is closed from the start, and the walking model of all its people.
CLOSED, MODEL = "closed", "model"
MOST_VARIANTS = 1000
_EXIT_OPEN = re.compile(r"exits\.(.+)\.open")
_OBVIOUS = re.compile(r"^(groups\.(?!\d)|world\.params\.)")  # left out of labels

Maker = Callable[[Mapping[str, Any]], Scenario]  # gives the scenario with these keys changed


class Variant(NamedTuple):
    label: str
    settings: dict[str, Any]
    scenario: Scenario


class Worlds:
    """Each building is read once, however many variants stand in it."""

    def __init__(self) -> None:
        self._read: dict[str, Geometry] = {}

    def of(self, scenario: Scenario) -> Geometry:
        bare: WorldSpec = scenario.world.model_copy(update={"ground": None})
        if (key := bare.model_dump_json()) not in self._read:
            with blaming(scenario._source):
                self._read[key] = load_geometry(bare)
        return self._read[key]

    def exits(self, scenario: Scenario) -> list[str]:
        return [way.name for way in scenario.exits] or list(self.of(scenario).exits)

    def closable(self, scenario: Scenario) -> list[str]:
        others = (place.name for places in (scenario.doors, scenario.areas) for place in places)
        return [*self.exits(scenario), *others]


def changed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """As `load_scenario` with overrides, for one that is in memory."""
    data = scenario.model_dump(exclude_none=True)
    for table, group in zip(data["groups"], scenario.groups, strict=True):
        table["params"] = copy.deepcopy(group.params)  # a dump has only a function's name
    with blaming(scenario._source):
        apply_overrides(data, changes)
        return scenario_at(Path(scenario._source), data, scenario._source)


def combinations(
    make: Maker, vary: Mapping[str, Iterable[Any]], close: Sequence[str], worlds: Worlds
) -> list[dict[str, Any]]:
    """The settings of each variant. The last key changes fastest."""
    lists = {key: _listed(key, values) for key, values in vary.items()}
    if close:
        if CLOSED in lists:
            raise InputError(f"--close and --vary {CLOSED} do the same. Use one of them.")
        first = make_variant(make, {key: values[0] for key, values in lists.items()}, worlds)
        names = (name for word in close for name in _matching(word, first.scenario, worlds))
        lists[CLOSED] = [[], *dict.fromkeys(names)]
    if (count := math.prod(map(len, lists.values()))) > MOST_VARIANTS:
        raise InputError(f"that makes {count:,} variants. Keep to {MOST_VARIANTS:,} or fewer.")
    return [dict(zip(lists, each, strict=True)) for each in itertools.product(*lists.values())]


def make_variant(make: Maker, settings: Mapping[str, Any], worlds: Worlds) -> Variant:
    try:
        scenario = _apply(make, settings, worlds)
    except InputError as error:
        if not settings or _fault_of(make) == str(error):
            raise
        raise InputError(f"with {_label(settings, None)}: {error}") from None
    return Variant(_label(settings, scenario) or "as written", dict(settings), scenario)


def _fault_of(make: Maker) -> str:
    """What is wrong before anything is varied."""
    try:
        make({})
    except InputError as error:
        return str(error)
    return ""


def _listed(key: str, values: Iterable[Any]) -> list[Any]:
    if key == "seed":
        raise InputError(
            "seed: cannot be varied. --seeds says how many, and --set seed=N the first."
        )
    if key in Group.model_fields and key not in (*Scenario.model_fields, MODEL):
        raise InputError(f"{key}: is a key of a group. Write groups.NAME.{key}, or groups.0.{key}.")
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{key}: give its values as a list.")
    if not (
        listed := [v.tolist() if isinstance(v, np.generic | np.ndarray) else v for v in values]
    ):
        raise InputError(f"{key}: has no values. Give one or more.")
    return listed


def _matching(word: str, scenario: Scenario, worlds: Worlds) -> list[str]:
    if word in (known := worlds.closable(scenario)):
        return [word]
    if names := [name for name in worlds.exits(scenario) if fnmatchcase(name, word)]:
        return [name for name in names if name not in closed_at_start(scenario)] or names
    raise InputError(f"--close: there is no exit, door or area '{word}'. {suggest(word, known)}")


def closed_at_start(scenario: Scenario) -> set[str]:
    listed = (p.name for places in (scenario.exits, scenario.doors) for p in places if not p.open)
    closed = set(listed)
    for event in (event for event in scenario.events if event.time == 0):
        closed = (closed | {event.close} if event.close else closed) - {event.open}
    return closed


def _label(settings: Mapping[str, Any], scenario: Scenario | None) -> str:
    """It must hold for the whole run, so it allows for what the scenario closes and opens."""
    events = [] if scenario is None else in_order(scenario.events)

    def state(name: str, is_open: bool) -> str:
        ends = [e.time for e in events if name == (e.close if is_open else e.open)]
        return f"{name} {'open' if is_open else 'closed'}" + (
            f" until {ends[0]:g} s" if ends else ""
        )

    def words(key: str, value: Any) -> str:
        if key == CLOSED and (names := _names(value)):
            if any(event.open in names for event in events):
                return " and ".join(state(name, False) for name in names)
            return f"{' and '.join(names)} closed"
        if key == CLOSED:
            shuts = scenario and (closed_at_start(scenario) or any(e.close for e in events))
            return "nothing more closed" if shuts else "all open"
        way = _EXIT_OPEN.fullmatch(key)
        if way and isinstance(value, bool) and not way[1].isdecimal():
            return state(way[1], value)
        return f"{_OBVIOUS.sub('', key)} = {shown(value)}"

    return ", ".join(itertools.starmap(words, settings.items()))


def _names(closed: Any) -> list[str]:
    return [str(name) for name in (closed if isinstance(closed, list | tuple) else [closed])]


def _apply(make: Maker, settings: Mapping[str, Any], worlds: Worlds) -> Scenario:
    changes = copy.deepcopy(dict(settings))
    closed, model = _names(changes.pop(CLOSED, [])), changes.pop(MODEL, None)
    ways = {key: changes.pop(key) for key in list(changes) if _EXIT_OPEN.fullmatch(key)}
    scenario = make(changes)
    if ways and scenario.exits:
        scenario = make(changes | ways)
    elif ways:  # the world's own, which the scenario does not list
        for key, is_open in ways.items():
            if (name := key[len("exits.") : -len(".open")]) not in (
                known := worlds.exits(scenario)
            ):
                raise InputError(f"{key}: there is no exit '{name}'. {suggest(name, known)}")
            if not isinstance(is_open, bool):
                raise InputError(f"{key}: is {is_open!r}, but must be true or false.")
            closed += [] if is_open else [name]
    if model is not None:
        if not people_of(scenario):
            raise InputError(
                f"{MODEL}: is that of people, and there are none. Vary groups.NAME.model."
            )
        scenario = with_walking_model(scenario, str(model))
    with blaming(scenario._source):
        check_models(scenario)
    return _closing(scenario, closed, worlds) if closed else scenario


def _closing(scenario: Scenario, names: list[str], worlds: Worlds) -> Scenario:
    known = worlds.closable(scenario)
    for name in names:
        if name not in known:
            raise InputError(f"there is no exit, door or area '{name}'. {suggest(name, known)}")
    update: dict[str, Any] = {
        key: [p.model_copy(update={"open": False}) if p.name in names else p for p in places]
        for key, places in (("exits", scenario.exits), ("doors", scenario.doors))
    }
    listed = {place.name for places in update.values() for place in places}
    at_once = [Event(time=0.0, close=name) for name in sorted(set(names) - listed)]
    return scenario.model_copy(update=update | {"events": at_once + scenario.events})
