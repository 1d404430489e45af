"""The models behind the length-based fits, written out cohort by cohort and class by class."""

import numpy as np
import pandas as pd
import pytest
from estimators.derivations import NOTES_ALLOWED, delta, slopes
from pytest import approx
from scipy import special, stats

from fishlab import lengths
from fishlab.lengths import components, likelihood, refining, search, tables

pytestmark = NOTES_ALLOWED
LENGTH, TIMES = np.arange(9.0, 40, 2), 2020 + np.array([0.1, 0.4, 0.6, 0.9])


def monthly():
    rng, table = np.random.RandomState(3), {"length": LENGTH}
    for time in TIMES:
        age = rng.choice(time - 2019.8 + np.arange(3), 400, p=[0.6, 0.3, 0.1])
        fish = rng.normal(40 * (1 - np.exp(-0.8 * age)), 2)
        table[time] = np.histogram(fish, np.arange(8, 41, 2))[0]
    return tables.checked(pd.DataFrame(table))


def cohorts(**options):
    space = search.Space((30, 60), (0.3, 2), False)
    settings = {"max_age": None} | options
    return refining.Cohorts(monthly(), space, np.array([40, 0.8, 0.8, 0, 0]), **settings)


@pytest.mark.parametrize(
    "options", [{}, {"max_age": 2.5}, {"dome": True}, {"delay": 0.4}], ids=lambda o: "".join(o)
)
def test_expected_shares_sum_normal_cohorts(options):
    model = cohorts(**options)
    young, old, half, steepness, z_over_k = 0.04, 0.07, 0.15, 12, 1.3
    values = model.start.copy()
    values[3:8] = np.log([young, old, np.exp(half), steepness, z_over_k])
    size = np.arange(9.0, 46, 2)  # with three empty classes above the largest
    place, rise = (size - 9) / 32, 2 * np.sqrt(np.log(4)) / steepness
    selected = special.expit(steepness * (place - half))
    if "dome" in options:  # as high and as steep at `half` as the ogive
        peak = half + np.sqrt(np.log(4)) * rise
        selected = np.exp(-0.5 * ((place - peak) / np.where(place < peak, rise, np.exp(-1))) ** 2)
    for time, found in zip(TIMES, model.shares(values), strict=True):
        births = np.arange(2010, 2022)[:, None] + [0.8, 1.2][: 1 + ("delay" in options)]
        age = time - births.ravel()
        age = age[(age > -0.25) & (age < (3.75 if "max_age" in options else 5.75))]
        number = np.exp(-0.8 * z_over_k * age.clip(0))
        if "max_age" in options:
            number = number * special.expit(30 - 30 * age / 2.5)
        mean = 40 * (1 - np.exp(-0.8 * age))
        sd = np.sqrt((young * (40 - mean.clip(0))) ** 2 + (old * mean.clip(0)) ** 2 + 4 / 9)
        fish = stats.norm.pdf(size[:, None], mean, sd) @ number * selected
        assert found == approx(0.998 * fish / fish.sum() + 0.002 / 19)
    rates = model.rates(values)
    assert (rates["z"], rates["l50"]) == approx((0.8 * 1.3, 9 + 32 * half))
    assert special.expit(steepness * rates["selection_range"] / 2 / 32) == approx(0.75)


