"""Methods that follow modes, against likelihoods and regressions written out plainly."""

import numpy as np
import pandas as pd
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    delta,
    log_limits,
    poisson_fit,
)
from pytest import approx
from scipy import optimize, stats

from fishlab import DataError, lengths
from fishlab.lengths import components, composition, likelihood, mixtures, scoring, search, tables

pytestmark = NOTES_ALLOWED
EDGES = np.arange(40.0, 421, 20)  # in mm, so that no width is 1
MIDDLE = EDGES[1:] - 10


def classes(mean, sd, number, edges=EDGES):
    return np.diff(stats.norm.cdf(edges[:, None], mean, sd), axis=0) @ number


COUNT = classes([150, 270], [22, 30], [600, 400]).round()


def test_a_mixture_has_the_errors_and_the_bic_of_its_likelihood():
    def expected(p):
        return classes(p[:2], p[2:4], p[4:]) + 1e-9

    best, cov = poisson_fit(expected, COUNT, [150, 270, 22, 30, 600, 400])
    fit = lengths.fit_mixture(MIDDLE, COUNT, means=[140, 280])
    names = "mean sd number proportion"
    assert_delta(fit, names, lambda p: [*p, *p[4:] / p[4:].sum()], best, cov, rel=0.002)
    assert np.array(fit.ci()["sd"])[:, 0] == approx(log_limits(best[2], cov[2, 2] ** 0.5), 0.002)
    assert fit.n == COUNT.sum() and fit.predict([150]) == approx(expected(best)[5], rel=0.002)
    most, found = (stats.poisson.logpmf(COUNT, mu).sum() for mu in (COUNT, expected(best)))
    assert fit.bic[2] == approx(2 * (most - found) + 5 * np.log(COUNT.sum()), abs=0.05)
    boot = fit.bootstrap(25)
    assert boot.se["mean_1"] == approx(fit.se["mean_1"], rel=0.4)


def test_starting_values_are_the_moments_of_well_parted_groups():
    count = classes([120, 330], [15, 20], [300, 100]).round()
    sample, groups = components.checked(MIDDLE, count), [MIDDLE < 220, MIDDLE > 220]
    number = np.array([count[own].sum() for own in groups])
    mean = np.array([np.average(MIDDLE[own], weights=count[own]) for own in groups])
    variance = [np.cov(MIDDLE[own], fweights=count[own], ddof=0) for own in groups]
    sd = np.sqrt(np.array(variance) + 400 / 9)
    spreads = {"free": sd, "equal": [stats.gmean(sd, weights=number)]}
    spreads["proportional"] = [stats.gmean(sd / mean, weights=number)]
    for spread, values in spreads.items():
        start = mixtures._Mixture(sample, 2, spread).start(np.array([100.0, 300]))
        assert np.exp(start) == approx([*mean, *number, *values], rel=1e-4)


def test_a_component_may_peak_in_the_last_class():
    count = classes([150, 415], [22, 12], [600, 100], np.arange(40.0, 441, 20))[:-1].round()
    assert lengths.fit_mixture(MIDDLE, count, means=[150, 400]).mean[1] > 400


def test_single_fish_are_put_into_at_most_a_hundred_classes_of_whole_steps():
    sample = components.checked(np.arange(100, 600, 2), None)
    assert sample.width == 6 and sample.length[:2] == approx([102, 108])
    assert list(sample.counts) == [3] * 83 + [1]


def test_deviance_residuals_have_the_sign_of_the_miss():
    found = likelihood.deviance_residuals(np.array([8.0, 0]), np.array([4.0, 2]))
    assert found == approx([np.sqrt(2 * (8 * np.log(2) - 4)), -2])


def test_bhattacharyas_errors_pass_to_the_next_component():
    count = classes([150, 230], [25, 25], [6000, 2500])
    ranges = [(90, 170), (210, 290)]

    def means(counts):
        return lengths.bhattacharya(MIDDLE, counts, ranges).mean

    fit = lengths.bhattacharya(MIDDLE, count, ranges)
    assert fit.mean == approx([150, 230], abs=1.5) and fit.sd == approx([25, 25], abs=1.2)
    assert fit.number == approx([6000, 2500], rel=0.06)
    assert fit.se["mean"] == approx(delta(means, count, count), rel=0.03)
    alone = delta(means, count, count * (MIDDLE > 200))[1]
    assert fit.se["mean"][1] > 1.1 * alone  # so the part passed on is well beyond that 3%
    assert fit.n == approx(count.sum())
    assert fit.unassigned == approx(0, abs=0.01 * count.sum())


def test_modal_progression_is_a_least_squares_curve_with_a_birthday_for_each_cohort():
    time, cohort = np.tile([0.1, 0.3, 0.5, 0.7, 0.9], 2), np.repeat([0, 1], 5)

    def curve(_, linf, k, *born):
        return linf * (1 - np.exp(-k * (time - np.array(born)[cohort])))

    modes = curve(0, 400, 0.7, -0.5, -1.5) + np.random.RandomState(1).normal(0, 1, 10)
    best, cov = optimize.curve_fit(curve, time, modes, [400, 0.7, -0.5, -1.5])
    fit = lengths.modal_progression(2020 + time, modes, cohort)
    assert_delta(fit, "linf k", lambda p: p[:2], best, cov, rel=1e-4)
    assert list(fit.born - 2020) == approx(best[2:], rel=1e-4)
    assert list(fit.table.fitted) == approx(curve(0, *best), rel=1e-6)
    assert dict(fit.bootstrap(50).se) == approx(dict(fit.se), rel=0.25)


