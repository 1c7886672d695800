"""Refusing events that cannot happen, by one rule for those in a file and those applied live."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np

from swarm3d._errors import InputError, suggest
from swarm3d.engine._barriers import Barriers, as_barrier, barriers_at_first, gaps_to, is_embodied
from swarm3d.engine._behaviours import choose_walker, people_of, with_params
from swarm3d.engine._goals import Goals
from swarm3d.engine._launch import Launch, check_goal, moved_lots, squad_of, substeps_for
from swarm3d.engine._site import Site
from swarm3d.engine._timetable import floor_under
from swarm3d.engine._ways import boxes_of
from swarm3d.engine._worlds import Worlds
from swarm3d.models._table import choose_model, try_own_model
from swarm3d.scenario._events import Event
from swarm3d.scenario._files import blaming
from swarm3d.scenario._groups import Group
from swarm3d.scenario._messages import validate
from swarm3d.scenario._schema import Scenario
from swarm3d.world._grid import Gait
from swarm3d.world._routes import floor_box

_FURTHEST = 1000.0  # m from everything else; the air between would have to be charted


def with_event(
    scenario: Scenario,
    time: float,
    keys: Mapping[str, Any],
    site: Site,
    launches: Sequence[Launch],
    worlds: Worlds,
) -> Scenario:
    """The scenario with one more event, if its run is the same up to this time."""
    if "time" in keys:
        raise InputError("time: a change is made now. Leave it out, or list it under [[events]].")
    event = validate(Event, {**_plain(keys), "time": time})
    changed = scenario.model_copy(update={"events": [*scenario.events, event]})
    check_events(changed, site, launches, worlds, checked=len(scenario.events))
    if barriers_at_first(changed) != worlds.first:
        raise InputError(
            "close: a door cannot close on robots with physical bodies. Use the kinematic backend, "
            "or start with the door closed."
        )
    return changed


def _plain(value: Any) -> Any:
    """A copy, of the types that TOML gives."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def check_events(
    scenario: Scenario,
    site: Site,
    launches: Sequence[Launch],
    worlds: Worlds,
    checked: int | None = None,
) -> None:
    """The first `checked` events have passed before, and the rest have no number to be named by."""
    is_named = people_of(scenario) or scenario.events
    for name in set(boxes_of(scenario)) & set(site.exits) if is_named else ():
        raise InputError(f"the world has an exit named '{name}'. Rename the door or area.")
    groups, barriers = {group.name: group for group in scenario.groups}, Barriers(scenario)
    for k, event in sorted(enumerate(scenario.events), key=lambda pair: round(pair[1].time, 9)):
        is_live, is_new = checked is not None and k >= checked, k >= (checked or 0)
        key = "" if is_live else f"events.{k}."
        if event.goal is None and event.group is None and is_new:
            with blaming(key + event.action[0]):
                _check_place(event, scenario, site, launches)
        barriers.follow([event])
        with nullcontext() if is_live else blaming(f"events.{k}"):
            if event.group is not None:
                groups[event.group] = _changed_group(event, groups, scenario, launches)
            elif event.goal is not None:
                _check_move(event, scenario, launches, barriers)
                if is_new:
                    _check_route(event, scenario, launches, worlds)


def _check_place(event: Event, scenario: Scenario, site: Site, launches: Sequence[Launch]) -> None:
    action, name = event.action
    if event.obstacle is not None:
        if is_embodied(scenario):
            raise InputError(
                "one cannot appear among robots with physical bodies. Use the kinematic backend, "
                "or [[obstacles]]."
            )
        known = [site.geometry.bounds] * bool(len(site.geometry.faces))
        points = np.vstack([*known, *(launch.starts.points for launch in launches)])
        low, high = event.obstacle
        if max((low - points.max(axis=0)).max(), (points.min(axis=0) - high).max()) > _FURTHEST:
            raise InputError(f"lies over {_FURTHEST:g} m from everything else. Move it nearer.")
        if not launches:
            surface = site.surface(Gait())
            if not len(surface.nodes_in(floor_box(floor_under(event.obstacle, surface)))):
                raise InputError("is in nobody's way. Stand it on a floor, and check its heights.")
    elif action == "slow" and name in site.exits:
        raise InputError(f"'{name}' is an exit. Slow an area before it.")
    elif name not in (names := [*boxes_of(scenario), *site.exits]):
        raise InputError(f"there is no exit, door or area '{name}'. {suggest(name, names)}")
    doors = [door.name for door in scenario.doors]
    is_solid = event.obstacle is not None or event.close in doors
    if not is_solid and not people_of(scenario) and not (action == "open" and name in doors):
        raise InputError("this acts only on people. For robots, close a door or add an `obstacle`.")
    if is_solid and not len(site.geometry.faces) and any(one.medium.on_ground for one in launches):
        raise InputError("rovers go round things only on a floor. Give [world] `ground = 0`.")


def _changed_group(
    event: Event, groups: Mapping[str, Group], scenario: Scenario, launches: Sequence[Launch]
) -> Group:
    if (name := str(event.group)) not in groups:
        raise InputError(f"there is no group '{name}'. {suggest(name, groups)}")
    group = with_params(groups[name], event.params or {})
    if group.kind == "pedestrian":
        if event.safety_filter is not None:
            raise InputError(f"'{name}' are people, who have no `safety_filter`. Use `params`.")
        try_own_model(*choose_walker(group, scenario))
    elif event.params:
        params = choose_model(group)[1]
        for launch in (launch for launch in launches if launch.group.name == name):
            substeps_for(launch.model(params, squad_of(launch, scenario)), name, scenario.dt)
    return group


def _check_move(
    event: Event, scenario: Scenario, launches: Sequence[Launch], barriers: Barriers
) -> None:
    goals, name = {goal.name: goal for goal in scenario.goals}, str(event.goal)
    if name not in goals:
        raise InputError(f"there is no goal '{name}'. {suggest(name, goals)}")
    position = np.array(event.position, float)
    moved_lots(launches, Goals(scenario.goals), list(goals).index(name), position)
    for group in (one.group for one in launches if name in (one.group.goals or ())):
        gaps = (gaps_to(box, position, group) for box in barriers.solid)
        if min(map(float, gaps), default=math.inf) == 0:
            raise InputError(
                f"goals.{name}: at {event.time:g} s it would be moved into an obstacle or a closed "
                "door. Keep them apart."
            )


def _check_route(
    event: Event, scenario: Scenario, launches: Sequence[Launch], worlds: Worlds
) -> None:
    """From the starts, past every barrier that is not there for good."""
    opened = {each.open for each in scenario.events if not is_embodied(scenario)}
    gone = {as_barrier(door.box) for door in scenario.doors if door.name in opened}
    world, goals = tuple(box for box in worlds.first if box not in gone), Goals(scenario.goals)
    goal, position = goals.names.index(str(event.goal)), np.array(event.position, float)
    for launch in (launch for launch in launches if goal in launch.goals):
        medium = worlds.medium(launch, world)
        starts = medium.locate(launch.starts.points) if gone else launch.starts
        check_goal(launch, medium, goals, goal, position, starts)
