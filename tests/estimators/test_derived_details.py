"""Options, counts and lesser columns that no headline estimate depends on."""

import numpy as np
import pandas as pd
import pytest
from estimators.derivations import NOTES_ALLOWED, assert_delta, regress_either
from pytest import approx
from scipy import optimize, stats

from fishlab import (
    DataError,
    abundance,
    cohorts,
    growth,
    lengths,
    mortality,
    sampling,
    selection,
    tagging,
    yields,
)
from fishlab.cohorts import age_tables, catch_at_age
from fishlab.growth import bootstrap, size_at_age

pytestmark = NOTES_ALLOWED


def test_fish_are_counted():
    returns, marks = [131, 70, 71, 33], ([60, 130, 190], [80, 75, 90], [9, 17, 33])
    assert tagging.schnabel(*marks).recaptures == 59
    assert tagging.fit_returns(returns, 2000, 0.5).returned == 305
    assert tagging.q_from_returns(returns, [3, 2, 3.5, 2], 2000).returned == 305
    assert mortality.beverton_holt_z([22, 26, 30, 34], returns, 55, 0.3, 20).n == 305


def test_combined_nets_allow_for_effort():
    size, mesh, effort = [24, 27, 30], [5, 6, 7.5], np.array([2, 3, 5])
    rates = np.array([[37, 47, 7], [57, 119, 36], [16, 64, 49]])
    plain = selection.combine_gillnets(size, rates, mesh)
    scaled = selection.combine_gillnets(size, rates * effort, mesh, effort=effort)
    assert scaled.selection_factor == approx(plain.selection_factor)


def test_lbspr_counts_the_fish_too_small_to_be_listed():
    size, count = np.arange(1.0, 40, 2), np.zeros(20)
    count[7:] = [8, 30, 75, 120, 135, 118, 90, 66, 44, 27, 15, 7, 2]
    whole, cut = (lengths.lbspr(size[i:], count[i:], 41, 1.4, 24, 28) for i in (0, 3))
    assert cut.spr == approx(whole.spr, rel=0.002)


def test_the_bootstrap_of_a_gompertz_curve_agrees_with_its_errors():
    age = np.repeat(np.arange(1, 9), [5, 60, 10, 40, 5, 30, 10, 20])
    length = 60 * np.exp(-np.exp(-0.5 * (age - 2))) + np.random.RandomState(1).normal(0, 2, 180)
    fit = growth.fit_length_at_age(age, length, "gompertz")
    assert dict(fit.bootstrap(400).se) == approx(dict(fit.se), rel=0.2)


def test_fitted_curves_predict():
    weight = growth.fit_length_weight([10, 20, 40], [10, 80, 640])
    assert weight.predict(30) == approx(270)
    maturity = growth.fit_maturity([20, 25, 30], [10, 20, 30], [40, 40, 40])
    assert maturity.predict([20, 35]) == approx([0.25, 0.9])
    assert growth.growth_rate(20, 50, 0.3) == approx(9)


def test_rows_of_double_tags_with_one_time_are_added():
    fit = tagging.fit_shedding([1, 1, 2], [30, 10, 32], [5, 15, 36])
    assert (fit.shedding, fit.returned) == approx((-np.log(0.8), 128), rel=1e-5)


def test_weekly_returns_give_a_high_yearly_rate():
    assert tagging.fit_returns([160, 80, 40, 20], 2000, 1 / 52).z == approx(52 * np.log(2))


def test_the_bootstrap_of_a_selection_factor_centres_on_it():
    boot = selection.fit_selection_factor([30, 38, 41], [10, 12, 14]).bootstrap(200)
    assert boot.samples.selection_factor.mean() == approx(3.03, abs=0.02)


def test_a_plus_group_is_fished_like_the_age_below_until_the_last_year():
    catch = [[100, 80, 40, 30], [120, 70, 45, 25], [90, 85, 35, 28]]
    f = cohorts.vpa_table(catch, 0.2, [0.3, 0.4, 0.5, 0.9], plus_group=True).f
    assert f[:, -1] == approx([*f[:2, -2], 0.9])


