"""Growth estimates and their errors, against regressions, likelihoods and the delta method."""

import numpy as np
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    limits,
    log_limits,
    poisson_fit,
    poisson_information,
    regress,
    regress_either,
    slopes,
)
from pytest import approx
from scipy import optimize, special, stats

from fishlab import growth, lengths

pytestmark = NOTES_ALLOWED
AGE, LENGTH = np.arange(1, 13, 2), np.array([14.0, 31.5, 42, 49.6, 53.9, 57.1])
FIRST, SECOND = np.array([[20, 26, 31, 38, 44, 50], [27.1, 39.5, 36.2, 49.0, 47.9, 55.3]])
TIME = np.array([0.6, 1.7, 0.8, 2.2, 0.9, 2.5])


@pytest.mark.parametrize(("name", "less"), [("ford_walford", 0), ("increment_plot", 1)])
def test_walford_line(name, less):
    def curve(p):
        return p[0] / (1 - p[1]), -np.log(p[1]) / 2, p[1] - less, p[0]

    slope = regress(LENGTH[1:], LENGTH[:-1])[0][1]
    errors = slopes(lambda x: x[1:] - slope * x[:-1], LENGTH)
    line, cov = regress_either(LENGTH[1:], LENGTH[:-1], errors @ errors.T)
    fit = getattr(growth, name)(AGE, LENGTH)
    assert_delta(fit, "linf k slope intercept", curve, line, cov)
    assert fit.ci()["k"] == approx(-np.log(limits(line[1], np.sqrt(cov[1, 1]), 3))[::-1] / 2)
    assert list(fit.table.increment) == approx(np.diff(LENGTH))


def test_t0_is_a_mean_over_the_younger_half():
    each = (AGE + np.log(1 - LENGTH / 63) / 0.21)[:3]
    fit = growth.t0_from_ages(AGE, LENGTH, 63, 0.21)
    assert (fit.t0, fit.se["t0"], fit.df) == approx((each.mean(), stats.sem(each), 2))


@pytest.mark.parametrize("d", [1, 0.8])
def test_successive_triples(d):
    def triples(length):
        a, b, c = length[:-2] ** d, length[1:-1] ** d, length[2:] ** d
        return ((b * b - a * c) / (2 * b - a - c)) ** (1 / d), ((c - b) / (b - a)) ** (1 / d)

    def estimates(length):
        linf, ratio = np.mean(triples(length), axis=1)
        k = -np.log(ratio) / 2
        return linf, k, regress(np.log(1 - (length / linf) ** d) / (k * d), AGE)[0][0], ratio

    def curve(age, linf, k, t0):
        return linf * (1 - np.exp(-k * d * (age - t0))) ** (1 / d)

    best, cov = optimize.curve_fit(curve, AGE, LENGTH, [60, 0.3, -0.2])
    fit = growth.successive_triples(LENGTH, d, first_age=1, step=2)
    assert (fit.linf, fit.k, fit.t0, fit.ratio) == approx(estimates(LENGTH))
    linf_se, ratio_se = stats.sem(triples(LENGTH), axis=1)
    t0_se = stats.linregress(
        AGE, np.log(1 - (LENGTH / fit.linf) ** d) / (fit.k * d)
    ).intercept_stderr
    assert list(fit.se.values()) == approx([linf_se, ratio_se / fit.ratio / 2, ratio_se, t0_se])
    for i, name in enumerate(["linf", "k", "t0"]):
        ends = [*limits(best[i], np.sqrt(cov[i, i]), 3), estimates(LENGTH)[i]]
        assert fit.ci()[name] == approx((min(ends), max(ends)), rel=1e-3)
    assert fit.ci()["ratio"] == approx(np.exp(-2 * np.flip(fit.ci()["k"])))
    assert list(fit.table.ratio) == approx(triples(LENGTH)[1])


@pytest.mark.parametrize(("c", "whole_year"), [(0.9, False), (0, True)])
def test_the_season_is_an_angle_whose_limits_widen_as_its_amplitude_fades(c, whole_year):
    age = np.linspace(1, 6, 61)
    length = growth.seasonal(age, 60, 0.3, -0.5, c, 0.4) + np.resize([1, -1], 61)
    fit = growth.fit_length_at_age(age, length, "seasonal")
    sine = 2 * np.pi * stats.t.ppf(0.975, 56) * fit.se["ts"]
    reach = 0.5 if whole_year else np.arcsin(sine) / (2 * np.pi)
    assert fit.ci()["ts"] == approx((fit.ts - reach, fit.ts + reach))


def test_growth_from_tags():
    def grown(_, linf, k):
        return linf - (linf - FIRST) * np.exp(-k * TIME)

    fit = growth.fit_increments(FIRST, SECOND, TIME)
    assert_delta(fit, "linf k", np.array, *optimize.curve_fit(grown, TIME, SECOND, [60, 0.3]), 1e-4)
    fit = growth.fit_increments(FIRST, SECOND, TIME, "gulland_holt")
    line = regress((SECOND - FIRST) / TIME, (FIRST + SECOND) / 2)
    assert_delta(fit, "linf k", lambda p: (-p[0] / p[1], -p[1]), *line)
    each = np.log((62**0.8 - FIRST**0.8) / (62**0.8 - SECOND**0.8)) / (0.8 * TIME)
    fit = growth.k_from_tags(FIRST, SECOND, TIME, 62, d=0.8)
    assert (fit.k, fit.se["k"], fit.df) == approx((each.mean(), stats.sem(each), 5))
    left = (62**0.8 - 30**0.8) * np.exp(-0.8 * each.mean() * 2)
    assert fit.predict(30, 2) == approx((62**0.8 - left) ** 1.25)