@pytest.mark.parametrize("seasonal", [False, True])
def test_the_errors_of_elefan_are_the_larger_of_two(seasonal):
    found = lengths.elefan(
        monthly().frame(), (30, 60), (0.3, 2), seasonal=seasonal, misses_large_fish=False
    )
    fit, model = found.cohort_fit, found.cohort_fit.model
    counts, dates = model.counts.round(), np.repeat(np.arange(4), 19)
    expected = model.shares(fit.values) * counts.sum(axis=1)[:, None]
    best, reached = (stats.poisson.logpmf(counts, means).sum() for means in (counts, expected))
    deviance = 2 * (best - reached)
    assert fit.deviance == approx(
        deviance + np.sum(((fit.values - model.start) / model.prior_sd) ** 2)
    )
    still = stats.chi2_contingency(counts[:, :16], lambda_="log-likelihood").statistic
    assert fit.unexplained == approx(deviance / still)

    jacobian, priors = fit.jacobian, len(fit.values)
    variance = np.diag(np.linalg.inv(jacobian.T @ jacobian)) * fit.dispersion
    without = [np.append(dates != date, [True] * priors) for date in range(4)]
    moves = np.array([np.linalg.lstsq(jacobian[i], -fit.residuals[i])[0] for i in without])
    jackknife = 3 / 4 * np.sum((moves - moves.mean(axis=0)) ** 2, axis=0)
    names = ["linf", "k", "t_anchor", "c", "ts"][: 5 if seasonal else 3]
    se = np.sqrt(np.maximum(variance, jackknife))[:5] * [*fit.params[:2], 1, 1, 1]
    assert [found.se[name] for name in names] == approx(se[: len(names)], rel=0.01)

    (linf, k), (young, old) = fit.params[:2], np.exp(fit.values[len(names) :][:2])
    quartile = np.quantile(np.repeat(model.length, counts.sum(axis=0).astype(int)), 0.25)
    spread = np.hypot(young * (linf - quartile), old * quartile)
    assert fit.separation == approx((linf - quartile) * (1 - np.exp(-k)) / spread)


def test_dispersion_is_pearsons_over_the_classes_that_expect_a_fish():
    counts, expected = np.array([[14, 3, 9, 1, 2], [8, 6, 4, 5, 0.2]])
    assert likelihood.dispersion(counts, expected, 1) == approx((4.5 + 1.5 + 6.25 + 3.2) / 3)


def test_components_are_apart_by_their_mean_spread():
    table, _ = components.summary(np.array([10, 19, 25]), np.array([1, 2, 4]), np.ones(3))
    assert dict(table.separation.dropna()) == approx({2: 6, 3: 2})


def per_recruit(f_over_m, sl50, sl95):
    """Fish in each 2 cm class, and their selection, for 13 groups that differ in L∞."""
    edges, groups = np.arange(0, 51, 2), np.linspace(-2, 2, 13)
    selected = 1 / (1 + 19 ** ((sl50 - edges[:-1] - 1) / (sl95 - sl50)))
    z, fish = 1.4 * (1 + f_over_m * selected), 0
    for linf, recruits in zip(41 * (1 + 0.1 * groups), stats.norm.pdf(groups), strict=True):
        left = np.maximum(linf - edges, 0)
        passing = (left[1:] / np.maximum(left[:-1], 1e-99)) ** z
        fish = fish + recruits * np.cumprod([1, *passing[:-1]]) * (1 - passing) / z
    return fish, selected


def spr(values):
    middle = np.arange(1, 50, 2)
    eggs = middle**3 / (1 + 19 ** ((24 - middle) / 4))
    return per_recruit(*values)[0] @ eggs / (per_recruit(0, 1, 2)[0] @ eggs)


def test_lbspr_has_the_errors_of_its_likelihood():
    def caught(values):
        fish = np.prod(per_recruit(*values), axis=0)
        return 50_000 * fish / fish.sum()

    truth = np.array([1.2, 18, 24])
    count = caught(truth)
    fit = lengths.lbspr(np.arange(1, 50, 2), count, 41, 1.4, 24, 28, sample_size=50_000)
    assert list(fit.estimates.values()) == approx([spr(truth), *truth], rel=0.002)
    gradient = slopes(caught, truth)
    cov = np.linalg.inv(gradient.T / (count + 0.2) @ gradient)  # 5 strays over 25 classes
    assert list(fit.se.values()) == approx(delta(lambda v: (spr(v), *v), truth, cov), rel=0.03)
    for name in ("spr", "f_over_m"):
        assert np.ptp(fit.ci()[name]) == approx(2 * 1.96 * fit.se[name], rel=0.05)
    assert list(fit.table.fitted) == approx(count, rel=0.01, abs=1)
    assert list(fit.table.unfished) == approx(caught([0, 18, 24]), rel=0.01, abs=1)
