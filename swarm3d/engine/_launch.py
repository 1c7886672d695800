"""Getting a scenario's robots ready: their limits, media, starts and first goals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import BaseModel
from scipy.spatial import cKDTree

from swarm3d._arrays import Floats, Ints
from swarm3d._errors import InputError
from swarm3d.engine._air import Air
from swarm3d.engine._goals import Goals
from swarm3d.engine._ground import Ground, OpenGround
from swarm3d.engine._medium import Medium, Spots
from swarm3d.engine._mission import assign, route_lengths, visit_of
from swarm3d.engine._parking import lay_out
from swarm3d.engine._robots import Limits, limits_of
from swarm3d.engine._site import Site
from swarm3d.models._swarms import Squad, SwarmModel
from swarm3d.models._table import MODELS, choose_model
from swarm3d.scenario._files import blaming
from swarm3d.scenario._groups import Group, Visit
from swarm3d.scenario._schema import Scenario
from swarm3d.world._diagnosis import as_text

PLACES, CHOICES = range(2)  # each group has a random stream for each
_MOST_SUBSTEPS = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Launch:
    """One group of robots at time zero."""

    index: int  # among the scenario's groups
    group: Group
    limits: Limits
    medium: Medium
    model: type[SwarmModel]
    params: BaseModel
    goals: Ints  # its own, among the scenario's
    visit: Visit
    starts: Spots
    first_targets: Ints
    note: str
    lots: dict[int, Spots] = field(default_factory=dict)  # places to park, by its own goals


def prepare_launches(scenario: Scenario, site: Site, people: Floats) -> list[Launch]:
    """In the order of the groups. `people` are the pedestrians' starts."""
    groups = {k: group for k, group in enumerate(scenario.groups) if group.kind != "pedestrian"}
    widest = max((limits_of(group, scenario.safety).radius for group in groups.values()), default=0)
    launches: list[Launch] = []
    # Listed starts are honoured first, and regions are filled round them.
    for k in sorted(groups, key=lambda k: groups[k].positions is None):
        taken = np.vstack([people, *(launch.starts.points for launch in launches)])
        launches.append(_prepare(scenario, k, site, taken, widest))
    launches = sorted(
        (one for one in launches if len(one.first_targets)), key=lambda one: one.index
    )
    _refuse_overlaps(launches)
    _lay_out_lots(launches, scenario, widest)
    return launches


def squad_of(launch: Launch, scenario: Scenario) -> Squad:
    return Squad(
        name=launch.group.name,
        count=len(launch.first_targets),
        on_ground=launch.medium.on_ground,
        radius=launch.limits.radius,
        max_speed=launch.limits.speed,
        max_acceleration=launch.limits.acceleration,
        dt=scenario.dt,
        goals=tuple(launch.group.goals or ()),
        all_goals=tuple(goal.name for goal in scenario.goals),
        all_groups=tuple(other.name for other in scenario.groups),
        rng=np.random.default_rng((scenario.seed, launch.index, CHOICES)),
    )


def substeps_for(model: SwarmModel, group: str, dt: float) -> int:
    needed = dt / model.longest_step
    if not needed <= _MOST_SUBSTEPS:
        raise InputError(
            f"groups.{group}.params: these are stable only with steps of "
            f"{model.longest_step:.2g} s. Make the forces gentler, or lower `dt`."
        )
    return max(math.ceil(needed - 1e-9), 1)


