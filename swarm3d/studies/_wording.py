"""A sweep's figures as text, the same in the terminal, the report and the window."""

from swarm3d.studies._folder import Planned
from swarm3d.studies._intervals import Figure
from swarm3d.studies._measures import MEASURES
from swarm3d.studies._results import Figures, Results
from swarm3d.studies._warnings import Warnings, precision_text

Cell = tuple[str, str]  # a figure, and what qualifies it
NO_FIGURE = "no figure"
_MOST_LISTED = 10


def title_of(key: str) -> str:
    measure = MEASURES[key]
    return f"{measure.title}, {measure.unit}" if measure.unit else measure.title


def seeds_text(results: Results) -> str:
    seeds = results.seeds
    if len(seeds) < 2:
        return f"seed {seeds[0]}" if seeds else "no seed yet"
    return f"seeds {seeds[0]} to {seeds[-1]}"


def figure_cell(figure: Figure, key: str, *, signed: bool = False) -> Cell:
    decimals = _decimals(figure, MEASURES[key].decimals)

    def number(value: float) -> str:
        return f"{round(value, decimals) + 0.0:{'+' * signed},.{decimals}f}"

    if figure.value is not None:
        text = number(figure.value)
    elif figure.at_least is not None:
        text = f"at least {number(figure.at_least)}"
    elif figure.at_most is not None:
        text = f"at most {number(figure.at_most)}"
    else:
        return NO_FIGURE, ""
    if figure.low is not None and figure.high is not None:
        return text, f"{number(figure.low)} to {number(figure.high)}"
    if figure.low is not None:
        return text, f"{number(figure.low)} or more"
    return text, "" if figure.high is None else f"{number(figure.high)} or less"


def _decimals(figure: Figure, usual: int) -> int:
    """More, where rounding would close the interval or put zero in it."""
    parts = [part for part in figure if part]
    if figure.low is not None and figure.high is not None and figure.high > figure.low:
        parts.append((figure.high - figure.low) / 2)
    enough = (n for n in (usual, usual + 1) if all(round(part, n) for part in parts))
    return next(enough, usual + 2)


def runs_cell(figures: Figures) -> Cell:
    counts = (figures.unfinished, "unfinished"), (figures.failed, "failed")
    return f"{figures.runs:,}", ", ".join(f"{count:,} {word}" for count, word in counts if count)


def marked_label(results: Results, variant: Planned, longest: int, between: str) -> str:
    """Wherever a variant is drawn, it says how many of its runs are missing."""
    missing, text = runs_cell(results.figures(variant, results.measure))[1], variant.label
    # Labels differ at both ends.
    text = text if len(text) <= longest else f"{text[: longest // 2 - 1]}…{text[-longest // 2 :]}"
    return f"{text}{between}({missing})" if missing else text


def comparison(results: Results, key: str) -> tuple[list[str], list[list[Cell]]]:
    """Headings, and a row for each variant."""
    heads = ["Variant", "Runs", "Mean", "Standard deviation", "95th percentile", "Difference"]
    rows = []
    for k, variant in enumerate(results.variants):
        figures = results.figures(variant, key)
        row = [(variant.label, ""), runs_cell(figures)]
        row += [figure_cell(part, key) for part in (figures.mean, figures.sd, figures.p95)]
        row.append(figure_cell(figures.difference, key, signed=True) if k else ("baseline", ""))
        if key not in variant.measures:  # its runs are not missing
            row[1:] = [(f"{len(results.seeds):,}", ""), ("does not apply", ""), *[("", "")] * 3]
        rows.append(row)
    width = len(heads) - (len(rows) == 1)
    return heads[:width], [row[:width] for row in rows]


def describe(results: Results, warnings: Warnings, width: int) -> str:
    """A table if it fits in so many columns, and otherwise a block for each variant."""
    heads, cells = comparison(results, results.measure)
    rows = [[f"{text} ({more})" if more else text for text, more in row] for row in cells]
    widths = [max(map(len, column)) for column in zip(heads, *rows, strict=True)]
    lines = [
        f"{results.plan.name}, {seeds_text(results)}",
        f"{title_of(results.measure)}, with 95% confidence intervals:",
        "",
    ]
    if sum(widths) + 2 * len(widths) <= width:
        lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (heads, *rows)]
    else:
        for label, *row in rows:
            lines += [label, *(f"  {h:<20}{text}" for h, text in zip(heads[1:], row, strict=True))]
    lines.append("")
    if results.precise:
        lines.append(f"Every mean is known to {precision_text(results)}.")
    troubled = sorted(results.troubled(), key=lambda entry: entry[2]["status"] != "failed")
    for variant, seed, run in troubled[:_MOST_LISTED]:
        kind = "Failed" if run["status"] == "failed" else "Unfinished"
        lines.append(f"{kind}: {variant.label}, seed {seed}: {results.trouble(run)}")
    if len(troubled) > _MOST_LISTED:
        lines.append(f"And {len(troubled) - _MOST_LISTED:,} more, which runs.csv lists.")
    lines += [f"Warning: {lead} {words}" for lead, words in warnings]
    notes = list(notes_of(results))
    lines += [f"Note: {note}" for note in notes[:3]]
    if len(notes) > 3:
        lines.append(f"The report has {len(notes) - 3:,} more of the runs' notes.")
    return "\n".join(lines)


def notes_of(results: Results) -> dict[str, int]:
    """What the runs themselves said, and how many said it. The commonest come first."""
    counts: dict[str, int] = {}
    for run in (run for variant in results.variants for run in results.ran(variant)):
        for note in run["notes"]:
            counts[note] = counts.get(note, 0) + 1
    return dict(sorted(counts.items(), key=lambda item: -item[1]))
