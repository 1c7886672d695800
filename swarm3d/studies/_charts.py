"""The charts that compare a sweep's variants."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from swarm3d.analysis._charts import (
    BLUE,
    COLOURS,
    HALF,
    INK,
    MUTED,
    WIDE,
    image_of,
    new_axes,
    shortened,
)
from swarm3d.studies._folder import Planned
from swarm3d.studies._intervals import Sample, mean
from swarm3d.studies._measures import MEASURES, SHARES
from swarm3d.studies._results import Results
from swarm3d.studies._wording import figure_cell, marked_label, title_of

RED = "#a3212b"
_GOLDEN = 0.6180339887
_LONGEST_LABEL = 44
_MOST_EXITS = 30
_POINTS = 60  # on a curve of convergence


def highlighted(results: Results) -> dict[str, str]:
    """Colours by key. Of too many to tell apart: the baseline, and those furthest from it."""

    def centre(variant: Planned) -> float:
        values = results.sample(variant, results.measure).values
        return float(values.mean()) if len(values) else 0.0

    first, *others = results.variants
    far = sorted(others, key=lambda v: -abs(centre(v) - centre(first)))[: len(COLOURS) - 1]
    keys = [first.key, *(v.key for v in others if any(v is one for one in far))]
    return dict(zip(keys, COLOURS, strict=False))


def runs_chart(results: Results, colours: dict[str, str]) -> str:
    key = results.measure
    axes = _rows(results, results.variants, "Every run", title_of(key), 0.42)
    for row, variant in enumerate(results.variants):
        sample, figures = results.sample(variant, key), results.figures(variant, key)
        heights = row + 0.2 - 0.36 * (np.arange(len(sample.values)) * _GOLDEN % 1)
        ended, cut = ~sample.censored, sample.censored & (sample.values > 0)
        dots: dict[str, Any] = {"linewidths": 0, "rasterized": len(heights) > 500}
        colour = colours.get(variant.key, MUTED)
        axes.scatter(sample.values[ended], heights[ended], 13, colour, alpha=0.55, **dots)
        axes.scatter(sample.values[cut], heights[cut], 20, RED, marker=">", **dots)
        if (figure := figures.mean).value is not None:
            if figure.low is not None and figure.high is not None:
                axes.plot([figure.low, figure.high], [row - 0.3] * 2, "-", color=INK)
            axes.plot(figure.value, row - 0.3, "o", color=INK, markersize=4.5, mec="white")
        if figures.p95.value is not None:
            axes.plot(figures.p95.value, row - 0.3, "D", color=INK, mfc="white", markersize=3.8)
    marks = {
        "A run": _mark("o", MUTED, alpha=0.55, mew=0),
        "Mean and its interval": _mark("o", INK, linestyle="-", mec="white"),
        "95th percentile": _mark("D", INK, mfc="white"),
    }
    if any(run["status"] != "failed" for _, _, run in results.troubled()):
        marks["Unfinished: longer than this"] = _mark(">", RED)
    _legend(axes, list(marks.values()), list(marks), 4)
    return image_of(axes)


def differences_chart(results: Results, colours: dict[str, str]) -> str:
    others, key = results.variants[1:], results.measure
    title = "Difference from the baseline, seed by seed"
    axes = _rows(results, others, title, title_of(key), 0.36)
    axes.axvline(0, color=INK, linewidth=0.9)
    for row, variant in enumerate(others):
        figure, colour = results.figures(variant, key).difference, colours.get(variant.key, MUTED)
        centre = next(
            (v for v in (figure.value, figure.at_least, figure.at_most) if v is not None), 0
        )
        if figure.low is not None or figure.high is not None:
            ends = [centre if end is None else end for end in (figure.low, figure.high)]
            axes.plot(ends, [row + 0.12] * 2, "-", color=colour, linewidth=2.2)
        shapes = {"o": figure.value, ">": figure.at_least, "<": figure.at_most}
        for shape in (shape for shape, value in shapes.items() if value is not None):
            axes.plot(centre, row + 0.12, shape, color=colour, markersize=6.5, mec="white")
        words = figure_cell(figure, key, signed=True)[0]
        look: dict[str, Any] = {"ha": "center", "bbox": {"color": "white", "pad": 0.6}}
        axes.annotate(words, (centre, row + 0.12), (0, 6), textcoords="offset points", **look)
    axes.use_sticky_edges = False
    axes.margins(x=0.1)
    return image_of(axes)


def distribution_chart(results: Results, colours: dict[str, str]) -> str:
    axes = new_axes(HALF, 2.3, "Share of the runs at or under each value, %")
    for variant in _coloured(results, colours):
        sample = results.sample(variant, results.measure)
        if len(ended := np.sort(sample.values[~sample.censored])):
            shares = 100 * np.arange(len(ended) + 1) / len(sample.values)
            axes.step(np.r_[ended[0], ended], shares, "-", where="post", color=colours[variant.key])
    axes.axhline(95, color=MUTED, linestyle=":", linewidth=0.9)
    axes.set(xlabel=title_of(results.measure), ylim=(0, 103))
    return _with_names(axes, results, colours)


def convergence_chart(results: Results, colours: dict[str, str]) -> str:
    unit = MEASURES[results.measure].unit
    axes = new_axes(HALF, 2.3, "The mean as seeds are added" + f", {unit}" * bool(unit))
    total = len(results.seeds)
    counts = np.unique(np.linspace(min(4, total - 1), total, _POINTS).astype(int).clip(2))
    for variant in _coloured(results, colours):
        sample, colour = results.sample(variant, results.measure), colours[variant.key]
        figures = [mean(Sample(sample.values[:n], sample.censored[:n])) for n in counts]
        centres, lows, highs, bounds, _ = np.array(figures, float).T
        axes.fill_between(counts, lows, highs, color=colour, alpha=0.16, linewidth=0)
        axes.plot(counts, centres, "-", color=colour, marker="o" if len(counts) < 3 else "")
        axes.plot(counts, bounds, ":", color=colour)
    axes.set_xlabel("Seeds")
    axes.margins(x=0)
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    return _with_names(axes, results, colours)


def curves_chart(results: Results, colours: dict[str, str], who: str) -> str:
    axes = new_axes(WIDE, 2.7, f"{who} who have not yet left, %")
    remaining = 100 - 100 * np.arange(SHARES + 1) / SHARES
    for variant in _coloured(results, colours):
        early, middle, late = results.band(variant)
        colour = colours[variant.key]
        axes.fill_betweenx(remaining, early, late, color=colour, alpha=0.2, linewidth=0)
        axes.plot(np.r_[0, middle], np.r_[100, remaining], "-", color=colour, linewidth=1.7)
    axes.set(xlabel="Time, s", xlim=(0, None), ylim=(0, 103))
    return _with_names(axes, results, colours)


def exits_chart(results: Results) -> str | None:
    """None if nobody left."""
    runs = [[run["exits"] for run in results.ran(variant)] for variant in results.variants]
    names = list(dict.fromkeys(name for each in runs for exits in each for name in exits))
    means = np.full((len(runs), len(names)), np.nan)
    for row, each in enumerate(runs):
        if each:
            means[row] = np.mean([[exits.get(name, np.nan) for name in names] for exits in each], 0)
    if not np.nansum(means):
        return None
    busiest = np.sort(np.argsort(-np.nansum(means, axis=0), kind="stable")[:_MOST_EXITS])
    title = "Mean number who left by each exit"
    title += f": the busiest {len(busiest)} of {len(names)}" * (len(busiest) < len(names))
    means, labels = means[:, busiest], [shortened(names[k], 18) for k in busiest]
    axes = _rows(results, results.variants, title, "", 0.27)
    shades = LinearSegmentedColormap.from_list("", ["#f2f5f9", BLUE])
    edges = np.arange(len(labels) + 1) - 0.5, np.arange(len(runs) + 1) - 0.5
    axes.pcolormesh(*edges, means, cmap=shades, vmin=0, edgecolors="white", linewidth=1.5)
    for (row, column), count in np.ndenumerate(means):
        if np.isfinite(count):
            ink = "white" if count > 0.7 * np.nanmax(means) else INK
            text = f"{count:,.{1 if count and np.nanmax(means) < 100 and len(labels) < 13 else 0}f}"
            size = min(8, 125 / len(labels))
            axes.text(column, row, text, ha="center", va="center", color=ink, fontsize=size)
    crowded = len(labels) * max(map(len, labels)) > 70
    slant: dict[str, Any] = {"rotation": 45, "ha": "right"} if crowded else {}
    axes.set_xticks(range(len(labels)), labels, color=INK, **slant)
    axes.set_ylim(len(runs) - 0.5, -0.5)
    axes.tick_params(length=0)
    axes.spines["bottom"].set_visible(False)
    axes.grid(False)
    return image_of(axes)


def _coloured(results: Results, colours: dict[str, str]) -> list[Planned]:
    return [variant for variant in results.variants if variant.key in colours]


def _rows(results: Results, rows: Sequence[Planned], title: str, below: str, height: float) -> Axes:
    axes = new_axes(WIDE, 0.85 + height * len(rows), title)
    axes.set_yticks(
        range(len(rows)), [marked_label(results, v, _LONGEST_LABEL, "\n") for v in rows], color=INK
    )
    axes.set(xlabel=below, ylim=(len(rows) - 0.55, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.grid(axis="x")
    axes.set_axisbelow(True)
    return axes


def _mark(marker: str, colour: str, **look: Any) -> Line2D:
    look.setdefault("linestyle", "")
    return Line2D([], [], marker=marker, color=colour, markersize=4.5, **look)


def _with_names(axes: Axes, results: Results, colours: dict[str, str]) -> str:
    axes.grid(axis="y")
    axes.set_axisbelow(True)
    variants = _coloured(results, colours)
    # matplotlib hides a label that begins with an underscore.
    labels = [
        f"\u200b{marked_label(results, variant, _LONGEST_LABEL, ' ')}" for variant in variants
    ]
    columns = max(
        int(16 * axes.figure.bbox.width / axes.figure.dpi) // (max(map(len, labels)) + 6), 1
    )
    _legend(axes, [Line2D([], [], color=colours[v.key]) for v in variants], labels, columns)
    return image_of(axes)


def _legend(axes: Axes, marks: list[Line2D], labels: list[str], columns: int) -> None:
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.set_figheight(figure.get_figheight() + 0.17 * np.ceil(len(labels) / columns))
    figure.legend(marks, labels, loc="outside lower center", ncols=columns, handlelength=1.6)
