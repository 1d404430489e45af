"""The dynamic production fit's weights, errors and doubts, against the model written plainly."""

import numpy as np
import pytest
from estimators.derivations import NOTES_ALLOWED, assert_delta, slopes
from pytest import approx
from scipy import optimize

from fishlab import advice, production, quiet
from fishlab.production import filtering, observation, uncertainty

pytestmark = NOTES_ALLOWED
CATCH = np.repeat([90.0, 170, 40, 60], 5)
TRUTH = np.log([0.5, 1000, 0.01])


def biomass(logs, shocks=0 * CATCH):
    """At the start of each year and the next, from ln r and ln B₀."""
    r, capacity = np.exp(logs[:2])
    path = [capacity]
    for taken, shock in zip(CATCH, shocks, strict=True):
        path.append((path[-1] * (1 + r * (1 - path[-1] / capacity)) - taken) * np.exp(shock))
    return np.array(path)


def log_index(logs, *shocks):
    return logs[2] + np.log(biomass(logs, *shocks)[:-1])


def reported(logs):
    r, capacity, q = np.exp(logs)
    return r, capacity, r * capacity / 4, q, biomass(logs)[-1] / capacity


NAMES = "r carrying_capacity msy q depletion"
SEEN = log_index(TRUTH) + np.random.RandomState(4).normal(0, 0.08, 20)
BEST, COV = optimize.curve_fit(lambda _, *p: log_index(np.array(p)), CATCH, SEEN, TRUTH)


def problem(*indices):
    member = np.repeat(np.eye(len(indices)), [len(each) for each in indices], axis=0)
    seen = np.concatenate([np.arange(len(each)) for each in indices])
    names = tuple("ab"[: len(indices)])
    return observation.Problem(
        CATCH, seen, np.concatenate(indices), "schaefer", 1, member, names, np.ones(len(seen))
    )


def test_the_errors_are_those_of_least_squares():
    fit = production.fit_dynamic(CATCH, np.exp(SEEN), initial_depletion=1)
    assert_delta(fit, NAMES, reported, BEST, COV, rel=1e-4)
    assert problem(SEEN).solve().cov == approx(COV[:2, :2], rel=1e-3)
    assert fit.bootstrap(1500).se["msy"] == approx(fit.se["msy"], rel=0.06)


def test_an_estimated_first_depletion_has_its_error_too():
    def model(_, r, capacity, q, start):
        path = [start * capacity]
        for taken in CATCH[:-1]:
            path.append(path[-1] * (1 + r * (1 - path[-1] / capacity)) - taken)
        return np.log(q * np.array(path))

    best, cov = optimize.curve_fit(model, CATCH, SEEN, [*np.exp(BEST), 1])
    fit = production.fit_dynamic(CATCH, np.exp(SEEN), initial_depletion="estimate")
    assert_delta(fit, "r carrying_capacity q initial_depletion", np.array, best, cov, rel=2e-3)


def test_shocks_add_to_the_errors_and_explain_part_of_the_scatter():
    design = slopes(log_index, BEST)
    response, gradient = np.linalg.pinv(design), slopes(reported, BEST)
    wander = 0.03 * slopes(lambda shocks: np.log(biomass(BEST, shocks)), 0 * CATCH)
    unfitted = np.sum(((np.eye(20) - design @ response) @ wander[:-1]) ** 2)
    index_variance = (np.sum((SEEN - log_index(BEST)) ** 2) - unfitted) / 17
    to_shocks = gradient @ response @ wander[:-1]
    to_shocks[-1] -= reported(BEST)[-1] * wander[-1]  # the true depletion moves too
    variance = index_variance * np.sum((gradient @ response) ** 2, 1) + np.sum(to_shocks**2, 1)
    fit = production.fit_dynamic(CATCH, np.exp(SEEN), initial_depletion=1, process_error=0.03)
    assert [fit.se[name] for name in NAMES.split()] == approx(np.sqrt(variance), rel=1e-3)
    assert fit.bootstrap(1500).se["msy"] == approx(fit.se["msy"], rel=0.06)


