"""Selection estimates and their errors, against likelihoods and the delta method."""

import numpy as np
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    limits,
    log_limits,
    poisson_fit,
    regress,
    slopes,
)
from pytest import approx
from scipy import special, stats

from fishlab import selection

pytestmark = NOTES_ALLOWED
SIZE, MESH = np.arange(20.0, 38, 3), np.array([5, 6, 7.5])
NETS = np.array([[40, 12, 2], [85, 41, 5], [70, 96, 22], [28, 90, 51], [9, 44, 88], [2, 13, 64]])
SMALL, LARGE = np.array([[50, 62, 41, 30, 22, 14], [4, 15, 27, 38, 35, 22]])


def test_the_knife_edge_sums_binomial_errors():
    kept, entered = np.array([[0.05, 0.2, 0.45, 0.8, 0.95, 1], [20, 45, 60, 35, 40, 12]])
    recruited = np.array([0.3, 0.6, 0.8, 0.9, 1, 1])
    fit = selection.mean_selection_length(SIZE, kept, entered=entered, recruited=recruited, lr=22.5)
    worth = np.array([0, 2, 3, 3, 3, 3]) * recruited  # each class's width above 22.5 cm
    assert_delta(fit, "lc", lambda p: 36.5 - worth @ p, kept, kept * (1 - kept) / (entered - 1))
    assert list(fit.table.resultant) == approx(kept * worth / 3)
    boot = fit.bootstrap(500).samples.lc
    assert boot.mean() == approx(fit.lc, abs=0.05)
    assert boot.std() == approx(fit.se["lc"], rel=0.1)


def by_length(rates, catch, start):
    """Fit the shares that each gear takes of each length class."""

    def means(p):
        return catch.sum(axis=1)[:, None] * rates(p) / rates(p).sum(axis=1)[:, None]

    return poisson_fit(means, catch, start)


def ogive(p):
    return special.expit(np.log(9) * (SIZE - p[0]) / p[1])


def test_covered_codend_with_subsamples():
    def rates(p):
        return np.column_stack([0.5 * ogive(p), 0.8 * (1 - ogive(p))])

    fit = selection.fit_covered_codend(SIZE, LARGE, SMALL, sampled=(0.5, 0.8))
    best, cov = by_length(rates, np.column_stack([LARGE, SMALL]), [27, 10])
    assert_delta(fit, "l50 selection_range", np.array, best, cov, 1e-4)
    assert (fit.l25, fit.l75) == approx(best[0] + best[1] * np.array([-0.5, 0.5]), rel=1e-5)
    assert fit.ci()["l50"] == approx(log_limits(best[0], np.sqrt(cov[0, 0])), rel=1e-5)
    assert list(fit.table.retained) == approx(LARGE / (LARGE + SMALL * 5 / 8))


def test_paired_hauls_with_an_estimated_split():
    def rates(p):
        return np.column_stack([p[2] * ogive(p), np.full(6, 1 - p[2])])

    fit = selection.fit_paired_hauls(SIZE, LARGE, SMALL)
    best, cov = by_length(rates, np.column_stack([LARGE, SMALL]), [26.5, 4.7, 0.63])
    assert_delta(fit, "l50 selection_range split", np.array, best, cov, 1e-4)
    split = best[2]
    odds = limits(special.logit(split), np.sqrt(cov[2, 2]) / (split * (1 - split)))
    assert fit.ci()["split"] == approx(special.expit(odds), rel=1e-4)
    assert (fit.l25, fit.l75) == approx(best[0] + best[1] * np.array([-0.5, 0.5]), rel=1e-5)
    assert list(fit.table.retained) == approx(LARGE / SMALL * (1 - split) / split, rel=1e-4)


def test_gill_nets():
    def rates(p):
        return [2, 3, 2.5] * np.exp(-0.5 * ((SIZE[:, None] - p[0] * MESH) / p[1]) ** 2)

    fit = selection.fit_gillnets(SIZE, NETS, MESH, effort=[2, 3, 2.5])
    best, cov = by_length(rates, NETS, [4.5, 4.5])
    assert_delta(fit, "selection_factor spread mode", lambda p: (*p, 5 * p[0]), best, cov, 1e-4)


def test_a_gill_net_against_a_trawl():
    def rates(p):
        return np.column_stack([p[2] * np.exp(-0.5 * ((SIZE - p[0]) / p[1]) ** 2), SIZE / 40])

    fit = selection.fit_gillnet_against(
        SIZE, NETS[:, 1], SMALL, reference_selectivity=lambda length: length / 40
    )
    best, cov = by_length(rates, np.column_stack([NETS[:, 1], SMALL]), [29.5, 4, 2])
    assert_delta(fit, "mode spread height", np.array, best, cov, 1e-4)
    assert list(fit.table.selectivity) == approx(NETS[:, 1] / SMALL * SIZE / 40 / best[2], rel=1e-4)


def test_holts_errors_allow_for_the_net_that_two_pairs_share():
    def lines(n):
        ratios = np.diff(np.log(n.reshape(6, 3)))
        return ratios, *np.polyfit(SIZE, ratios, 1)

    def curve(n):
        _, b, a = lines(n)
        factor = -2 * a / b / [11, 13.5]
        return factor.mean(), 5 * factor.mean(), np.sqrt(np.mean(factor * [1, 1.5] / b))

    def residuals(n):
        ratios, b, a = lines(n)
        return (ratios - a - b * SIZE[:, None]) / np.sqrt(
            1 / (NETS[:, 1:] + 1) + 1 / (NETS[:, :-1] + 1)
        )

    counts = NETS.ravel().astype(float)
    variance = counts**2 / (counts + 1)
    scatter = np.sum(residuals(counts) ** 2) / np.sum(slopes(residuals, counts) ** 2 @ variance)
    fit = selection.holt(SIZE, NETS, MESH)
    assert_delta(fit, "selection_factor mode spread", curve, counts, scatter * variance)
    assert fit.df == 12 - 4  # log ratios, less two lines
    for name, estimate in fit.estimates.items():
        ends = [*selection.fit_gillnets(SIZE, NETS, MESH).ci()[name], estimate]
        assert fit.ci()[name] == approx((min(ends), max(ends)))


def test_combined_nets_weight_each_class_by_its_peak():
    size, best, peak = np.array([[24, 27, 30], [5.7, 6.1, 6.6], [50, 120, 80]])
    catch = peak[:, None] * stats.norm.pdf(MESH, best[:, None], 0.9) / stats.norm.pdf(0, 0, 0.9)
    mean = regress(size / best, weights=peak)
    assert_delta(selection.combine_gillnets(size, catch, MESH), "selection_factor", np.array, *mean)


@pytest.mark.parametrize("limit", [26, 29])
def test_a_size_limit_splits_the_area_under_the_curve(limit):
    areas = np.array([0.15, 0.6, 1.5, 2.4, 3, 3])  # of each class; the last ends at 36.5 cm
    i = list(SIZE).index(limit)
    below = areas[:i].sum() + areas[i] / 2
    fit = selection.size_limit(SIZE, areas / 3, limit)
    assert (fit.lc, fit.lp) == approx((36.5 - areas.sum() + below, limit - 3 * below / areas[i]))