def test_a_part_cannot_be_a_little_more_than_the_whole():
    with pytest.raises(DataError):
        sampling.raise_sample(40, sampled=110, landed=100)
    with pytest.raises(DataError, match="at most 1"):
        yields.thompson_bell(0.3, [1, 2], [0.5, 1], 0.2, maturity=[0.5, 1.1])


def test_a_rate_is_per_year_whatever_the_time_that_it_acts():
    assert mortality.instantaneous_rate(0.75, duration=0.5) == approx(4 * np.log(2))


def test_hamel_and_copes_limits_are_log_normal():
    fit = mortality.natural_mortality("hamel_cope", max_age=18)
    assert (fit.low, fit.high) == approx(stats.lognorm.interval(0.95, 0.31, scale=0.3))


def test_fitted_lines_predict_in_the_units_of_the_data():
    assert mortality.catch_curve([2, 3, 4], [800, 400, 200]).predict(6) == approx(50)
    fit = tagging.fit_returns([900, 160, 80, 40], 9000, 0.5, mixing=1)
    assert fit.predict([1, 4]) == approx([160, 20])
    ages, sizes = [1, 2, 3, 4], [20, 40, 50, 55]
    assert growth.ford_walford(ages, sizes).predict(30) == approx(45)
    assert growth.increment_plot(ages, sizes).predict(30) == approx(15)


def test_results_count_their_fish():
    assert growth.fit_maturity([20, 25, 30], [10, 20, 30], [40, 40, 40]).n == 120
    assert sampling.summarise([3, 5, 9, 4]).df == 3


def test_a_summary_has_the_textbook_intervals():
    fish = [31, 35, 29, 40, 33]
    limits, squares = sampling.summarise(fish).ci(), 4 * np.var(fish, ddof=1)
    assert limits["mean"] == approx(stats.ttest_1samp(fish, 0).confidence_interval())
    assert limits["variance"] == approx(squares / stats.chi2.ppf([0.975, 0.025], 4))


def test_a_cumulative_curve_has_the_same_limits_for_z_as_for_z_over_k():
    fit = mortality.cumulative_catch_curve([22, 26, 30, 34, 38], [131, 70, 51, 23, 6], 45, 0.3)
    assert fit.ci()["z"] == approx(0.3 * np.array(fit.ci()["z_over_k"]))


def test_ages_without_labels_are_counted_from_one():
    table = age_tables.labelled("catch", [[5, 4, 3], [6, 2, 1]])
    assert (list(table.index), list(table.columns)) == ([1, 2], [1, 2, 3])


@pytest.mark.parametrize(("ages", "expected"), [(5, (3, 4)), (7, (3, 5)), (12, (3, 7))])
def test_mean_f_runs_from_the_peak_of_the_catch_over_a_third_of_the_ages(ages, expected):
    catch = pd.DataFrame([[1, 5, 9, *[2] * (ages - 3)]], columns=range(1, ages + 1))
    assert catch_at_age._fbar_range(None, catch) == expected


def test_a_lone_ship_borrows_the_scatter_of_the_next_category():
    counts, landed = np.array([40, 50, 20]), np.array([100, 300, 200])
    fit = sampling.raise_landings(
        [30] * 3, counts, list("abc"), [10] * 3, landed, {1: 400, 2: 1000}, category=[1, 1, 2]
    )
    per_tonne, raised = counts / 10, counts * landed / 10
    within = raised * (landed / 10 - 1) @ [1, 1, 1000 / 200]
    assert (fit.number, fit.weight) == approx((1900 + 2000, 1400))
    assert fit.se["number"] ** 2 == approx(within + 1000**2 * 0.8 * per_tonne.var(ddof=1))


def test_a_change_in_ratio_has_fiellers_limits():
    fit = abundance.change_in_ratio(0.5, 0.3, 3000, 500, sampled_before=400, sampled_after=200)
    for n in fit.ci()["n0"]:
        miss = 0.5 * n - 3000 - 0.3 * (n - 3500)
        assert miss**2 / (n**2 * 0.25 / 400 + (n - 3500) ** 2 * 0.21 / 200) == approx(1.96**2, 1e-4)