def check_goal(
    launch: Launch, medium: Medium, goals: Goals, goal: int, position: Floats, robots: Spots
) -> None:
    """Refuse a new position for one of the scenario's goals if none of these robots gets there."""
    for own in np.flatnonzero(launch.goals == goal)[: bool(len(robots.points))]:
        berth = berths_for(medium, launch.group.name, goals, np.array([goal]), position[None])
        berths = berth.take(np.zeros(len(launch.goals), int))
        some = np.arange(0, len(robots.points), len(robots.points) // 8 + 1)
        way = medium.guide(robots.take(some), np.full(len(some), own), berths, berths)
        if np.isinf(way.remaining).all():
            cause = f"group '{launch.group.name}' has no route there"
            raise InputError(f"goals.{goals.names[goal]}: {cause}. {medium.too_narrow}")


def berths_for(medium: Medium, name: str, goals: Goals, own: Ints, positions: Floats) -> Spots:
    """Where the robots of the named group can be at these goals, if they can."""
    berths = medium.berths(positions, goals.radii[own])
    for k in np.flatnonzero(np.isnan(berths.points[:, 0]))[:1]:
        where = "off the floor or in a wall" if medium.on_ground else "in or too near a wall"
        raise InputError(
            f"goals.{goals.names[own[k]]}: {as_text(positions[k])} is {where} for group '{name}'. "
            "Move it, or give it a larger `radius`."
        )
    return berths


def _prepare(scenario: Scenario, index: int, site: Site, taken: Floats, widest: float) -> Launch:
    group, goals = scenario.groups[index], Goals(scenario.goals)
    limits, (name, params) = limits_of(group, scenario.safety), choose_model(group)
    index_of = {goal: k for k, goal in enumerate(goals.names)}
    own = np.array([index_of[goal] for goal in group.goals or []], np.int64)
    with blaming(f"groups.{group.name}"):
        medium = medium_for(group, site, limits, len(own))
    berths = berths_for(medium, group.name, goals, own, goals.positions(0)[own])
    seed = scenario.seed, index, PLACES
    starts, note = medium.place(group, berths, taken, limits.radius + widest, seed)
    count, model = len(starts.points), MODELS[name].make
    assert isinstance(model, type) and issubclass(model, SwarmModel)
    launch = Launch(
        index=index,
        group=group,
        limits=limits,
        medium=medium,
        model=model,
        params=params,
        goals=own,
        visit=visit_of(group, count, model.travels_together),
        starts=starts,
        first_targets=np.full(count, -1),
        note=note,
    )
    return (
        replace(launch, first_targets=_first_targets(launch, berths))
        if count and len(own)
        else launch
    )


def medium_for(group: Group, site: Site, limits: Limits, goals: int) -> Medium:
    if group.kind == "drone":
        return Air(site, limits, goals)
    if not len(site.geometry.faces):
        return OpenGround(site, limits)
    return Ground(site, limits, group.vehicle, goals)


def _first_targets(launch: Launch, berths: Spots) -> Ints:
    """Also refuses a goal that a robot must reach and cannot."""
    medium, starts, names = launch.medium, launch.starts, launch.group.goals or []
    robots, goals = np.arange(len(starts.points)), np.arange(len(names))
    targets: Ints = robots
    if launch.visit == "each":
        stranded = np.isinf(medium.guide(starts, targets, berths, berths).remaining)
        wrong = np.column_stack([robots, targets])[stranded]
    else:
        lengths = route_lengths(medium, starts, berths, berths, goals)
        blocked = np.isinf(lengths)
        if launch.visit == "optimal":
            targets = assign(lengths)
            blocked &= goals == targets[:, None]
        elif launch.visit == "nearest":
            targets = lengths.argmin(axis=1)
            blocked &= blocked.all(axis=0) | blocked.all(axis=1, keepdims=True)
        else:
            targets = np.zeros_like(robots)
        wrong = np.argwhere(blocked)
    for robot, goal in wrong[:1]:
        raise InputError(
            f"groups.{launch.group.name}: no route leads from {as_text(starts.points[robot])} to "
            f"goal '{names[goal]}'. {medium.too_narrow}"
        )
    return targets


def _lay_out_lots(launches: list[Launch], scenario: Scenario, radius: float) -> None:
    taken, goals = np.zeros((0, 3)), Goals(scenario.goals)
    for launch in launches:
        for own, index in enumerate(launch.goals):
            if (goal := scenario.goals[index]).park and launch.visit not in ("each", "optimal"):
                berth = launch.medium.berths(goals.positions(0)[[index]], goals.radii[[index]])
                with blaming(f"goals.{goal.name}"):
                    lot = lay_out(launch.medium, berth, len(launch.first_targets), radius, taken)
                launch.lots[own], taken = lot, np.vstack([taken, lot.points])


def moved_lots(
    launches: Sequence[Launch], goals: Goals, index: int, position: Floats
) -> list[dict[int, Spots]]:
    """For each launch, its places to park round the scenario's goal `index` at a new position."""
    taken, radius = np.zeros((0, 3)), max((each.limits.radius for each in launches), default=0.0)
    moved: list[dict[int, Spots]] = [{} for _ in launches]
    for launch, lots in zip(launches, moved, strict=True):
        for own in (own for own in launch.lots if launch.goals[own] == index):
            medium, count = launch.medium, len(launch.first_targets)
            berth = berths_for(medium, launch.group.name, goals, np.array([index]), position[None])
            with blaming(f"goals.{goals.names[index]}"):
                lots[own] = lay_out(medium, berth, count, radius, taken)
            taken = np.vstack([taken, lots[own].points])
    return moved


def _refuse_overlaps(launches: list[Launch]) -> None:
    if not launches:
        return
    counts = [len(launch.first_targets) for launch in launches]
    points = np.vstack([launch.starts.points for launch in launches])
    radii = np.repeat([launch.limits.radius for launch in launches], counts)
    downwash = np.repeat([launch.group.downwash for launch in launches], counts)
    tree = cKDTree(points / [1, 1, downwash.max()])
    a, b = tree.query_pairs(2 * radii.max(), output_type="ndarray").T
    apart, heights = points[a] - points[b], np.maximum(downwash[a], downwash[b])
    apart[:, 2] /= heights
    names = np.repeat([launch.group.name for launch in launches], counts)
    for k in np.flatnonzero(np.linalg.norm(apart, axis=1) < radii[a] + radii[b] - 1e-9)[:1]:
        gap = radii[a[k]] + radii[b[k]]
        other = "" if names[a[k]] == names[b[k]] else f" of group '{names[b[k]]}'"
        raise InputError(
            f"groups.{names[a[k]]}: the start {as_text(points[a[k]])} overlaps the start "
            f"{as_text(points[b[k]])}{other}. Keep them {gap:g} m apart side by side, or "
            f"{gap * heights[k]:g} m one above the other."
        )
