"""Mortality estimates and their errors, against regressions and the delta method."""

import numpy as np
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    limits,
    log_limits,
    log_variances,
    multinomial,
    regress,
    regress_either,
    slopes,
)
from pytest import approx
from scipy import optimize, stats

from fishlab import mortality, read_table

pytestmark = NOTES_ALLOWED
AGE, AGED = np.arange(3, 9), np.array([210.0, 95, 66, 21, 14, 4])
LOWER, SIZED = np.arange(20.0, 48, 4), np.array([300.0, 190, 160, 75, 52, 16, 5])
MIDDLE, LINF, K = LOWER + 2, 55, 0.3


def scatter(counts, reaching, fitted):
    """Pearson's χ² per degree of freedom, pooling the classes that under 2% reach."""
    last = np.sum(reaching >= 0.02) - 1
    expected = counts.sum() * np.append(reaching[:last] - reaching[1 : last + 1], reaching[last])
    observed = np.append(counts[:last], counts[last:].sum())
    return stats.chisquare(observed, expected).statistic / (last - fitted)


def sized_cov(z_over_k, linf=LINF, fitted=1):
    reaching = ((linf - LOWER) / (linf - 20)) ** z_over_k
    return multinomial(SIZED) * scatter(SIZED, reaching, fitted)


def longer(values):
    return np.array([values[i:].sum() for i in range(len(values))])


@pytest.mark.parametrize("weighted", [False, True])
def test_catch_curve(weighted):
    line, cov = regress(np.log(AGED), AGE)
    if weighted:
        line, cov = regress(np.log(AGED), AGE, weights=line[0] + line[1] * AGE)
    fit = mortality.catch_curve(AGE, AGED, weighted=weighted)
    assert_delta(fit, "z survival", lambda p: (-p[1], np.exp(p[1])), line, cov)
    assert fit.ci()["survival"] == approx(np.exp(limits(line[1], np.sqrt(cov[1, 1]), 4)))


@pytest.mark.parametrize("inflate", [False, True])
def test_heincke_is_a_binomial_share(inflate):
    def rates(n):
        return np.log(n.sum() / n[1:].sum()), n[1:].sum() / n.sum()

    s = 200 / 410
    cov = multinomial(AGED) * (scatter(AGED, s ** np.arange(6), 1) if inflate else 1)
    fit = mortality.heincke(AGE, AGED, inflate=inflate)
    assert_delta(fit, "z survival", rates, AGED, cov)
    assert list(fit.table.fitted) == approx(410 * stats.geom.pmf(AGE - 2, 1 - s))


def test_chapman_robson():
    fit, n, total = mortality.chapman_robson(AGE, AGED), 410, 366
    # s is unbiased for S, and total (total − 1) / ((n + total − 1)(n + total − 2)) for S².
    s = total / (n + total - 1)
    assert fit.se["survival"] ** 2 == approx(s**2 - 366 * 365 / (775 * 774))
    assert fit.z == approx(-np.log(s) - 409 * 408 / (410 * 367 * 775))
    # A geometric age has variance S / (1 − S)², which is also its information about Z.
    assert fit.se["z"] == approx(1 / np.sqrt(n * stats.geom.var(1 - np.exp(-fit.z))))


def test_chapman_robson_with_a_plus_group(tmp_path):
    counts = 1000 * np.array([0.4, 0.24, 0.144, 0.216])  # exactly S = 0.6

    def rates(n):
        survived = n @ np.arange(4)
        s = survived / (survived + n[:3].sum())
        return -np.log(s), s

    (tmp_path / "ages.csv").write_text("age,count\n3,400\n4,240\n5,144\n6+,216\n")
    fit = mortality.chapman_robson(read_table(tmp_path / "ages.csv").age, counts)
    assert_delta(fit, "z survival", rates, counts, multinomial(counts))
    assert list(fit.table.fitted) == approx(counts)


def test_z_on_effort():
    effort, z = np.array([[2, 3.5, 5, 6, 9], [0.41, 0.62, 0.66, 0.85, 1.07]])
    fit = mortality.z_on_effort(effort, z)
    assert_delta(fit, "m q", np.array, *regress(z, effort))
    assert fit.f == approx(fit.q * effort)
    assert list(fit.table.f) == approx(fit.q * effort)


