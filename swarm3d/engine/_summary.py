"""The figures of a run so far."""

from typing import Any

import numpy as np

from swarm3d._arrays import Floats, Ints
from swarm3d.engine._barriers import is_embodied
from swarm3d.engine._frame import Departures, Stage
from swarm3d.models._table import DEFAULT_WALKER
from swarm3d.scenario._schema import Scenario, timeline

_PLACE = np.array([5.0, 5.0, 2.5])  # m: those left are counted in blocks of this size
_MOST_PLACES = 20
_MOST_IDS = 10
_LEAST_QUEUED = 10


def head_count(stage: Stage, departures: Departures) -> dict[str, Any]:
    """Who has left, by which exit, and when the last pedestrian did."""
    gone = departures.exits >= 0
    by_exit = np.bincount(departures.exits[gone], minlength=len(stage.sinks))
    groups = {}
    for k, name in enumerate(stage.group_names):
        times = departures.times[stage.group_of == k]
        left = int(np.isfinite(times).sum())
        groups[name] = {
            "kind": stage.group_kinds[k],
            "agents": len(times),
            "left": left,
            "last_left_s": _last(times),
        }
    return {
        "agents": len(gone),
        "left": int(gone.sum()),
        "remaining": int((~gone).sum()),
        "evacuation_s": _last(departures.times[stage.is_kind("pedestrian")]),
        "exits": dict(zip(stage.sinks, by_exit.tolist(), strict=True)),
        "groups": groups,
    }


def people_notes(scenario: Scenario, models: dict[str, str]) -> list[str]:
    """What a reader of an evacuation time must know about how the scenario was taken."""
    people = [group for group in scenario.groups if group.kind == "pedestrian"]
    notes = [
        f"Group '{group.name}' sets its own {', '.join(group.params)}, so it is not the "
        f"{scenario.preset} preset as validated."
        for group in people
        if group.params and models[group.name] == DEFAULT_WALKER
    ]
    if others := sorted(set(models.values()) - {DEFAULT_WALKER}):
        notes.append(
            f"The preset does not apply to {', '.join(others)}: only {DEFAULT_WALKER} is "
            "calibrated on measured crowds."
        )
    return notes


def event_notes(scenario: Scenario) -> list[str]:
    notes = []
    doors = {door.name for door in scenario.doors}
    if is_embodied(scenario) and any(event.action[1] in doors for event in timeline(scenario)):
        notes.append("To robots with physical bodies, a door that ever closes is shut throughout.")
    if late := sum(event.time >= scenario.duration for event in scenario.events):
        notes.append(f"{late} of the events fall after the time limit, and never happen.")
    return notes


def refuge_notes(scenario: Scenario, left: dict[str, int]) -> list[str]:
    return [
        f"{left[way.name]:,} are counted as having left on reaching the refuge '{way.name}', "
        "where they still wait for help."
        for way in scenario.exits
        if way.refuge and left[way.name]
    ]


def queue_notes(left: dict[str, int], queued: Ints, preset: str) -> list[str]:
    """A sink at the head of a queue drains it faster than the door would."""
    names = [
        name
        for (name, count), from_queue in zip(left.items(), queued, strict=False)
        if from_queue >= max(_LEAST_QUEUED, count / 4)
    ]
    doubt = (
        "Unless it lies in a doorway, nothing limits its flow."
        if preset == "design"  # which holds a door to its flow in any case
        else "Its flow may be up to half too high."
    )
    note = (
        f"The queue reaches right into {', '.join(map(repr, names[:_MOST_IDS]))}. {doubt} Put "
        "each exit 2 m beyond its door, as wide as the way."
    )
    return [note] if names else []


def _last(times: Floats) -> float | None:
    return round(float(times.max()), 6) if len(times) and np.isfinite(times).all() else None


def whereabouts(stage: Stage, ids: Ints, positions: Floats) -> list[dict[str, Any]]:
    """The fullest places among those who remain: whose group, how many, and one of them."""
    if not len(ids):
        return []
    blocks = np.floor((positions - positions.min(axis=0)) / _PLACE + 0.1).astype(np.int64)
    keys = np.column_stack([stage.group_of[ids], blocks])
    keys = np.ravel_multi_index(tuple(keys.T), keys.max(axis=0) + 1)
    _, place_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    places = []
    for place in np.argsort(-counts, kind="stable")[:_MOST_PLACES]:
        members = np.flatnonzero(place_of == place)
        points = positions[members]
        middle = points[np.argmin(np.linalg.norm(points - points.mean(axis=0), axis=1))]
        places.append(
            {
                "group": stage.group_names[stage.group_of[ids[members[0]]]],
                "count": len(members),
                "near": (middle.round(2) + 0.0).tolist(),
                "ids": ids[members[:_MOST_IDS]].tolist(),
            }
        )
    return places