def test_two_indices_are_weighted_by_their_scatter_leaning_to_the_average():
    rough = log_index(TRUTH)[:8] + np.random.RandomState(5).normal(0, 0.3, 8)
    weighted, fit = problem(SEEN, rough).reweighted()
    squares = (weighted.residuals(fit.params[None])[0] / weighted.weights) ** 2
    design = weighted.jacobian(fit.params)
    leverage = np.diag(design @ np.linalg.pinv(design))
    variances = []
    for part, n in ((slice(20), 20), (slice(20, None), 8)):
        own = squares[part].sum() / (n - 1 - leverage[part].sum())
        variances.append(own ** (1 - 1 / n) * squares.mean() ** (1 / n))
    assert weighted.weights[[0, -1]] == approx([1, np.sqrt(variances[0] / variances[1])], 0.011)
    shares = np.array([20, 8]) * weighted.weights[[0, -1]] ** 2
    assert weighted.spare == approx(shares.sum() ** 2 / np.sum(shares**2 / [17, 5]))


def chance(shocks, rng):
    found = problem(log_index(TRUTH, rng.normal(0, shocks, 20)) + rng.normal(0, 0.01, 20))
    return uncertainty.chance_of_wandering(found, found.solve())


def test_the_chance_of_wandering_is_even_without_shocks():
    rng = np.random.RandomState(1)
    assert np.mean([chance(0, rng) for _ in range(25)]) == approx(0.5, abs=0.15)


def test_the_chance_of_wandering_is_small_with_shocks():
    rng = np.random.RandomState(1)
    assert np.median([chance(0.03, rng) for _ in range(9)]) < 0.05


@pytest.mark.parametrize(("drift", "noted"), [(1.3, 0), (1.37, 1), (0.77, 0), (0.73, 1)])
def test_indices_conflict_once_they_drift_apart_by_a_third(drift, noted):
    other = np.exp(SEEN) * drift ** np.linspace(0, 1, 20)
    with quiet():
        fit = production.fit_dynamic(CATCH, {"a": other, "b": np.exp(SEEN)}, initial_depletion=1)
    assert sum(f"by a factor of {drift:.2g}" in note for note in fit.notes) == noted


def test_a_dose_of_the_likelihood_leaves_two_fifths_of_the_rows():
    excess = np.linspace(0, 50, 200)
    weights = np.exp(-filtering._dose(excess, 1) * excess)
    assert weights.sum() ** 2 / np.sum(weights**2) == approx(0.4 * 200)
    assert filtering._dose(excess, 0.01) == 0.01


def test_drawn_paths_move_with_their_parameters():
    model = filtering.Filter(
        CATCH / CATCH.mean(), SEEN - SEEN.mean(), (0, 1e-4), filtering.CENTRE, filtering.SPREAD
    )
    params = np.log([0.5, 125 / 90, 1.5, 1e-4, 0.1])  # so little luck that the path is known
    drawn, paths = model.around(params, 1e-5 * np.eye(3), np.random.RandomState(1), 50)
    r, msy = np.exp(drawn[:, :2].T)
    exact = [
        biomass(np.log([a, 360 * b / a]))[-8] * a / (360 * b) for a, b in zip(r, msy, strict=True)
    ]
    assert np.polyfit(exact, paths[-8], 1)[0] == approx(1, abs=0.03)


def test_a_known_first_depletion_is_where_the_state_space_fit_starts():
    index = np.exp(SEEN)
    index[:3] = np.nan
    fit = production.fit_state_space(CATCH, index, initial_depletion=0.7)
    assert fit.table.b_over_bmsy[0] == approx(1.4, rel=0.08)


def test_the_target_yield_is_the_surplus_at_the_target_biomass():
    fit = production.fit_state_space(CATCH, np.exp(SEEN), initial_depletion=1)
    points = advice.reference_points(fit, f_target=0.2)
    assert points.yield_target == approx(fit.predict(points.b_target))
    assert (points.b_target, points.yield_target) == approx((600, 120), rel=0.15)