def test_f_from_a_census_carries_its_error():
    def given_z(n):
        f = 900 / n[0] * 0.8 / (1 - np.exp(-0.4))
        return f, 0.8 - f, 900 / n[0]

    def given_m(n):
        f = optimize.brentq(
            lambda f: n[0] * f / (f + 0.3) * (1 - np.exp(-(f + 0.3) / 2)) - 900, 0, 9, xtol=1e-14
        )
        return f, f + 0.3, 900 / n[0]

    fit = mortality.f_from_census(900, 5000, z=0.8, duration=0.5, se_n=400)
    assert_delta(fit, "f m fraction_caught", given_z, [5000], [400**2])
    assert fit.ci()["f"] == approx([given_z([n])[0] for n in log_limits(5000, 400)[::-1]])
    fit = mortality.f_from_census(900, 5000, m=0.3, duration=0.5, se_n=400)
    assert_delta(fit, "f z fraction_caught", given_m, [5000], [400**2])


def test_two_censuses_carry_their_errors():
    def rates(n):
        z = np.log(n[0] / n[1]) / 2

        def caught(m):
            f = (z - m) * 2 / 0.4
            return n[0] * np.exp(-0.5 * m) * f / (f + m) * (1 - np.exp(-0.4 * (f + m)))

        m = optimize.brentq(lambda m: caught(m) - 2500, 0, z, xtol=1e-14)
        return m, z - m, z, (z - m) * 5

    fit = mortality.two_censuses(9000, 3000, 2500, 0.5, 0.9, 2, se=[500, 300])
    assert_delta(fit, "m f z f_in_season", rates, [9000, 3000], [500**2, 300**2])
    m, _, _, f = rates([9000, 3000])
    assert fit.predict([0.6, 2]) == approx([9000 * np.exp(-0.6 * m - 0.1 * f), 3000])
    assert fit.at_closing == approx(9000 * np.exp(-0.9 * m - 0.4 * f))


def test_z_from_catch_rates():
    first, second = np.array([[90, 55, 31, 12], [30, 14, 12, 3]])
    each = np.log(first / second) / 2
    fit = mortality.z_from_cpue(first, second, 2)
    assert (fit.z, fit.se["z"], fit.df) == approx((each.mean(), stats.sem(each), 3))
    without = np.log((188 - first) / (59 - second)) / 2
    fit = mortality.z_from_cpue(first, second, 2, pooled=True)
    assert fit.se["z"] ** 2 == approx(3 / 4 * np.sum((without - without.mean()) ** 2))
    assert (fit.z, fit.df) == approx((np.log(188 / 59) / 2, 188**2 / (first @ first)))


def test_z_by_age_and_year_counts_each_index_once():
    year, age = np.mgrid[:5, :4]
    noise = np.sin(7.0 * year + 3 * age**2) / 10 + np.array([0, 0.4, -0.3, 0.2, -0.2])[:, None]
    logs = 5 - 0.6 * age + noise
    z = logs[:-1, :-1] - logs[1:, 1:]
    by_year, by_age = z.mean(axis=1), z.mean(axis=0)
    within = np.sum((z - by_year[:, None] - by_age + z.mean()) ** 2) / 6
    between = by_year.var(ddof=1) - within / 3
    # In the mean of 12 differences all cancel but 12 indices, and the first and last years' levels.
    # Each difference has twice the variance of an index, or of a level.
    variance = 12 * (within / 2) / 12**2 + 2 * (between / 2) / 4**2
    fit = mortality.z_by_age_and_year(2000 + year.ravel(), age.ravel(), np.exp(logs).ravel())
    assert (fit.z, fit.se["z"] ** 2, fit.df) == approx((z.mean(), variance, 6))
    assert fit.p_year == approx(stats.f.sf(3 * by_year.var(ddof=1) / within, 3, 6))
    assert fit.p_age == approx(stats.f.sf(4 * by_age.var(ddof=1) / within, 2, 6))


def age_at(length):
    return -np.log(1 - length / LINF) / K


@pytest.mark.parametrize("d", [1, 0.8])
def test_z_from_pairs_of_classes(d):
    def age(length):
        return -np.log(1 - (length / LINF) ** d) / (K * d)

    each = -np.diff(np.log(SIZED / (age(LOWER + 4) - age(LOWER)))) / np.diff(age(MIDDLE))
    fit = mortality.z_from_length_pairs(MIDDLE, SIZED, LINF, K, d=d, correct=True)
    assert list(fit.table.z) == approx(each)
    assert fit.z == approx(each.mean())


def from_mean(n):
    mean = np.average(MIDDLE, weights=n)
    return K * (LINF - mean) / (mean - 20)


def from_mean_age(n):
    return 798 / 799 / np.average(age_at(MIDDLE) - age_at(20), weights=n)


def from_age_of_mean(n):
    return 798 / 799 / (age_at(np.average(MIDDLE, weights=n)) - age_at(20))


