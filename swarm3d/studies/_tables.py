"""A sweep's tables: a row for each run, and the statistics."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from swarm3d._writing import spreadsheet_text
from swarm3d.studies._folder import (
    FORMAT,
    STATISTICS_FILE,
    TABLE_FILE,
    TIMINGS_FILE,
    count_results,
    write_text,
)
from swarm3d.studies._intervals import CONFIDENCE, Figure
from swarm3d.studies._results import Results
from swarm3d.studies._values import shown
from swarm3d.studies._warnings import alarms, cautions

Row = dict[str, Any]
_COUNTS = ("agents", "left", "remaining", "trapped", "simulated_s")


def run_rows(results: Results) -> list[Row]:
    """Variant by variant, and seed by seed. Nothing in them depends on where or when they ran."""
    runs = {
        (v.key, s): results.runs.get((v.key, s), {})
        for v in results.variants
        for s in results.plan.seeds
    }
    exits = dict.fromkeys(name for run in runs.values() for name in run.get("exits", ()))
    rows = []
    for variant in results.variants:
        settings = {
            # A varied key must not take the place of a result's column.
            f"set:{key}": value if isinstance(value, int | float) else shown(value)
            for key, value in variant.settings.items()
        }
        for seed in results.plan.seeds:
            run = runs[variant.key, seed]
            rows.append(
                {"variant": variant.label, **settings, "seed": seed}
                | {"status": run.get("status", "pending")}
                | {key: run.get("figures", {}).get(key) for key in results.measures}
                | {key: run.get(key) for key in _COUNTS}
                | {f"exit:{name}": run.get("exits", {}).get(name) for name in exits}
                | {"problem": results.trouble(run) if run else "", "folder": f"runs/{variant.key}"}
            )
    return rows


def statistics(results: Results, folder: Path) -> dict[str, Any]:
    precision = results.plan.precision
    return {
        "format": FORMAT,
        "name": results.plan.name,
        "measure": results.measure,
        "confidence": CONFIDENCE,
        "first_seed": results.plan.first_seed,
        "seeds": len(results.seeds),
        "pending": results.pending,
        "failed": results.failed,
        "precision": precision and {**precision.model_dump(), "reached": results.precise},
        "variants": [
            {"label": variant.label, "settings": variant.settings}
            | {
                key: {
                    name: part._asdict() if isinstance(part, Figure) else part
                    for name, part in results.figures(variant, key)._asdict().items()
                }
                for key in variant.measures
            }
            for variant in results.variants
        ],
        "warnings": [" ".join(words) for words in warnings_of(results, folder)],
    }


def warnings_of(results: Results, folder: Path) -> list[tuple[str, str]]:
    return alarms(results) + cautions(results, count_results(folder) - len(results.runs))


def write_tables(folder: Path, results: Results) -> None:
    timings = [
        {"variant": variant.label, "seed": seed, "wall_s": None, "worker": "", "machine": ""}
        | results.runs.get((variant.key, seed), {}).get("timing", {})
        for variant in results.variants
        for seed in results.plan.seeds
    ]
    figures = json.dumps(statistics(results, folder), indent=2, ensure_ascii=False)
    write_text(folder / STATISTICS_FILE, figures + "\n")
    write_text(folder / TABLE_FILE, _as_csv(run_rows(results)))
    write_text(folder / TIMINGS_FILE, _as_csv(timings))


def _as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for cells in (list(rows[0]), *(list(row.values()) for row in rows)):
        writer.writerow(spreadsheet_text(c) if isinstance(c, str) else c for c in cells)
    # Without the mark, Excel misreads accents; with it, simple readers misread the first heading.
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"
