"""What a reader of a sweep's figures must know. Each warning is a lead and the words after it."""

from typing import Any

import numpy as np

from swarm3d.studies._folder import Planned
from swarm3d.studies._intervals import RUNS_TO_BOUND
from swarm3d.studies._measures import MEASURES, is_time
from swarm3d.studies._results import Results

Warnings = list[tuple[str, str]]
_MOST_NAMED = 4
_CALIBRATED = "headway"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def alarms(results: Results) -> Warnings:
    found, troubled = [], results.troubled()
    if results.pending:
        words = (
            f"{results.pending:,} of its {counted(results.planned, 'run')} have not been made. The "
            f"figures use the {counted(len(results.seeds), 'seed')} that every variant has "
            "finished without a gap. Start it again to go on."
        )
        found.append(("The sweep is not complete.", words))
    if stuck := [variant for variant, _, run in troubled if run["status"] != "failed"]:
        words = (
            f"{_where(results, stuck)}figures marked 'at least' are only lower bounds: an "
            "unfinished run counts as lasting its time limit. See who remains, or raise `duration`."
        )
        found.append((f"{counted(len(stuck), 'run')} did not finish.", _sentence(words)))
    if failed := [variant for variant, _, run in troubled if run["status"] == "failed"]:
        words = (
            f"{_where(results, failed)}figures marked 'at least' are only lower bounds: a failed "
            "run counts as zero. Start the sweep again to give it another try."
        )
        found.append((f"{counted(len(failed), 'run')} failed.", _sentence(words)))
    if results.precise is False and not results.pending:
        words = (
            "No number of seeds closes an interval while a run is unfinished or has failed."
            if troubled
            else f"{len(results.seeds):,} seeds were the most allowed. Raise --max-seeds to go on."
        )
        found.append((f"The precision of {precision_text(results)} was not reached.", words))
    return found


def cautions(results: Results, others: int) -> Warnings:
    """`others` counts the runs in the folder that are no part of the plan."""
    found, count = _of_the_scenario(results), len(results.seeds)
    if count == 1:
        found.append(("Only one seed was run.", "A spread and an interval need two or more."))
    elif 0 < count < RUNS_TO_BOUND:
        words = f"That needs {RUNS_TO_BOUND} seeds, and there are {count}."
        words += " The figure given is simply the greatest of the runs." * (count < 20)
        found.append(("The 95th percentile's interval has no upper end.", words))
    samples = ((v, results.sample(v, results.measure)) for v in results.variants if count > 1)
    if flat := [
        v for v, s in samples if len(s.values) and not (np.ptp(s.values) or s.censored.any())
    ]:
        words = f"{_where(results, flat)}an interval of no width is no sign of accuracy."
        found.append(("Every seed gave the same result.", _sentence(words)))
    machines = {run["timing"]["machine"] for run in results.runs.values() if "timing" in run}
    if len(machines) > 1:
        words = "The statistics hold, but a seed may not repeat to the bit. See timings.csv."
        found.append((f"The runs were made on {len(machines)} kinds of machine.", words))
    if others > 0:
        words = "They are of seeds or variants that the last command did not ask for."
        found.append((f"The figures leave out {counted(others, 'earlier run')}.", words))
    return found


def precision_text(results: Results) -> str:
    precision = results.plan.precision
    assert precision is not None
    if precision.relative:
        return f"±{100 * precision.amount:g}%"
    return f"±{precision.amount:g} {MEASURES[results.measure].unit}".strip()


def basis(variant: Planned) -> str:
    """The preset, or else the walking models to which none applies. Empty without people."""
    if "evacuation_s" not in variant.measures:
        return ""
    models = {group.get("model", _CALIBRATED) for group in _people(variant)} - {_CALIBRATED}
    preset = variant.scenario.get("preset", "measured")
    return f"model {', '.join(sorted(models))}" if models else f"{preset} preset"


def _people(variant: Planned) -> list[dict[str, Any]]:
    groups = variant.scenario["groups"]
    return [
        g for g in groups if g.get("kind", "pedestrian") == "pedestrian" and g.get("count") != 0
    ]


def _of_the_scenario(results: Results) -> Warnings:
    found = []
    walking = [v for v in results.variants if is_time(results.measure) and basis(v)]
    if loose := [v for v in walking if basis(v) != "design preset"]:
        words = (
            f"{_where(results, loose)}crowds may pass doors faster than the codes allow. "
            'For a design, use the default walking model with preset = "design".'
        )
        found.append(("This is not a design value.", _sentence(words)))
    if prompt := [v for v in walking if not all(g.get("pre_movement") for g in _people(v))]:
        who = "some" if any(g.get("pre_movement") for v in prompt for g in _people(v)) else "all"
        words = f"{_where(results, prompt)}{who} set off at once, with no time to notice and react."
        found.append(("Pre-movement time is zero.", _sentence(words)))
    lost = [v for v in walking if any(run["unreachable_m2"] for run in results.ran(v))]
    if lost:
        words = f"{_where(results, lost)}nobody was placed on it."
        found.append(("Some floor has no route.", _sentence(words)))
    return found


def _where(results: Results, variants: list[Planned]) -> str:
    labels = list(dict.fromkeys(f"'{variant.label}'" for variant in variants))
    if len(labels) == len(results.variants):
        return ""
    more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return f"in {', '.join(labels[:_MOST_NAMED])}{more}, "


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]
