"""How often a sweep's 95% intervals hold the truth, for samples from known distributions."""

import numpy as np
from scipy import stats

from swarm3d._arrays import Floats
from swarm3d.studies._folder import Precision
from swarm3d.studies._intervals import Figure, Sample, deviation, mean, percentile
from swarm3d.studies._precision import FEWEST_SEEDS, next_count

SAMPLES, MOST_RUNS = 10_000, 400
LAWS = {"normal": stats.norm(60, 4), "skewed": stats.gumbel_r(60, 4 * np.sqrt(6) / np.pi)}


def first(count: int, runs: Floats) -> Sample:
    return Sample(runs[:count], np.zeros(count, bool))


def to_a_second(runs: Floats) -> Figure:
    wanted, count = Precision(amount=1, relative=False, most_seeds=MOST_RUNS), FEWEST_SEEDS
    while (more := next_count([first(count, runs)], count, wanted)) > count:
        count = more
    return mean(first(count, runs))


def main() -> None:
    for name, law in LAWS.items():
        draws = law.rvs((SAMPLES, MOST_RUNS), random_state=np.random.default_rng(0))
        for what, truth, figures in (
            ("mean", law.mean(), [mean(first(30, runs)) for runs in draws]),
            ("deviation", law.std(), [deviation(first(30, runs)) for runs in draws]),
            ("percentile", law.ppf(0.95), [percentile(first(80, runs)) for runs in draws]),
            ("precision", law.mean(), [to_a_second(runs) for runs in draws]),
        ):
            low, high = np.array([(figure.low, figure.high) for figure in figures]).T
            print(name, what, f"{np.mean((low <= truth) & (truth <= high)):.1%}")


if __name__ == "__main__":
    main()
