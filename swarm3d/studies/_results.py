"""A sweep's runs as samples, and each variant's figures."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.studies._crew import Result
from swarm3d.studies._folder import Plan, Planned
from swarm3d.studies._intervals import (
    Figure,
    Sample,
    deviation,
    difference,
    mean,
    percentile,
    ranked,
)
from swarm3d.studies._measures import MEASURES, SHARES, is_time
from swarm3d.studies._precision import FEWEST_SEEDS, shortfall


class Figures(NamedTuple):
    """Of one measure in one variant."""

    runs: int
    unfinished: int
    failed: int
    mean: Figure
    sd: Figure
    p95: Figure
    least: Figure
    greatest: Figure
    difference: Figure  # from the first variant


class Results:
    def __init__(self, plan: Plan, runs: Mapping[tuple[str, int], Result]) -> None:
        self.plan, self.variants, self.runs = plan, plan.variants, runs
        leading = {variant.measures[0] for variant in self.variants}
        self.measure = next(key for key in MEASURES if key in leading)
        others = (key for key in MEASURES if any(key in v.measures for v in self.variants))
        self.measures = list(dict.fromkeys([self.measure, *others]))
        # Short runs end first, so in a stopped sweep those beyond the first gap are no fair sample.
        self.seeds = list(
            takewhile(lambda seed: all((v.key, seed) in runs for v in self.variants), plan.seeds)
        )
        self.planned = plan.seed_count * len(self.variants)
        self.pending = self.planned - len(runs)

    def of(self, variant: Planned) -> list[Result]:
        """The runs that count."""
        return [self.runs[variant.key, seed] for seed in self.seeds]

    def ran(self, variant: Planned) -> list[Result]:
        return [run for run in self.of(variant) if run["status"] != "failed"]

    def sample(self, variant: Planned, key: str) -> Sample:
        """An unfinished run took longer than its time limit. Of a failed one nothing is known."""
        runs = self.of(variant) if key in variant.measures else []
        values = np.array([run.get("figures", {}).get(key) for run in runs], float)
        bounds = [run.get("simulated_s", 0.0) if is_time(key) else 0.0 for run in runs]
        return Sample(np.where(np.isnan(values), bounds, values), np.isnan(values))

    def figures(self, variant: Planned, key: str) -> Figures:
        sample, baseline = self.sample(variant, key), self.sample(self.variants[0], key)
        runs = len(sample.values)
        failed = runs - len(self.ran(variant)) if runs else 0
        compared = variant is not self.variants[0] and runs == len(baseline.values)
        return Figures(
            runs=runs,
            unfinished=int(sample.censored.sum()) - failed,
            failed=failed,
            mean=mean(sample),
            sd=deviation(sample),
            p95=percentile(sample),
            least=ranked(sample, 1),
            greatest=ranked(sample, runs),
            difference=difference(sample, baseline) if compared else Figure(),
        )

    def band(self, variant: Planned) -> Floats:
        """(3, SHARES + 1): the runs' 5th, 50th and 95th percentile of when each share had left.

        A run that never got there counts as the last, and NaN is where too few did.
        """
        curves = [run.get("curve", [None] * (SHARES + 1)) for run in self.of(variant)]
        ranks = np.ceil(np.array([0.05, 0.5, 0.95]) * len(curves) - 1e-9).astype(int)
        band: Floats = np.sort(np.array(curves, float), axis=0)[ranks - 1]
        return band

    def troubled(self) -> list[tuple[Planned, int, Result]]:
        """Every run that failed or did not finish, whether it counts yet or not."""
        return [
            (variant, seed, run)
            for variant in self.variants
            for seed in self.plan.seeds
            if (run := self.runs.get((variant.key, seed))) and self.trouble(run)
        ]

    def trouble(self, run: Result) -> str:
        if run["status"] == "failed":
            return str(run["cause"])
        if run["figures"].get(self.measure, 0) is not None:
            return ""
        words = f"{run['remaining']:,} of {run['agents']:,} remain at {run['simulated_s']:g} s"
        words += f", {run['trapped']:,} of them trapped" if run["trapped"] else ""
        for place in run["remaining_at"][:1]:
            words += f"; {place['count']:,} of '{place['group']}' near {place['near']}"
        return f"{words}."

    @property
    def failed(self) -> int:
        return sum(run["status"] == "failed" for run in self.runs.values())

    @property
    def precise(self) -> bool | None:
        """Whether the precision was reached; None if none was asked for."""
        if (precision := self.plan.precision) is None:
            return None
        measured = [variant for variant in self.variants if self.measure in variant.measures]
        ratios = [shortfall(self.sample(variant, self.measure), precision) for variant in measured]
        reached = all(ratio is not None and ratio <= 1 for ratio in ratios)
        return reached and not self.pending and len(self.seeds) >= FEWEST_SEEDS
