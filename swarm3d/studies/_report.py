"""A sweep as one HTML file that compares its variants."""

from pathlib import Path

import numpy as np

from swarm3d._progress import Progress
from swarm3d.analysis._charts import drawing
from swarm3d.analysis._page import check_name, write_page
from swarm3d.analysis._report_inputs import KINDS, events, given, places, world_text
from swarm3d.analysis._tables import Table, text_table
from swarm3d.studies import _charts
from swarm3d.studies._folder import Planned, count_results
from swarm3d.studies._intervals import RUNS_TO_BOUND, Figure
from swarm3d.studies._measures import MEASURES, is_time
from swarm3d.studies._results import Results
from swarm3d.studies._sweep import Sweep
from swarm3d.studies._warnings import alarms, basis, cautions, counted, precision_text
from swarm3d.studies._wording import comparison, figure_cell, notes_of, seeds_text, title_of

_MOST_TROUBLES = 200
_MOST_NOTES = 12

Tile = tuple[str, str, str]


def write_comparison(sweep: Sweep, out: Path, progress: Progress) -> list[str]:
    """Returns the report's warnings."""
    check_name(out)
    results = sweep._results
    progress("Drawing the charts", None)
    colours = _charts.highlighted(results)
    with drawing():
        charts = _drawn(results, colours) if results.seeds else {}
    loud = alarms(results)
    quiet = cautions(results, count_results(sweep.path) - len(results.runs))
    troubles = [
        (v.label, str(seed), "Failed" if run["status"] == "failed" else "Unfinished", words)
        for v, seed, run in results.troubled()
        if (words := results.trouble(run))
    ]
    write_page(
        out,
        "swarm3d.studies",
        "comparison.html.j2",
        plan=results.plan,
        people=results.measure == "evacuation_s",
        bases=list(dict.fromkeys(filter(None, map(basis, results.variants)))),
        seeds=seeds_text(results),
        headline=_tiles(results),
        alarms=loud,
        cautions=quiet,
        precision=precision_text(results) if results.precise else "",
        comparisons=[(title_of(key), *comparison(results, key)) for key in results.measures],
        colours=[colours.get(variant.key) for variant in results.variants],
        charts=charts,
        troubles=text_table(("Variant", "Seed", "", "What happened"), troubles[:_MOST_TROUBLES]),
        trouble_count=len(troubles),
        inputs=_inputs(sweep, results),
        notes=list(notes_of(results).items())[:_MOST_NOTES],
        runs_to_bound=RUNS_TO_BOUND,
    )
    return [" ".join(warning) for warning in loud + quiet]


def _drawn(results: Results, colours: dict[str, str]) -> dict[str, str | None]:
    charts = {"runs": _charts.runs_chart(results, colours), "exits": _charts.exits_chart(results)}
    if len(results.variants) > 1:
        charts["differences"] = _charts.differences_chart(results, colours)
    if len(results.seeds) > 1:
        charts["distribution"] = _charts.distribution_chart(results, colours)
        charts["convergence"] = _charts.convergence_chart(results, colours)
    if is_time(results.measure):
        who = "People" if results.measure == "evacuation_s" else "Robots"
        charts["curves"] = _charts.curves_chart(results, colours, who)
    return charts


def _tiles(results: Results) -> list[Tile]:
    key, (first, *others) = results.measure, results.variants

    def tile(title: str, figure: Figure, signed: bool = False) -> Tile:
        text, interval = figure_cell(figure, key, signed=signed)
        whole = interval.replace(" ", "\N{NO-BREAK SPACE}")
        known = any(part is not None for part in figure)
        unit = f"\N{NO-BREAK SPACE}{MEASURES[key].unit}".rstrip() if known else ""
        return title, text + unit, interval and f"95% interval: {whole}"

    def reach(variant: Planned) -> float:
        change = results.figures(variant, key).difference
        return abs(change.value or change.at_least or change.at_most or 0)

    figures, troubled = results.figures(first, key), len(results.troubled())
    made = counted(len(results.seeds), "seed")
    made = f"{len(results.variants)} variants, {made} each" if others else made
    runs = (
        "Runs",
        f"{len(results.runs):,}",
        made + f"; {troubled:,} did not finish" * bool(troubled),
    )
    if not others:
        return [
            tile(f"{MEASURES[key].title}: mean", figures.mean),
            tile("Standard deviation", figures.sd),
            tile("95th percentile", figures.p95),
            runs,
        ]
    far = max(others, key=reach)
    return [
        tile(f"Mean, {first.label}", figures.mean),
        tile(f"Mean, {far.label}", results.figures(far, key).mean),
        tile(
            "Largest difference" if others[1:] else "Difference",
            results.figures(far, key).difference,
            True,
        ),
        runs,
    ]


def _inputs(sweep: Sweep, results: Results) -> dict[str, Table]:
    first = results.variants[0]
    scenario = sweep.scenario(first.label, results.plan.first_seed)
    variants = []
    for variant in results.variants:
        sample, ran = results.sample(variant, results.measure), results.ran(variant)
        greatest = str(results.seeds[int(np.argmax(sample.values))]) if sample.values.any() else ""
        counts = sorted({run["agents"] for run in ran})
        agents = " to ".join(f"{count:,}" for count in dict.fromkeys(counts[:1] + counts[-1:]))
        variants.append((variant.label, basis(variant), agents, greatest, f"runs/{variant.key}"))
    extreme = "Seed of the longest run" if is_time(results.measure) else "Seed of the highest value"
    heads = "Variant", "Walking", "Agents", extreme, "Folder"
    general = [
        ("World", world_text(scenario)),
        ("Time", f"step {scenario.dt:g} s, limit {scenario.duration:g} s"),
    ]
    if any(group.kind != "pedestrian" for group in scenario.groups):
        general.append(("Physics", scenario.physics.backend))
    groups = [(g.name, KINDS[g.kind], given(g, "name", "kind")) for g in scenario.groups]
    of = f" of '{first.label}'" * (len(variants) > 1)
    tables = {
        "Variants": text_table(heads, variants),
        f"Scenario{of}": text_table(("", ""), general),
        f"Groups{of}": text_table(("Group", "Kind", "As given"), groups),
        f"Events{of}": events(scenario, scenario.duration),
        f"Places{of}": places(scenario, {way.name: np.array(way.box) for way in scenario.exits}),
    }
    return {caption: table for caption, table in tables.items() if table.rows}