def test_the_chosen_line_counts_its_modes_and_steps_forward():
    modes = 300 * (1 - np.exp(-0.6 * 0.25 * np.arange(1, 8))) + [0, 0.1, 0, -0.1, 0, 0, 9]
    ratio = np.exp(-0.15)
    fit = lengths.select_line(modes, [(250, 0.8), (300, ratio)], step=0.25, tolerance=1)
    assert (fit.linf, fit.k, fit.intercept) == approx((300, 0.6, 300 * (1 - ratio)))
    assert fit.on_line == fit.table.modes[0] == 5
    assert fit.table.rss[0] == approx(2 * 0.01 * (1 + ratio**2))
    assert fit.predict(100, 4) == approx(300 - 200 * np.exp(-0.6))


def test_every_three_equally_spaced_modes_offer_their_line():
    modes = np.array([100, 150, 185, 212, 230])
    found = lengths.select_line(modes).table.sort_values("linf")
    triples = [(*modes[i : i + 3], 1) for i in range(3)] + [(*modes[::2], 2)]
    lines = sorted(
        ((b * b - a * c) / (2 * b - a - c), ((c - b) / (b - a)) ** (1 / gap))
        for a, b, c, gap in triples
    )
    assert found[["linf", "ratio"]].to_numpy() == approx(np.array(lines))


def test_the_search_climbs_to_a_summit_across_the_turn_of_the_year():
    top = np.array([0.97, 0.02, 0.99, 0.5, 0.01])

    def score(position):
        away = np.abs(position - top)
        return -np.sum(np.where(search.CIRCULAR, np.minimum(away, 1 - away), away) ** 2, axis=-1)

    rng = np.random.RandomState(1)
    found, value = search.summits(score, rng.uniform(size=(3, 40, 5)), 40, rng)
    assert found == approx(np.tile(top, (3, 1)), abs=0.002) and value == approx(score(found))


def test_each_band_of_k_keeps_its_own_summit():
    space = search.Space((20, 80), (0.1, 1.6), False)

    def score(params):
        return -(np.log(params[..., 0] / 50) ** 2) - np.log(params[..., 1] / 0.3) ** 2

    found = space.params(search.scan(score, space, np.random.RandomState(1), bands=4)[0])
    assert found[:, :2] == approx(np.array([[50, k] for k in (0.3, 0.4, 0.2, 0.8)]), rel=0.01)


def test_a_cohort_is_followed_to_95_per_cent_of_linf():
    assert 1 - np.exp(-0.4 * scoring.oldest_age(0.4, None)) == approx(0.95)


def test_the_indicators_of_an_even_sample():
    """A hundred fish in each class from 200 to 500 mm, with L∞ 600 mm."""
    fit = lengths.indicators(np.arange(210, 500, 20), [100] * 15, 600, 260, m_over_k=2, b=3)
    lopt, lfm = 600 * 3 / 5, (600 + 4 * 200) / 5
    assert list(fit.estimates.values()) == approx(
        [200 / 260, 275 / 260, 492.5 / 600, 485 / 600, 350 / lopt, 490 / lopt, 350 / lfm]
        + [240 / 300, 0.2 * lopt / 300, (500 - 1.1 * lopt) / 300]
    )


@pytest.mark.parametrize(
    ("count", "fish"),
    [([5, 15, 0, 10], 6), ([7, 10, 4, 9], 30), ([0.4, 0.35, 0.25], 100), ([70, 301, 2], 186.5)],
)
def test_the_fish_behind_some_counts(count, fish):
    assert composition.fish_measured(np.array(count, dtype=float)) == approx(fish)


def test_classes_a_hair_out_of_step_pass_in_any_unit_and_uneven_ones_do_not():
    def table(lengths_):
        return pd.DataFrame({"length": lengths_, 2020.1: [3, 9, 8, 2]})

    for unit in (0.01, 10):
        tidy = lengths.from_wide(table(unit * np.array([10, 12.01, 14, 16])))
        assert list(tidy.length) == approx(unit * np.array([10, 12, 14, 16]))
        with pytest.raises(DataError):
            lengths.from_wide(table(unit * np.array([10, 12.2, 14, 16])))


@pytest.mark.parametrize(
    ("period", "times"), [("month", [0.04, 0.2, 0.3]), ("quarter", [0.12, 0.3])]
)
def test_samples_are_pooled_at_the_mean_date_of_their_fish(period, times):
    counts = {0.01: [1, 1], 0.05: [2, 4], 0.2: [4, 4], 0.3: [1, 2]}
    table = pd.DataFrame({"length": [10, 12]} | {2020 + t: n for t, n in counts.items()})
    assert list(lengths.rebin(table, period=period).columns[1:]) == approx(2020 + np.array(times))


def test_each_table_of_a_board_scores_its_own_curves():
    table = tables.checked(pd.DataFrame({"length": [10.0, 20, 30], 2020.5: [1, 1, 1]}))
    points = np.array([[[2.0, -1, 0]], [[-3, 4, 0]]])
    curves = scoring.parameters([[16, 32]] * 2, 2, 0, 0, 0)  # 10.1 and 20.2 at half a year
    found = scoring.Board(table, points, max_age=0.9).scores(curves)
    assert found == approx(np.array([[1, -0.5], [-0.75, 1]]))
