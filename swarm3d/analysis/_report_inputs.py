"""The report's account of what was simulated."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.analysis._tables import Table, point, setting, settings, text_table
from swarm3d.models._table import DEFAULT_WALKER
from swarm3d.runs._run import Run
from swarm3d.scenario._events import in_order, in_words
from swarm3d.scenario._schema import Scenario, shut_at_first
from swarm3d.scenario._values import Table as ScenarioTable

KINDS = {"pedestrian": "People", "drone": "Drones", "ground_robot": "Rovers"}


def inputs(run: Run) -> dict[str, Table]:
    """By caption. Those with nothing to list are left out."""
    scenario, stage = run.scenario, run.stage
    counts = np.bincount(stage.group_of, minlength=len(scenario.groups))
    groups = [
        (group.name, KINDS[group.kind], f"{count:,}", given(group, "name", "kind", "count"))
        for group, count in zip(scenario.groups, counts, strict=True)
    ]
    tables = {
        "Scenario": text_table(("", ""), _general(run)),
        "Groups": text_table(("Group", "Kind", "Count", "As given"), groups),
        "People as drawn: mean (least to greatest)": _drawn(run),
        "Events": events(scenario, run.summary["simulated_s"]),
        "Places": places(scenario, stage.exits),
    }
    return {caption: table for caption, table in tables.items() if table.rows}


def places(scenario: Scenario, exits: Mapping[str, Floats]) -> Table:
    rows = [(name, "Exit", setting(box.round(2).tolist())) for name, box in exits.items()]
    for kind, items in (
        ("Door", scenario.doors),
        ("Area", scenario.areas),
        ("Line", scenario.lines),
        ("Goal", scenario.goals),
    ):
        rows += [(item.name, kind, given(item, "name")) for item in items]
    rows += [(str(k + 1), "Obstacle", given(item)) for k, item in enumerate(scenario.obstacles)]
    rows += [(str(k + 1), "Wall", given(item)) for k, item in enumerate(scenario.walls)]
    return text_table(("Name", "Kind", "Where, m"), rows)


def world_text(scenario: Scenario) -> str:
    world: dict[str, Any] = scenario.world.model_dump(exclude_defaults=True)
    if "file" in world:  # the folder says nothing to a reader on another machine
        world["file"] = PurePath(world["file"].replace("\\", "/")).name
    return settings(world)


def uncalibrated(run: Run) -> list[str]:
    """The walking models to which no preset applies."""
    return sorted(set(run.summary["walking_models"].values()) - {DEFAULT_WALKER})


def basis(run: Run) -> str:
    others = uncalibrated(run)
    return f"model {', '.join(others)}" if others else f"{run.scenario.preset} preset"


def given(item: ScenarioTable, *left_out: str) -> str:
    values = item.model_dump(exclude=set(left_out), exclude_defaults=True)
    return settings({key: value for key, value in values.items() if value != {}})


def _general(run: Run) -> list[tuple[str, str]]:
    scenario, geometry = run.scenario, run.stage.geometry
    rows = [("World", world_text(scenario))]
    if len(geometry.faces):
        low, high = map(point, geometry.bounds.tolist())
        read = f"read in {geometry.units} with {geometry.up} up"
        rows.append(
            ("Geometry", f"{len(geometry.faces):,} triangles from {low} to {high} m, {read}")
        )
    if run.stage.is_kind("pedestrian").any():
        rows.append(("Walking", basis(run)))
    if not run.stage.is_kind("pedestrian").all():
        rows.append(("Physics", scenario.physics.backend))
        rows.append(("Safety margins, m", settings(scenario.safety.model_dump())))
    return [
        *rows,
        ("Seed", str(scenario.seed)),
        ("Time", f"step {scenario.dt:g} s, limit {scenario.duration:g} s"),
        ("Recording", f"{scenario.record.fps:g} frames a second"),
    ]


def _drawn(run: Run) -> Table:
    stage, rows = run.stage, []
    for k, name in enumerate(stage.group_names):
        people = stage.people[stage.group_of == k]
        if stage.group_kinds[k] == "pedestrian" and len(people):
            speeds = [_spread(people[key], 2) for key in ("speed", "speed_down", "speed_up")]
            if run.scenario.groups[k].wheeled:
                speeds[1:] = ["no stairs"] * 2
            rows.append((name, *speeds, _spread(people["pre_movement_s"], 0)))
    heads = "Group", "Level, m/s", "Down stairs, m/s", "Up stairs, m/s", "Pre-movement, s"
    return text_table(heads, rows)


def _spread(values: Any, decimals: int) -> str:
    mean, low, high = (f"{v:.{decimals}f}" for v in (values.mean(), values.min(), values.max()))
    return mean if low == high else f"{mean} ({low} to {high})"


def events(scenario: Scenario, end: float) -> Table:
    rows = [
        (f"{event.time:g}", in_words(event) + " (after the run had ended)" * (event.time > end))
        for event in in_order([*shut_at_first(scenario), *scenario.events])
    ]
    return text_table(("Time, s", "Event"), rows)
