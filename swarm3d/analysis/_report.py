"""A run as one HTML file that needs nothing else."""

from pathlib import Path

import numpy as np

from swarm3d._progress import Progress
from swarm3d.analysis._analysis import Analysis, Shapes
from swarm3d.analysis._charts import drawing
from swarm3d.analysis._page import check_name, write_page
from swarm3d.analysis._report_inputs import basis, inputs, uncalibrated
from swarm3d.analysis._report_people import people_results
from swarm3d.analysis._report_robots import robot_results
from swarm3d.runs._run import Run


def write_report(
    run: Run, out: Path, lines: Shapes, areas: Shapes, progress: Progress
) -> list[str]:
    """Returns the report's warnings."""
    check_name(out)
    walking = run.stage.is_kind("pedestrian")
    analysis = Analysis(run, lines, areas, progress) if walking.any() or lines or areas else None
    with drawing():
        people = people_results(run, analysis) if analysis else None
        robots = None if walking.all() else robot_results(run, progress)
    alarms = _alarms(run) if people else []
    if robots and robots["broken"]:
        limits = ", ".join(robots["broken"]).replace("_", " ")
        alarms.append(
            ("The safety check fails.", f"Real robots could not follow this run: {limits}.")
        )
    cautions = _cautions(run, analysis)
    if robots and robots["unchecked"]:
        cautions.append(("The safety check was not made.", robots["unchecked"]))

    write_page(
        out,
        "swarm3d.analysis",
        "report.html.j2",
        scenario=run.scenario,
        summary=run.summary,
        simulated_by=run.written_by,
        basis=basis(run),
        uncalibrated=uncalibrated(run),
        alarms=alarms,
        cautions=cautions,
        people=people,
        robots=robots,
        inputs=inputs(run),
    )
    return [" ".join(warning) for warning in alarms + cautions]


def _alarms(run: Run) -> list[tuple[str, str]]:
    summary, walking = run.summary, run.stage.is_kind("pedestrian")
    if summary["evacuation_s"] is not None:
        return []
    ending = "was interrupted" if summary["status"] == "interrupted" else "reached its time limit"
    remaining = int((run.departures.exits[walking] < 0).sum())
    words = (
        f"The run {ending} at {summary['simulated_s']:g} s, when {remaining:,} of "
        f"{walking.sum():,} people had not left. Every figure covers only the time until then."
    )
    alarms = [("There is no evacuation time.", words)]
    if trapped := summary["trapped"]:
        alarms.append(
            ("People are trapped.", f"No route leads to an exit for {trapped:,} of them.")
        )
    return alarms


def _cautions(run: Run, analysis: Analysis | None) -> list[tuple[str, str]]:
    stage, scenario = run.stage, run.scenario
    seed = "Another seed gives other results. Run many with `swarm3d sweep`, and quote the spread."
    found = [("Only one seed was run.", seed)]
    if analysis is None:
        if run.summary["status"] == "interrupted":
            end = run.summary["simulated_s"]
            found.append(("The run was interrupted.", f"Every figure ends at {end:g} s."))
        return found
    walking = stage.is_kind("pedestrian")
    waits = np.bincount(stage.group_of, stage.people["pre_movement_s"])
    present = np.unique(stage.group_of[walking])
    if at_once := [f"'{stage.group_names[k]}'" for k in present if not waits[k]]:
        who = (
            "Everyone sets"
            if len(at_once) == len(present)
            else f"Those in {', '.join(at_once)} set"
        )
        words = f"{who} off at once, so times leave out noticing the alarm and reacting to it."
        found.insert(0, ("Pre-movement time is zero.", words))
    if others := uncalibrated(run):
        words = f"The walking model {', '.join(others)} is not calibrated on measured crowds."
        found.insert(0, ("This is not a design value.", words))
    elif scenario.preset == "measured":
        words = (
            "The measured preset follows laboratory crowds, which pass doors faster than the "
            'codes allow. For a design, use preset = "design".'
        )
        found.insert(0, ("This is not a design value.", words))
    if lost := run.summary["unreachable_m2"]:
        found.append(("Some floor has no route.", f"Nobody was placed on {lost:,g} m² of it."))
    if not len(run.times):
        words = "Storeys, flows, maps and queues need a run with record.fps above 0."
        found.append(("No trajectories were recorded.", words))
    return found + [("Check the measurement.", doubt) for doubt in analysis.warnings]
