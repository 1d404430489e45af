"""Production and recruitment estimates and their errors, against plain regressions."""

import numpy as np
import pytest
from estimators.derivations import (
    NOTES_ALLOWED,
    assert_delta,
    log_limits,
    regress,
    regress_either,
    slopes,
)
from pytest import approx
from scipy import optimize, stats

from fishlab import production, recruitment

pytestmark = NOTES_ALLOWED
EFFORT, CATCH = np.array([[10, 25, 18, 40, 55, 33, 62], [88, 190, 139, 236, 230, 221, 245]])
STOCK, YOUNG = np.array([[20, 45, 70, 110, 160, 230, 300], [52, 120, 115, 190, 170, 215, 180]])


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_equilibrium_yield(model):
    def peak(p):
        effort = -1 / p[1] if model == "fox" else -p[0] / p[1] / 2
        rate = p[0] + p[1] * effort
        return effort * (np.exp(rate) if model == "fox" else rate), effort, *p

    line = regress(np.log(CATCH / EFFORT) if model == "fox" else CATCH / EFFORT, EFFORT)
    fit = production.fit_equilibrium(CATCH, EFFORT, model)
    assert_delta(fit, "msy effort_msy intercept slope", peak, *line)
    assert fit.predict(fit.effort_msy) == approx(fit.msy)
    # At either limit, the nearest line with that best effort is t standard errors away.
    for effort, t in zip(fit.ci()["effort_msy"], stats.t.ppf([0.975, 0.025], 5), strict=True):
        contrast, level = ([0, effort], -1) if model == "fox" else ([1, 2 * effort], 0)
        miss = (contrast @ line[0] - level) / np.sqrt(contrast @ line[1] @ contrast)
        assert miss == approx(t, rel=1e-4)


def test_relative_response():
    catch = np.array([20, 51, 68, 85, 90, 99, 100])
    fit = production.relative_response(catch)
    line = regress(catch[1:], catch[:-1])
    assert_delta(fit, "max_catch a b", lambda p: (p[0] / (1 - p[1]), *p), *line)
    assert fit.predict(fit.max_catch) == approx(fit.max_catch)


@pytest.mark.parametrize("timing", ["start", "mean"])
def test_yearly_surplus_is_a_parabola_through_the_origin(timing):
    biomass = np.array([900.0, 820, 700, 560, 430, 330, 300])
    catch = np.array([120, 190, 240, 255, 230, 150, 100])
    if timing == "start":
        x, y = biomass[:-1], catch[:-1] + np.diff(biomass)
    else:
        x, y = biomass[1:-1], (catch + np.gradient(biomass))[1:-1]
    fit = production.yearly_surplus(catch, biomass / 50, 0.02, timing=timing)

    def curve(p):
        capacity = -p[0] / p[1]
        return p[0], capacity, p[0] * capacity / 4, capacity / 2

    design = np.column_stack([x, x**2])
    a, b = np.linalg.lstsq(design, y)[0]

    def misses(seen):  # about the fitted curve, if the index had given these biomasses
        stock = seen[:-1] if timing == "start" else seen[1:-1]
        change = np.diff(seen) if timing == "start" else np.gradient(seen)[1:-1]
        return change - a * stock - b * stock**2

    index = slopes(misses, biomass) * biomass
    shares = [1, 0] if timing == "start" else [0.25, 0.5, 0.25]
    luck = np.array([np.convolve(year, shares[::-1], "valid") for year in np.diag(biomass)]).T
    line = regress_either(y, design, *(k**2 * luck @ luck.T + index @ index.T for k in (4, 0.3)))
    assert_delta(fit, "r carrying_capacity msy biomass_msy", curve, *line)


@pytest.mark.parametrize("model", ["ricker", "beverton_holt"])
def test_stock_and_recruitment(model):
    def logs(s, a, b):
        return np.log(a * s) - (b * s if model == "ricker" else np.log1p(b * s))

    best, cov = optimize.curve_fit(logs, STOCK, np.log(YOUNG), [3, 0.01], xtol=1e-13, ftol=1e-13)
    fit = recruitment.fit_stock_recruit(STOCK, YOUNG, model)
    assert_delta(fit, "a b", np.array, best, cov, 1e-4)
    misses = np.log(YOUNG) - logs(STOCK, *best)
    assert list(fit.table.residual) == approx(misses, abs=1e-5)
    assert fit.aic == approx(6 - 2 * stats.norm.logpdf(misses, 0, misses.std()).sum())
    assert fit.correction == approx(stats.lognorm.mean(misses.std(ddof=2)))
    most = np.exp(logs(1 / best[1] if model == "ricker" else 1e12, *best))
    assert fit.max_recruits == approx(most, rel=1e-5)
    if model == "ricker":
        assert fit.ci()["a"] == approx(log_limits(best[0], np.sqrt(cov[0, 0]), 5), rel=1e-5)
        return
    limit = misses @ misses * (1 + stats.f.ppf(0.95, 1, 5) / 5)
    for b in fit.ci()["b"]:
        assert 7 * np.var(np.log(YOUNG) - logs(STOCK, 1, b)) == approx(limit)
    for a in fit.ci()["a"]:
        least = optimize.least_squares(lambda b, a=a: np.log(YOUNG) - logs(STOCK, a, b), [0.01])
        assert 2 * least.cost == approx(limit, rel=1e-4)


def test_survival_index():
    x, y = np.log(STOCK), np.log(YOUNG)
    fit = recruitment.survival_index(STOCK, YOUNG)
    line, cov = regress(y, x)
    assert_delta(fit, "slope", lambda p: p[1], line, cov)
    assert fit.p_constant_survival == approx(stats.linregress(x, y - x).pvalue)
    assert fit.predict(80) == approx(np.exp(line[0]) * 80 ** (line[1] - 1))


def test_a_dynamic_fit_with_two_indices_and_its_forecast():
    catch, biomass = np.repeat([90.0, 170, 40, 60], 5), [1000]
    for taken in catch:
        biomass.append(biomass[-1] * (1.5 - biomass[-1] / 2000) - taken)
    noise = np.random.RandomState(2).lognormal(0, [[0.04], [0.12]], (2, 20))
    index = dict(zip("ab", np.array([[0.01], [0.3]]) * biomass[:-1] * noise, strict=True))
    fit = production.fit_dynamic(catch, index)
    table = fit.table
    misses = np.log([index[name] / (fit.q[name] * table.biomass) for name in "ab"])
    assert table[["residual_a", "residual_b"]].to_numpy() == approx(misses.T)
    assert [fit.sigma_a, fit.sigma_b] == approx(np.sqrt(np.sum(misses**2, axis=1) / 18))
    assert list(table.f) == approx(list(catch / table.biomass))
    # Satterthwaite's degrees of freedom, where an index counts by its precision.
    shares = 1 / misses.var(axis=1) / np.sum(1 / misses.var(axis=1))
    assert fit.df == approx(17 / np.sum(shares**2), rel=0.1)

    ahead = production.forecast(fit, catch=[100], n=60)
    drawn = fit.bootstrap(60).samples
    depletion = drawn.depletion * (1 + drawn.r * (1 - drawn.depletion))
    end = depletion * drawn.carrying_capacity - 100
    assert ahead.se["biomass"] == approx(end.std())
    assert ahead.se["depletion"] == approx((end / drawn.carrying_capacity).std())
    assert ahead.ci()["biomass"] == approx(tuple(end.quantile([0.025, 0.975])))