def test_length_and_weight():
    weight = np.array([26, 330, 700, 1310, 1490, 1990])
    x, y = np.log(LENGTH), np.log(weight)
    (a, b), cov = regress(y, x)
    fit = growth.fit_length_weight(LENGTH, weight)
    assert_delta(fit, "a b", lambda p: (np.exp(p[0]), p[1]), [a, b], cov)
    assert fit.ci()["a"] == approx(log_limits(np.exp(a), np.exp(a) * np.sqrt(cov[0, 0]), 4))
    assert fit.p_isometry == approx(stats.linregress(x, y - 3 * x).pvalue)
    assert fit.correction == approx(stats.lognorm.mean(np.std(y - b * x, ddof=2)))


def test_maturity_has_the_errors_of_its_binomial_likelihood():
    size, mature, fish = np.array([[20, 24, 28, 32, 36], [2, 9, 17, 30, 19], [30, 40, 35, 36, 20]])

    def means(p):
        share = special.expit(np.log(19) * (size - p[0]) / (p[1] - p[0]))
        return fish * np.array([share, 1 - share])

    best = poisson_fit(means, [mature, fish - mature], [28, 36])
    assert_delta(growth.fit_maturity(size, mature, fish), "l50 l95", np.array, *best)


def test_modal_progression_is_a_least_squares_curve():
    def curve(t, linf, k, t0):
        return linf * (1 - np.exp(-k * (t - t0)))

    best, cov = optimize.curve_fit(curve, AGE / 4, LENGTH, [60, 0.8, 0])
    fit = lengths.modal_progression(2020 + AGE / 4, LENGTH)
    assert_delta(fit, "linf k", lambda p: p[:2], best, cov, 1e-4)
    assert fit.born.iloc[0] - 2020 == approx(best[2], abs=1e-5)


MIDDLE = np.arange(9.0, 44, 2)


def classes(mean, sd, number):
    return number * (stats.norm.cdf(MIDDLE + 1, mean, sd) - stats.norm.cdf(MIDDLE - 1, mean, sd))


def test_a_mixture_has_the_errors_of_its_likelihood():
    def means(p):
        return classes(*p[::2]) + classes(*p[1::2])

    truth = np.array([19, 30, 2.2, 3, 60_000, 40_000])
    fit = lengths.fit_mixture(MIDDLE, np.round(means(truth)), means=[18, 31])
    cov = np.linalg.inv(poisson_information(means, truth))
    names = "mean sd number proportion"
    assert_delta(fit, names, lambda p: [*p, *p[4:] / p[4:].sum()], truth, cov, 0.01)


def test_bhattacharyas_mean_is_the_top_of_a_parabola():
    counts = np.round(classes(24.6, 3, 5000))
    used = np.abs(MIDDLE - 25) < 5

    def top(n):
        a, b, _ = np.polyfit(MIDDLE[used], np.log(n), 2, w=np.sqrt(counts[used]))
        return -b / (2 * a)

    fit = lengths.bhattacharya(MIDDLE, counts, [(21, 29)])
    assert_delta(fit, "mean", top, counts[used], counts[used])
    assert (fit.sd[0], fit.number[0]) == approx((3, 5000), rel=0.005)


def test_the_scatter_about_a_growth_curve():
    fit = growth.fit_length_at_age(AGE, LENGTH)
    misses = LENGTH - fit.linf * (1 - np.exp(-fit.k * (AGE - fit.t0)))
    assert list(fit.table.residual) == approx(misses)
    assert fit.sigma**2 == approx(misses @ misses / 3)
    assert fit.aic == approx(8 - 2 * stats.norm.logpdf(misses, 0, misses.std()).sum())


def test_models_are_weighted_by_their_corrected_aic():
    age, length = np.tile(AGE, 2), np.append(LENGTH - 2, LENGTH + 2)
    table = growth.compare_models(age, length).table
    size = table.parameters + 1
    aicc = 12 * np.log(2 * np.pi * np.e * table.rss / 12) + 2 * size * 12 / (12 - size - 1)
    assert list(table.aicc) == approx(list(aicc))
    assert list(table.difference) == approx(list(aicc - aicc.min()))
    assert list(table.weight) == approx(list(np.exp(-aicc / 2) / np.exp(-aicc / 2).sum()))


def seasonal(t, linf, k, t0, c, ts):
    def wave(at):
        return c * k / (2 * np.pi) * np.sin(2 * np.pi * (at - ts))

    return linf * (1 - np.exp(-k * (t - t0) - wave(t) + wave(t0)))


def richards(t, linf, k, ti, m):
    return linf * (1 + (m - 1) * np.exp(-k * (t - ti))) ** (1 / (1 - m))


def weight_root(t, winf, k, t0):
    return np.cbrt(winf) * (1 - np.exp(-k * (t - t0)))


@pytest.mark.parametrize(
    ("curve", "truth"),
    [
        (seasonal, {"linf": 50, "k": 0.5, "t0": -0.2, "c": 0.8, "ts": 0.3}),
        (richards, {"linf": 50, "k": 0.9, "ti": 2, "m": 1.6}),
        (weight_root, {"winf": 27_000, "k": 0.5, "t0": -0.2}),
    ],
)
def test_each_curve_has_the_errors_of_least_squares(curve, truth):
    age = np.linspace(0.3, 7, 60)
    size = curve(age, **truth) + np.random.RandomState(1).normal(0, 0.4, 60)
    best, cov = optimize.curve_fit(curve, age, size, list(truth.values()), xtol=1e-13, ftol=1e-13)
    if curve is weight_root:
        fit = growth.fit_weight_at_age(age, size**3)
    else:
        fit = growth.fit_length_at_age(age, size, curve.__name__)
    assert_delta(fit, " ".join(truth), np.array, best, cov, rel=1e-3)
