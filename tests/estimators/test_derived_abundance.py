"""Abundance estimates and their errors, against regressions, likelihoods and the delta method."""

import numpy as np
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    log_limits,
    poisson_information,
    regress,
)
from pytest import approx
from scipy import stats

from fishlab import abundance

pytestmark = NOTES_ALLOWED
CATCH, EFFORT = np.array([[310.0, 190, 215, 98, 104], [10, 8, 12, 7, 11]])


@pytest.mark.parametrize("midpoint", [False, True])
def test_depletion_lines(midpoint):
    def so_far(values):
        return np.append(0, np.cumsum(values)[:-1]) + midpoint * values / 2

    fit = abundance.leslie(CATCH, EFFORT, midpoint)
    line = regress(CATCH / EFFORT, so_far(CATCH))
    assert_delta(fit, "n0 q", lambda p: (-p[0] / p[1], -p[1]), *line)
    assert fit.remaining == approx(fit.n0 - 917)
    fit = abundance.leslie(CATCH, EFFORT, midpoint, weighted=True)
    line = regress(CATCH / EFFORT, so_far(CATCH), weights=EFFORT / (fit.n0 - so_far(CATCH)))
    assert_delta(fit, "n0 q", lambda p: (-p[0] / p[1], -p[1]), *line)
    line = regress(np.log(CATCH / EFFORT), so_far(EFFORT))
    fit = abundance.delury(CATCH, EFFORT, midpoint)
    assert_delta(fit, "n0 q", lambda p: (-np.exp(p[0]) / p[1], -p[1]), *line)


@pytest.mark.parametrize("method", ["zippin", "carle_strub"])
def test_removals_have_the_errors_of_their_likelihood(method):
    catch = np.array([120, 61, 44, 17])
    fit = abundance.removal(catch, method)

    def means(p):
        return p[0] * stats.geom.pmf([1, 2, 3, 4], p[1])

    # A fixed population has a variance less by N than one that is itself a Poisson count.
    cov = np.linalg.inv(poisson_information(means, [fit.n0, fit.p])) - np.diag([fit.n0, 0])
    assert [fit.se["n0"], fit.se["p"]] == approx(np.sqrt(np.diag(cov)))
    expected = means([fit.n0, fit.p])
    assert fit.p_value == approx(stats.chi2.sf(np.sum((catch - expected) ** 2 / expected), 2))
    assert fit.remaining == fit.n0 - 242


def test_change_in_ratio_has_binomial_errors_and_fiellers_limits():
    fit = abundance.change_in_ratio(0.55, 0.3, 700, 150, sampled_before=400, sampled_after=250)
    before, after = 0.55 * 0.45 / 400, 0.3 * 0.7 / 250
    assert_delta(
        fit, "n0", lambda p: (700 - 850 * p[1]) / (p[0] - p[1]), [0.55, 0.3], [before, after]
    )
    n = np.array(fit.ci()["n0"])
    miss = (0.55 * n - 700 - 0.3 * (n - 850)) / np.sqrt(n**2 * before + (n - 850) ** 2 * after)
    assert miss == approx(stats.norm.ppf([0.025, 0.975]))
    assert (fit.x0, fit.remaining) == approx((979, 930))


def test_egg_production_combines_three_errors():
    fit = abundance.egg_production(4e9, 2e4, 30, 45, 25, eggs_se=6e8, fecundity_se=1e3)
    at, variances = [4e9, 2e4, 0.3], [6e8**2, 1e3**2, 0.3 * 0.7 / 100]
    assert_delta(fit, "n spawning_females", lambda p: p[0] / p[1] / [p[2], 1], at, variances)
    assert fit.fish_per_female == approx(10 / 3)


def test_plot_counts_are_uncertain_only_in_the_plots_not_seen():
    fish = np.array([4, 9, 2, 13, 7])
    fit, se = abundance.plot_counts(fish, 20), 20 * stats.sem(fish) * np.sqrt(0.75)
    assert fit.ci()["n"] == approx(35 + log_limits(105, se, 4))
    assert fit.dispersion == approx(18.5 / 7)


def test_swept_area_density_and_biomass():
    catch, strata = np.array([12, 30, 21, 5, 9]), list("aaabb")
    fit = abundance.swept_area_biomass(catch, 0.04, {"a": 100, "b": 250}, strata, retained=0.5)
    parts = np.array([100 * stats.sem(catch[:3]), 250 * stats.sem(catch[3:])]) / 0.02
    se, df = np.hypot(*parts), np.sum(parts**2) ** 2 / np.sum(parts**4 / [2, 1])
    assert [*fit.table.se, fit.se["density"]] == approx([*parts, se / 350])
    assert fit.ci()["density"] == approx(log_limits(550, se / 350, df))
    assert fit.bootstrap().se["density"] == approx(se / 350, rel=0.1)


def test_removal_limits_for_p_are_where_the_likelihood_has_fallen_by_the_critical_amount():
    def support(p):
        shares = (1 - p) ** np.arange(3)
        return stats.multinomial.logpmf([20, 10, 5], 35, shares / shares.sum())

    falls = [2 * (support(0.5) - support(p)) for p in abundance.removal([20, 10, 5]).ci()["p"]]
    assert falls == approx([stats.chi2.ppf(0.95, 1)] * 2)


def test_skewed_hauls_raise_the_upper_limit_to_halls_with_one_more_large_haul():
    catch = np.array([1.0, 2, 1, 4, 3, 2, 9, 1, 30, 5])
    low, high = abundance.swept_area_biomass(catch, 1, 100, retained=1).ci()["density"]
    third = stats.kstat(catch, 3) / 10**2  # the third moment of the mean
    haul = (third / 2) ** (1 / 3)
    se = np.sqrt(stats.sem(catch) ** 2 + haul**2)
    t, skew = (catch.mean() + haul - high) / se, 1.5 * third / se**3
    assert t + skew * t**2 / 3 + skew**2 * t**3 / 27 + skew / 6 == approx(stats.t.ppf(0.025, 9))
    assert low == approx(log_limits(catch.mean(), stats.sem(catch), 9)[0])
