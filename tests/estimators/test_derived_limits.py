"""The rules by which ELEFAN's fits are doubted and widened, tried on stand-ins for the fits."""

from types import SimpleNamespace as Fake

import numpy as np
import pandas as pd
import pytest
from estimators.derivations import NOTES_ALLOWED
from pytest import approx

from fishlab import lengths
from fishlab.lengths import cautions, comparing, refining, search, tables

pytestmark = NOTES_ALLOWED
SPACE = search.Space((20, 200), (0.1, 10), False)


def cohort_fit(linf=50, k=0.5, deviance=100, **changes):
    """Its standard errors are 2% of L∞ and 6% of K."""
    model = Fake(space=SPACE, counts=np.ones((12, 9)), second=np.zeros(1), dome=False)
    fit = Fake(model=model, params=np.array([linf, k, 0.3, 0.5, 0]), deviance=deviance)
    vars(fit).update({"separation": 5, "unexplained": 0.1, "dispersion": 2} | changes)
    fit.standard_errors = lambda: fit.params * [0.02, 0.06, 0, 0, 0]
    fit.gain_over = lambda other: (other.deviance - deviance) / fit.dispersion
    return fit


def samples(classes, width=2.0, dates=4):
    length, times = width * (5 + np.arange(classes)), 2020 + np.arange(dates) / 12
    return tables.Samples(length, width, times, False, np.ones((dates, classes)))


@pytest.fixture
def compared(monkeypatch):
    """What compare_growth makes of a best fit, and of other curves that were tried."""

    def compare(best, curves=(), **others):
        fit = Fake(cohort_fit=best, other_fits=others, df=np.inf, predict=None)
        rows = [(*best.params[:2], True), (500, 9, False), *((*c, True) for c in curves)]
        tried = pd.DataFrame(rows, columns=["linf", "k", "counted"])
        monkeypatch.setattr(comparing, "_best_model", lambda *_, **__: fit)
        monkeypatch.setattr(comparing, "_trials", lambda *_: tried)
        return lengths.compare_growth(samples(20).frame())

    return compare


def log_reach(found, level=0.95):
    """How far the limits are below and above, in logarithms: a row for L∞ and one for K."""
    return np.abs(
        [np.log(np.divide(found.ci(level)[n], found.estimates[n])) for n in ("linf", "k")]
    )


REACH = 1.96 * np.hypot([0.02, 0.06], [0.2 / 5, 0.5 / 5])  # sampling, and the model's own error


def test_limits_add_the_models_error_to_that_of_sampling(compared):
    found = compared(cohort_fit())
    assert (found.linf, found.k, found.phi_prime) == approx((50, 0.5, np.log10(1250)))
    assert log_reach(found) == approx(np.column_stack([REACH, REACH]), rel=1e-4)
    assert log_reach(found, 0.6827) == approx(log_reach(found) / 1.96, rel=1e-3)
    logs = np.log(found.bootstrap(4000).samples[["linf", "k"]])
    assert list(logs.std()) == approx(REACH / 1.96, rel=0.04)
    assert logs.linf.corr(logs.k) == approx(-0.9, abs=0.015)


def test_limits_reach_past_every_curve_that_counts(compared):
    found = compared(cohort_fit(), [(50 * np.exp(0.3), 0.5 * np.exp(-0.05))])
    expected = [[REACH[0], 0.3 + REACH[0] / 2], [np.hypot(0.05, REACH[1]), REACH[1]]]
    assert log_reach(found) == approx(np.array(expected), rel=1e-4)


