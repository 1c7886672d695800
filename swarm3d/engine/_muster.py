"""Getting a scenario's pedestrians ready: their surface, routes, starts and speeds."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from swarm3d._arrays import Ints, Records
from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.engine._behaviours import check_models, people_of
from swarm3d.engine._crowd import Crowd, Surveys
from swarm3d.engine._frame import PERSON, Stage
from swarm3d.engine._lattice import sample_surface
from swarm3d.engine._population import PLACES, draw_people, family_sizes
from swarm3d.engine._site import Site
from swarm3d.engine._sources import Source
from swarm3d.engine._starts import Party, Start, entrances, place_on_floor
from swarm3d.engine._state import State
from swarm3d.engine._timetable import Timetable, check_places
from swarm3d.engine._ways import WHEELCHAIR_RADIUS, Ways, find_ways
from swarm3d.models._table import MODELS
from swarm3d.models._walkers import WAITING, WALKER
from swarm3d.scenario._schema import Scenario
from swarm3d.world._grid import Gait
from swarm3d.world._routes import floor_box


@dataclass(frozen=True, kw_only=True, eq=False)
class Muster:
    """The pedestrians at time zero. Any number of crowds can set out from it."""

    scenario: Scenario
    walkers: Records
    people: Records  # PERSON
    group_of: Ints  # each walker's index into the scenario's groups
    entrances: Mapping[int, Start]  # of the groups that arrive over time
    models: dict[str, str]  # by the group's name
    widths: Mapping[int, float]  # of the models' bodies
    ways: Ways
    surveys: Surveys
    notes: list[str]
    unreachable_m2: float  # the most that any group's region had with no route

    def set_out(self, stage: Stage, state: State) -> Crowd:
        walkers = self.walkers.copy()
        walkers["id"] = np.flatnonzero(stage.is_kind("pedestrian"))
        sources = [
            Source(
                stage.group_names[k],
                walkers[self.group_of == k],
                self.people["due_s"][self.group_of == k],
                start,
            )
            for k, start in self.entrances.items()
        ]
        state.entered[walkers["id"]] = ~np.isin(self.group_of, list(self.entrances))
        timetable = Timetable(self.scenario, self.ways)
        return Crowd(
            walkers, sources, self.scenario, self.ways, timetable, stage, state, self.surveys
        )


def muster(scenario: Scenario, site: Site, progress: Progress) -> Muster:
    groups = people_of(scenario)
    if not site.exits:
        raise InputError(
            f"groups.{next(iter(groups.values())).name}: there is no exit to walk to. Add "
            "[[exits]] with name and box; `swarm3d inspect` lists those that it can find."
        )
    model_of = check_models(scenario)
    widths = {k: MODELS[name].width(params) for k, (name, params) in model_of.items()}
    surface = site.surface(Gait())
    check_places(scenario, surface)
    ways = find_ways(scenario, site.exits, surface, progress)

    progress("Placing people", None)
    parties = {k: _party(scenario, k, ways) for k in groups}
    coming = {k: entrances(parties[k], site, surface) for k in groups if groups[k].arrivals}
    there = {k: party for k, party in parties.items() if k not in coming}
    width = max(2 * surface.gait.radius, *widths.values())
    placed = place_on_floor(list(there.values()), site, surface, width, np.zeros((0, 3)))
    starts = dict(zip(there, placed, strict=True)) | coming
    counts = [len(starts[k].nodes) if g.count is None else g.count for k, g in groups.items()]
    group_of = np.repeat(list(groups), counts)
    walkers, people = np.zeros(len(group_of), WALKER), np.zeros(len(group_of), PERSON)
    for (k, group), count in zip(groups.items(), counts, strict=True):
        own = slice(*np.searchsorted(group_of, [k, k + 1]))
        drawn = draw_people(group, count, (scenario.seed, k))
        drawn["family"][drawn["family"] > 0] += people["family"].max(initial=0)
        people[own], members = drawn, walkers[own]
        members["x"], members["y"], members["z"] = np.resize(starts[k].points, (count, 3)).T
        members["node"], members["wheeled"] = np.resize(starts[k].nodes, count), group.wheeled
        members["radius"] = parties[k].radius or surface.gait.radius
    for name in ("speed", "speed_up", "speed_down"):
        walkers[name] = people[name]
    walkers["route"], walkers["exit"], walkers["hold"] = WAITING, -1, 1
    return Muster(
        scenario=scenario,
        walkers=walkers,
        people=people,
        group_of=group_of,
        entrances={k: start for k, start in coming.items() if (group_of == k).any()},
        models={groups[k].name: name for k, (name, _) in model_of.items()},
        widths=widths,
        ways=ways,
        surveys=Surveys(sample_surface(surface.nodes), {}),
        notes=[start.note for start in starts.values() if start.note],
        unreachable_m2=max(start.left_out for start in starts.values()),
    )


def _party(scenario: Scenario, index: int, ways: Ways) -> Party:
    group, remaining = scenario.groups[index], ways.remaining(index)
    if shut := [door for door in scenario.doors if not door.open]:
        remaining = remaining.copy()
        for door in shut:  # as in an exit, nobody is drawn there
            remaining[ways.surface.nodes_in(floor_box(np.array(door.box)))] = 0
    destination = "each of its exits" if group.route == "assigned" else "an exit"
    party = Party(
        group=group,
        remaining=remaining,
        seed=(scenario.seed, index, PLACES),
        destination=f"its waypoints and {destination}" if group.waypoints else destination,
    )
    if group.family_size is not None and group.count:
        party = replace(party, families=family_sizes(group, group.count, (scenario.seed, index)))
    if group.wheeled:
        mend = (
            f"A wheelchair takes no step, no slope over 1 in 6, and no opening under "
            f"{2 * WHEELCHAIR_RADIUS + 0.1:g} m. Move it, or give it an exit that is a `refuge`."
        )
        party = replace(party, radius=WHEELCHAIR_RADIUS, mend=mend)
    return party
