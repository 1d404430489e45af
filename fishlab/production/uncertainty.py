"""Standard errors and bootstrap of a dynamic fit, from error in the index and in the stock.

`process_error` is the standard deviation of a yearly shock to ln B. Shocks are carried along the
fitted path, and into the estimates, to first order.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fishlab import draws, fitting, resampling
from fishlab.checks import Array
from fishlab.errors import DataError
from fishlab.production.model import SHAPES
from fishlab.production.observation import Problem, slopes


@dataclass(frozen=True)
class _Sources:
    """How each estimate's relative error answers to each year's ln I, and to each year's shock."""

    index_variance: float
    to_index: dict[str, Array]
    to_shocks: dict[str, Array]


def _wander(problem: Problem, params: Array) -> Array:
    """How each year's ln B (rows) answers to a unit shock in each earlier year (columns)."""
    path, r = problem.depletion(params[None])[0], np.exp(params[0])
    shape = SHAPES[problem.model]
    kept = (path + r * (shape(path * 1.000001) - shape(path)) / 1e-6)[:-1] / path[1:]
    effects = np.eye(len(path), len(kept), -1)
    for t, share in enumerate(kept):
        effects[t + 1] += share * effects[t]
    return effects


def chance_of_wandering(problem: Problem, fit: fitting.Fit) -> float:
    """How often error in the index alone leaves residuals that look this much like shocks.

    It is the most powerful test against shocks as large as the index's error.
    """
    weights = problem.weights[:, None]
    spare = linalg.null_space(np.hstack([problem.jacobian(fit.params), problem.member * weights]).T)
    wander = spare.T @ (_wander(problem, fit.params)[problem.seen] * weights)
    sizes, patterns = np.linalg.eigh(wander @ wander.T)
    seen = problem.residuals(fit.params[None]) @ spare @ patterns
    squares = np.vstack([seen, draws.stream(0).normal(0, 1, (999, len(sizes)))]) ** 2
    left = squares @ (1 / (1 + sizes.clip(0))) / squares.sum(axis=1)
    return float(np.mean(left <= left[0]))


def _sources(problem: Problem, fit: fitting.Fit, process_error: float) -> _Sources:
    jacobian = problem.jacobian(fit.params)
    response = -np.linalg.pinv(jacobian)  # of each parameter, to each year's ln I
    names = list(problem.quantities(fit.params[None]))
    logs = slopes(lambda p: np.log(list(problem.quantities(p).values())).T, fit.params)
    to_index = dict(zip(names, logs.T @ response, strict=True))
    for name, own in zip(problem.q_names, problem.member.T, strict=True):
        to_index[name] += own / own.sum() / problem.weights  # q also takes up the mean residual
    wander = process_error * _wander(problem, fit.params)
    unweighted = wander[problem.seen]
    seen = unweighted * problem.weights[:, None]
    to_shocks = {name: slope @ seen for name, slope in to_index.items()}
    to_shocks["depletion"] -= wander[-1]  # shocks move the truth as well as its estimate
    # Part of the scatter about the fit is the shocks' doing. The rest is the index's.
    left_over = problem.centred(unweighted.T).T + jacobian @ response @ seen
    return _Sources(max(fit.rss - (left_over**2).sum(), 0) / fit.df, to_index, to_shocks)


def errors(problem: Problem, fit: fitting.Fit, process_error: float) -> dict[str, float]:
    """Standard errors of the quantities, by the delta method."""
    sources, se = _sources(problem, fit, process_error), {}
    for name, (value,) in problem.quantities(fit.params[None]).items():
        index, shocks = sources.to_index[name], sources.to_shocks[name]
        se[name] = value * np.sqrt(sources.index_variance * index @ index + shocks @ shocks)
    return se


def resample(
    problem: Problem, fit: fitting.Fit, process_error: float, rng: np.random.RandomState, n: int
) -> dict[str, Array]:
    """Refit n indices, each the fitted one with its residuals drawn afresh, then add the shocks."""
    if not problem.inside(fit.params):
        raise DataError("These data gave no best fit, so they can be taken no further.")
    sources, residuals = (
        _sources(problem, fit, process_error),
        problem.residuals(fit.params[None])[0],
    )
    scale = np.sqrt(sources.index_variance * len(residuals) / fit.rss) if fit.rss else 0
    redrawn = scale * rng.choice(residuals, (n, len(residuals)))
    indices = problem.log_index + (redrawn - residuals) / problem.weights
    params = resampling.solve_batch(lambda p, i: problem.residuals(p, indices[i]), fit.params, n)
    params[~problem.inside(params)] = np.nan
    shocks = rng.standard_normal((n, len(problem.catch)))
    return {
        name: values * np.exp(shocks @ sources.to_shocks[name])
        for name, values in problem.quantities(params, indices).items()
    }