def test_a_dome_that_fits_as_well_lends_its_limits(compared):
    def dome(deviance):
        return cohort_fit(50 * np.exp(0.1), 0.5 * np.exp(-0.2), deviance)

    wider = np.column_stack([REACH + [0, 0.2], REACH + [0.1, 0]])
    assert log_reach(compared(cohort_fit(), dome=dome(105))) == approx(wider, rel=1e-4)
    assert log_reach(compared(cohort_fit(), dome=dome(107)))[:, 0] == approx(REACH, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "curves", "reason"),
    [
        ({"unexplained": 0.49}, [], ""),
        ({"unexplained": 0.51}, [], "growth does not explain"),
        ({"unexplained": 0.71, "dispersion": 1}, [], "no growth curve"),
        ({"separation": 3.4}, [], "overlap"),
        ({"linf": 199}, [], "end of the range"),
        ({}, [(85, 0.5)], ""),
        ({}, [(90, 0.5)], "cannot be ruled out"),
        ({}, [(50, 1.5)], "cannot be ruled out"),
    ],
)
def test_growth_is_declined_just_past_each_threshold(compared, changes, curves, reason):
    found = compared(cohort_fit(**changes), curves)
    assert reason in found.reason and found.determined == (not reason) == np.isfinite(found.k)


@pytest.mark.parametrize(
    ("classes", "widths"), [(15, [2]), (16, [2, 4]), (89, [2, 4, 6]), (91, [4, 8, 12])]
)
def test_the_class_widths_that_are_tried(classes, widths):
    assert [each.width for each in comparing._widths(samples(classes))] == widths


@pytest.mark.parametrize(("spread", "window"), [(0.5, 3), (2.1, 5), (2.9, 7), (4.5, 11), (30, 21)])
def test_the_moving_average_is_the_odd_number_nearest_five_standard_deviations(spread, window):
    assert comparing._window(samples(40), spread) == window


def test_a_long_series_is_cut_to_its_last_four_years():
    assert len(comparing._recent(samples(9, dates=48)).times) == 48
    assert np.ptp(comparing._recent(samples(9, dates=90)).times) == approx(4, abs=0.09)


def test_a_bound_is_the_last_hundredth_of_a_range_in_logarithms():
    places = np.array([0.009, 0.011, 0.989, 0.991])
    stuck = cautions.on_bounds(SPACE, np.column_stack([20 * 10**places, 0.1 * 100**places]))
    assert list(stuck["linf"]) == list(stuck["k"]) == [True, False, False, True]


@pytest.mark.parametrize(
    ("shift", "gain", "seasonal", "twice"),
    [(0.04, 30, 0, 0), (-0.06, 26, 1, 0), (0.09, 24, 0, 0), (0.11, 21, 0, 1), (0, 101, 0, 1)],
)
def test_another_model_must_fit_better_and_move_k(shift, gain, seasonal, twice):
    plain, other = (
        cohort_fit(deviance=300),
        cohort_fit(k=np.exp(shift) / 2, deviance=300 - 2 * gain),
    )
    assert cautions.looks_seasonal(plain, other) == seasonal
    assert cautions.spawns_twice(plain, other) == twice


@pytest.mark.parametrize(
    ("shift", "deviance", "se", "noted"),
    [(0.21, 111, 0.01, 1), (0.19, 111, 0.01, 0), (0.21, 113, 0.01, 0), (0.29, 100, 0.05, 0)],
)
def test_a_rival_curve_is_close_in_fit_and_far_in_k(shift, deviance, se, noted):
    fits = [cohort_fit(), cohort_fit(k=0.5 * np.exp(shift), deviance=deviance)]
    assert len(cautions.about_precision(fits, np.array([1, se]), 48)) == noted


def test_a_date_is_mixed_if_five_fish_are_outside_its_commonest_cohort():
    number, bells = np.array([[9, 1], [9, 1], [1, 3]]), np.ones((3, 2, 2))
    model = Fake(parts=lambda _: (number, bells, np.ones(2)))
    model.counts = np.array([[20, 28], [20, 32], [10, 12]])
    assert refining.Refined(model, None, None, None).mixed_dates == 2


def test_scatter_discounts_the_counts_and_not_the_priors():
    model, jacobian = Fake(counts=np.ones((1, 2))), np.array([[3.0], [4], [2]])
    fit = refining.Refined(model, np.zeros(1), None, jacobian)
    vars(fit)["dispersion"] = 5
    assert fit.covariance().item() == approx(1 / (25 / 5 + 4))
