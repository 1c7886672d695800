import numpy as np
import pytest
from scipy import stats

from swarm3d.studies._folder import Precision
from swarm3d.studies._intervals import Figure, Sample, deviation, difference, mean, percentile
from swarm3d.studies._precision import next_count


def sample(values, limit=np.inf):
    values = np.array(values, float)
    return Sample(np.minimum(values, limit), values > limit)


def covers(figure, truth):
    low = -np.inf if figure.low is None else figure.low
    return low <= truth <= (np.inf if figure.high is None else figure.high)


def test_the_mean_and_a_paired_difference_are_scipys():
    a, b = np.random.default_rng(1).normal([[60], [64]], 3, (2, 17))
    assert mean(sample(a))[:3] == pytest.approx(
        (a.mean(), *stats.ttest_1samp(a, 0).confidence_interval())
    )
    assert difference(sample(b), sample(a))[1:3] == pytest.approx(
        tuple(stats.ttest_rel(b, a).confidence_interval())
    )


def test_the_spread_of_a_light_tailed_sample_has_the_textbook_interval():
    # Chi-square with 9 degrees of freedom: 2.700 and 19.023. The variance of 1 to 10 is 82.5 / 9.
    expected = np.sqrt(82.5 / np.array([9, 19.023, 2.700]))
    assert deviation(sample(range(1, 11)))[:3] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("n", [2, 5, 20, 71, 72, 100, 500])
def test_the_percentile_is_scipys(n):
    values = np.random.default_rng(n).gumbel(60, 4, n)
    low, high = stats.quantile_test(values, p=0.95).confidence_interval()
    figure = percentile(sample(values))
    assert figure.value == np.quantile(values, 0.95, method="inverted_cdf")
    assert np.array_equal(np.array(figure[1:3], float), [low, high], equal_nan=True)
    assert (figure.high is None) == (n < 72)


@pytest.mark.parametrize(
    ("law", "least"),
    [(stats.norm(60, 4), 0.935), (stats.gumbel_r(60, 4), 0.9)],
    ids=["normal", "skewed"],
)
def test_the_intervals_cover_the_truth(law, least):
    draws = law.rvs((2000, 80), random_state=np.random.default_rng(0))
    for estimate, truth, n, bounds in (
        (mean, law.mean(), 30, (0.93, 0.965)),
        (deviation, law.std(), 30, (least, 0.975)),
        (percentile, law.ppf(0.95), 80, (0.95, 0.995)),
    ):
        share = np.mean([covers(estimate(sample(row[:n])), truth) for row in draws])
        assert bounds[0] <= share <= bounds[1], estimate.__name__


def test_unfinished_runs_give_only_bounds_and_these_hold():
    law, truths = stats.gumbel_r(60, 4), []
    for row in law.rvs((500, 80), random_state=np.random.default_rng(2)):
        cut = sample(row, 66)
        centre, top = mean(cut), percentile(cut)
        assert (centre.value, centre.high, top.value, top.high) == (None,) * 4
        assert centre.at_least < row.mean() and top.at_least == 66
        assert deviation(cut) == Figure()
        truths.append(covers(centre, law.mean()) and covers(top, law.ppf(0.95)))
    assert np.mean(truths) > 0.95


def test_a_few_unfinished_runs_above_the_percentile_leave_it_known():
    figure = percentile(sample(range(1, 101), 98.5))
    assert (figure.value, figure.at_least, figure.high) == (95, None, None)


def test_a_difference_is_bounded_on_the_side_that_is_known():
    whole, cut = sample([10, 12, 14]), sample([20, 22, 99], 30)
    assert (difference(cut, whole).at_least, difference(cut, whole).high) == (12, None)
    assert (difference(whole, cut).at_most, difference(whole, cut).low) == (-12, None)
    assert difference(cut, cut) == Figure()


def test_adding_seeds_stops_near_the_number_that_theory_needs():
    wanted, counts, covered = Precision(amount=1, relative=False, most_seeds=400), [], []
    for row in np.random.default_rng(3).normal(60, 4, (600, 400)):
        count = 10
        while (more := next_count([sample(row[:count])], count, wanted)) > count:
            count = more
        figure = mean(sample(row[:count]))
        assert figure.high - figure.value <= 1
        counts.append(count)
        covered.append(covers(figure, 60))
    assert np.median(counts) == pytest.approx((1.96 * 4) ** 2, rel=0.2)
    assert np.mean(covered) > 0.925
    assert next_count([sample([1, 50, 99] * 4, 60)], 12, wanted) == 12