def test_cumulative_catch_curve():
    (a, b), _ = regress(np.log(longer(SIZED)), np.log(LINF - LOWER))
    fit = mortality.cumulative_catch_curve(MIDDLE, SIZED, LINF, K)
    assert (fit.z, fit.z_over_k, fit.predict(30)) == approx((K * b, b, np.exp(a) * 25**b))


@pytest.mark.parametrize(
    ("name", "more", "z"),
    [
        ("beverton_holt_z", [20], from_mean),
        ("ssentongo_larkin_z", [20], from_mean_age),
        ("ssentongo_larkin_z", [20, "mean_length"], from_age_of_mean),
    ],
)
def test_z_from_lengths_has_multinomial_errors(name, more, z):
    fit = getattr(mortality, name)(MIDDLE, SIZED, LINF, K, *more)
    assert_delta(fit, "z z_over_k", lambda n: (z(n), z(n) / K), SIZED, sized_cov(z(SIZED) / K))
    boot = fit.bootstrap(100)
    assert boot.samples.z.mean() == approx(z(SIZED), rel=0.05)
    assert list(boot.samples.z_over_k) == approx(list(boot.samples.z / K))


def test_powell_wetherall_has_multinomial_errors():
    def solve(n):
        line = stats.linregress(LOWER, longer(n * MIDDLE) / longer(n))
        return line.intercept / (1 - line.slope), line.slope / (1 - line.slope)

    linf, z_over_k = solve(SIZED)
    fit = mortality.powell_wetherall(MIDDLE, SIZED)
    assert_delta(fit, "linf z_over_k", solve, SIZED, sized_cov(z_over_k, linf, 2))
    assert list(fit.table.mean_length) == approx(longer(SIZED * MIDDLE) / longer(SIZED))
    assert fit.predict(linf) == approx(0, abs=1e-9)


def test_the_converted_curve_expects_small_classes_to_scatter_most():
    age, crossing = age_at(MIDDLE), age_at(LOWER + 4) - age_at(LOWER)
    y = np.log(SIZED / crossing)
    expected = np.exp(np.polyval(np.polyfit(age, y, 1), age)) * crossing
    fit = mortality.length_converted_catch_curve(MIDDLE, SIZED, LINF, K)
    line = regress_either(y, age, np.diag(log_variances(expected, age, y)))
    assert_delta(fit, "z", lambda p: -p[1], *regress(y, age))
    assert fit.ci()["z"] == approx(limits(-line[0][1], np.sqrt(line[1][1, 1]), len(y) - 2))


def test_neighbouring_pairs_share_a_class():
    def each(count):
        return -np.diff(np.log(count)) / np.diff(age_at(MIDDLE))

    errors = slopes(each, SIZED) * SIZED
    shapes = (
        errors * log_variances(SIZED, age_at(MIDDLE), np.log(SIZED)) @ errors.T,
        errors @ errors.T,
    )
    fit = mortality.z_from_length_pairs(MIDDLE, SIZED, LINF, K)
    z, variance = regress_either(each(SIZED), np.ones((6, 1)), *shapes)
    assert (fit.z, fit.se["z"]) == approx((z.item(), stats.sem(each(SIZED))))
    assert fit.ci()["z"] == approx(np.maximum(limits(z.item(), np.sqrt(variance.item()), 5), 0))


def test_paloheimos_years_share_an_index_but_not_across_a_gap():
    effort = np.array([10, 20, 25, 45, 50, 70, 65, 90])
    z = np.array([0.42, 0.37, 0.66, np.nan, 0.75, 0.95, 0.93])
    known, mean = np.isfinite(z), (effort[1:] + effort[:-1]) / 2
    errors = np.diff(np.eye(8), axis=0)[known]
    line = regress_either(z[known], mean[known], errors @ errors.T)
    assert_delta(mortality.paloheimo(np.arange(2001, 2009), effort, z), "m q", lambda p: p, *line)


def test_the_cumulative_curve_carries_the_scatter_of_its_classes():
    def z(count):
        return K * np.polyfit(np.log(LINF - LOWER), np.log(np.cumsum(count[::-1])[::-1]), 1)[0]

    def about(z_over_k):
        return scatter(SIZED, ((LINF - LOWER) / (LINF - LOWER[0])) ** z_over_k, 1)

    least = min(np.ravel(about(z_over_k))[0] for z_over_k in np.linspace(2.5, 4.5, 201))
    fit = mortality.cumulative_catch_curve(MIDDLE, SIZED, LINF, K)
    assert_delta(fit, "z z_over_k", lambda n: [z(n), z(n) / K], SIZED, least * SIZED, rel=0.02)