def test_the_bootstrap_of_maturity_agrees_with_its_errors():
    fit = growth.fit_maturity([20, 25, 30], [30, 60, 90], [120] * 3)
    assert dict(fit.bootstrap(120).se) == approx(dict(fit.se), rel=0.25)


def test_groups_are_compared_by_the_rise_in_the_sum_of_squares():
    age, sex = np.tile(np.arange(1, 9), 4), np.repeat([0, 1], 16)
    noise = np.random.RandomState(1).normal(0, 1, 32)
    length = (50 + 4 * sex) * (1 - np.exp(-0.4 * (age + 0.3))) + noise

    def least(linf, k, t0):
        """Each argument is 1 if the sexes may differ in it."""

        def misses(p):
            own = p[:3, None] + np.outer(p[3:] * [linf, k, t0], sex)
            return length - own[0] * (1 - np.exp(-own[1] * (age - own[2])))

        return 2 * optimize.least_squares(misses, [50, 0.4, 0, 0, 0, 0]).cost

    rise = np.array([least(0, 0, 0), least(0, 1, 1), least(1, 0, 1), least(1, 1, 0)])
    f = (rise / least(1, 1, 1) - 1) * 26 / [3, 1, 1, 1]
    tests = growth.compare_groups(age, length, sex).tests
    assert list(tests.f) == approx(f, rel=1e-3, abs=1e-4)
    assert list(tests.p_value) == approx(stats.f.sf(f, [3, 1, 1, 1], 26), rel=0.01)


@pytest.mark.parametrize("unit", [1, 365])
def test_the_quick_bootstrap_finds_slow_and_fast_growth_in_any_unit_of_age(unit):
    ages = unit * np.arange(1.0, 9)
    for k in np.array([0.002, 0.3, 3]) / unit:
        sizes = 50 * (1 - np.exp(-k * (ages - 0.5 * unit)))
        (found,) = bootstrap.von_bertalanffy(ages, iter([(np.ones((1, 8)), sizes[None])]))
        assert found == approx([50, k, 0.5 * unit], rel=0.002)


@pytest.mark.parametrize("model", ["von_bertalanffy", "gompertz"])
def test_starting_values_are_within_a_rung_of_the_truth(model):
    ages, truth = np.arange(1.0, 11), [60, 0.4, 0.5]
    start = size_at_age._start(
        size_at_age.MODELS[model], ages, getattr(growth, model)(ages, *truth)
    )
    assert start == approx(truth, rel=0.06, abs=0.03)


def test_a_length_cohort_analysis_adds_m_to_f():
    fit = cohorts.length_cohort([25, 35, 45], [400, 250, 60], 70, 0.3, 0.2, 0.6)
    assert fit.z == approx(fit.f + 0.2)


def test_the_unaged_share_is_of_all_the_unaged_classes():
    landed = pd.Series([10, 60, 30], [15, 25, 35])
    fit = sampling.age_composition([24, 26], [2, 3], 10, landed=landed)
    assert fit.unaged_fraction == approx(0.4)


def test_no_fewer_fish_than_were_caught_in_a_survey():
    fit = abundance.swept_area_biomass([0, 0, 90], 1, 4, retained=1)
    assert fit.ci()["biomass"][0] == approx(90)


def test_a_walford_line_trusts_the_means_of_many_fish():
    ages, fish = np.arange(1, 8), np.array([2, 30, 50, 20, 6, 2, 1])
    means = 60 * (1 - np.exp(-0.3 * ages)) + [0.9, -0.1, 0.1, -0.2, 0.3, -0.8, 1.1]
    ratio = np.polyfit(means[:-1], means[1:], 1)[0]
    errors = (np.eye(7)[1:] - ratio * np.eye(7)[:-1]) / np.sqrt(fish)
    line = regress_either(means[1:], means[:-1], errors @ errors.T)
    fit = growth.ford_walford(np.repeat(ages, fish), np.repeat(means, fish))
    assert_delta(fit, "linf k", lambda p: (p[0] / (1 - p[1]), -np.log(p[1])), *line)
