"""The surplus production model fitted through time, with no assumption of equilibrium."""

import functools
from collections.abc import Mapping
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from fishlab import checks, fitting, plots
from fishlab.checks import Array
from fishlab.errors import DataError
from fishlab.production import series, uncertainty
from fishlab.production.model import SHAPES, surplus
from fishlab.production.observation import FLOOR, Problem
from fishlab.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _uninformative(problem: Problem, fit: fitting.Fit, path: Array) -> list[str]:
    """The first reason, if any, why this series cannot tell productivity from size."""
    fitted = np.log(path[np.unique(problem.seen)])
    explained = np.sum(problem.centred(problem.log_index) ** 2) - fit.rss
    ratio = max(explained, 0) / problem.size / max(fit.rss / fit.df, 1e-12)
    if np.ptp(fitted) < 0.1 or special.fdtrc(problem.size, fit.df, ratio) > 0.05:
        return [
            "The index shows no clear response to the catches, so the series is uninformative: "
            "it fits a stock of almost any size. Do not base advice on these estimates."
        ]
    recovery = (fitted - np.minimum.accumulate(fitted)).max()
    decline = (np.maximum.accumulate(fitted) - fitted).max()
    if min(recovery, decline) < min(0.1, 0.15 * np.ptp(fitted)):
        return [
            f"This is a one-way trip: the stock only {'falls' if decline > recovery else 'rises'}. "
            "A large, unproductive stock and a small, productive one can both do that, so r and "
            "carrying_capacity are hard to tell apart, and msy rests on the model's shape."
        ]
    return []


def _wanders(problem: Problem, fit: fitting.Fit, path: Array) -> bool:
    sound = problem.inside(fit.params) and path.min() > FLOOR
    return bool(sound and uncertainty.chance_of_wandering(problem, fit) < 0.05)


def _cautions(
    problem: Problem, fit: fitting.Fit, path: Array, years: Array, process_error: float
) -> list[str]:
    notes = _uninformative(problem, fit, path)
    if not problem.inside(fit.params):
        notes.append(
            "There is no best fit: the search ran to its limit on r, carrying_capacity or "
            "initial_depletion. The numbers show where it stopped and are not estimates."
        )
    elif fit.se[:2].max() > 0.5 and not notes:
        notes.append(
            "The data barely determine r and carrying_capacity. They need years of both high and "
            "low catch, at both high and low abundance."
        )
    if path.min() <= FLOOR:
        notes.append(
            "The fitted stock is too small to supply the catches and dies out. Check the catches, "
            "above all in the last years."
        )
    residuals = problem.residuals(fit.params[None])[0]
    n = len(residuals)
    by_chance = 2 / np.sqrt(n) - (n - fit.df) / n  # fitting makes the correlation negative
    runs = residuals[1:] @ residuals[:-1] > max(by_chance, 0.25) * fit.rss
    if fit.rss > 1e-8 and not process_error and (runs or _wanders(problem, fit, path)):
        notes.append(
            "The index stays above or below the fit for years at a time, so the intervals are too "
            "narrow. Recruitment may vary (give process_error), catchability may have changed, "
            "or initial_depletion be wrong."
        )
    misses = np.abs(residuals - np.median(residuals))
    if misses.max() > max(0.7, 8 * np.median(misses)):
        notes.append(
            f"The index in year {years[problem.seen][misses.argmax()]:g} is far from the fit, "
            "and much further than the rest. Check it, and try the fit with it left blank."
        )
    return notes


def _read(
    catch: ArrayLike, index: ArrayLike | Mapping[str, ArrayLike], years: ArrayLike | None
) -> tuple[checks.Rows, pd.DataFrame]:
    """The years and catches, and a column for each index."""
    given, columns = series.indices(index), {}
    for name, values in given.items():
        try:
            rows = series.catch_and_index(catch, values, years)
            seen = rows.where(~np.isnan(rows["index"]))
            seen.at_least(6 if len(given) == 1 else 3, "years with an index")
            if np.ptp(seen["index"]) == 0:
                raise DataError(
                    "index is the same in every year, so it shows no response to fishing."
                )
        except DataError as error:
            raise DataError(f"With index {name!r}: {error}" if len(given) > 1 else error) from None
        columns[name] = rows["index"]
    table = pd.DataFrame(columns)
    if table.count().sum() < 5 + len(given):
        raise DataError(f"Too few years with an index: these need {5 + len(given)} values in all.")
    return rows, table


def _conflicts(indices: pd.DataFrame, years: Array) -> list[str]:
    """A note for each pair of indices that drift apart by a third, beyond their scatter."""
    notes = []
    for first, second in combinations(indices, 2):
        ratio = np.log(indices[first] / indices[second]).to_numpy()
        if (both := np.isfinite(ratio)).sum() >= 4:
            line = fitting.line(years[both] - years[0], ratio[both])
            drift = np.exp(line.slope * np.ptp(years[both]))
            chance = fitting.two_sided_p(line.slope, line.se[1], line.df)
            if chance < 0.01 and not 0.75 < drift < 4 / 3:
                notes.append(
                    f"The index {first!r} drifts against {second!r}, by a factor of {drift:.2g}, "
                    "so they cannot both be following the stock. Fit each alone and compare."
                )
    return notes


def fit_dynamic(
    catch: ArrayLike,
    index: ArrayLike | Mapping[str, ArrayLike],
    model: str = "schaefer",
    initial_depletion: float | str | None = None,
    *,
    years: ArrayLike | None = None,
    process_error: float = 0.0,
) -> Result:
    """Fit B′ = B + surplus(B) − C, year by year, to an index of abundance I = q B.

    The surplus is r B (1 − B/B₀) for "schaefer" (Gulland, section 10.2) and r B ln(B₀/B) for
    "fox". B is the biomass at the start of the year, and B₀ the carrying capacity.
    `initial_depletion` is B/B₀ in the first year: 1 for a stock not fished before, another known
    share, or "estimate". Left out, it is 1, with a warning if the first catch is already large.
    Every year needs its catch, in order of year unless `years` is given. The index may have blanks.

    All error is taken to be in the index, and log-normal: catches are exact, q is constant and
    the stock follows the model without fail. Real stocks have good and bad years, and then
    the intervals are much too narrow, often with no sign of it in the residuals. To allow for
    them, give `process_error`: 0.1 if a year's luck typically moves the biomass by 10%. One index
    can seldom measure it, so try a range. It widens the intervals, the bootstrap and `forecast`,
    and leaves the estimates as they are.

    The series must show the stock both falling under heavy catches and recovering under light
    ones; the result warns if it does not.

    Parameters
    ----------
    catch
        Each year's catch in weight.
    index
        An index of abundance, in any unit, or a table or dictionary of several. Each has its own q,
        and is weighted by its own scatter about the fit. A Series labelled by year may cover fewer
        years than the catch.
    model
        "schaefer" or "fox".
    initial_depletion
        B/B₀ in the first year, or "estimate".
    years
        Calendar years. By default the labels of a Series, or else the rows are successive years.
    process_error
        The standard deviation of a year's luck in ln B, from 0 to 0.5.

    Returns
    -------
    Result
        `r`, `carrying_capacity`, `msy`, `biomass_msy`, `f_msy` (as catch over biomass), `q`,
        `depletion` (B/B₀ after the last year's catch), and `initial_depletion` if it was estimated.
        `table` has each year's biomass. `predict` gives the surplus at a biomass, `bootstrap`
        resamples the residuals, and `forecast` looks ahead. With several indices, each has its own
        columns and estimates, such as `q_survey` and `sigma_survey`.

    Examples
    --------
    >>> from fishlab import production
    >>> catch = [50, 150, 250, 250, 150, 50, 20, 20, 50]
    >>> index = production.project(1000, r=0.4, carrying_capacity=1000, catch=catch).biomass / 100
    >>> fit = production.fit_dynamic(catch, index.round(2))
    >>> round(fit.msy), round(fit.q, 3)
    (100, 0.01)

    Notes
    -----
    Taught in chapter 10a. Source: Schaefer (1954); Fox (1970); Polacheck et al. (1993).
    """
    checks.choice("model", model, SHAPES)
    shock = checks.number("process_error (a share)", process_error, at_least=0, at_most=0.5)
    start = None
    if initial_depletion is None:
        start = 1.0
    elif isinstance(initial_depletion, str):
        checks.choice("initial_depletion, if not a number,", initial_depletion, ["estimate"])
    else:
        start = checks.number("initial_depletion", initial_depletion, above=0, at_most=2)
    rows, indices = _read(catch, index, years)
    which, seen = np.nonzero(indices.notna().to_numpy().T)
    names = list(indices)
    suffixes = [f"_{name}" for name in names] if len(names) > 1 else [""]
    problem, fit = Problem(
        rows["catch"],
        seen,
        np.log(indices.to_numpy()[seen, which]),
        model,
        start,
        np.eye(len(names))[which],
        tuple(f"q{suffix}" for suffix in suffixes),
        np.ones(len(seen)),
    ).reweighted()
    found = {name: value[0] for name, value in problem.quantities(fit.params[None]).items()}
    path = problem.depletion(fit.params[None])[0]

    notes = _cautions(problem, fit, path, rows["years"], shock) + _conflicts(indices, rows["years"])
    if initial_depletion is None and rows["catch"][0] > 0.75 * rows["catch"].mean():
        notes.append(
            "The fit takes the stock to be unfished in the first year, yet the catch was already "
            "large. If it was fished before, depletion is too hopeful. Add the earlier catches, "
            "with a blank index, or give initial_depletion: 1, a lower share, or 'estimate'."
        )

    se = uncertainty.errors(problem, fit, shock) if problem.inside(fit.params) else {}
    when, biomass = rows["years"], path[:-1] * found["carrying_capacity"]
    table = pd.DataFrame({"year": when, "catch": rows["catch"]})
    for suffix, name in zip(suffixes, names, strict=True):
        table[f"index{suffix}"] = indices[name]
        table[f"fitted{suffix}"] = found[f"q{suffix}"] * biomass
        table[f"residual{suffix}"] = np.log(indices[name] / table[f"fitted{suffix}"])
    df = min(fit.df, problem.spare)
    misses = problem.residuals(fit.params[None])[0] / problem.weights
    sigmas = np.sqrt(problem.means(misses**2) * len(seen) / fit.df)
    q = pd.Series([found[name] for name in problem.q_names], names)

    def plot(ax: "Axes") -> None:
        if len(names) == 1:
            plots.points_and_curve(
                when[seen],
                np.exp(problem.log_index),
                lambda year: np.interp(year, when, table["fitted"]),
                "Year",
                "Index of abundance",
                span=(when[0], when[-1]),
            )(ax)
            return
        for name in names:
            ax.plot(when, indices[name] / q[name], "o", label=f"{name} / q")
        ax.plot(when, biomass, label="Fitted")
        ax.set(xlabel="Year", ylabel="Biomass", ylim=(0, None))
        ax.legend()

    return Result(
        f"Dynamic {model.title()} model",
        found,
        se=se,
        df=df,
        intervals={name: fitting.log_interval(found[name], se[name], df) for name in se},
        details={
            "n": len(seen),
            **{f"sigma{suffix}": sigma for suffix, sigma in zip(suffixes, sigmas, strict=True)},
            **({"q": q} if len(names) > 1 else {}),
            "model": model,
            "process_error": shock,
        },
        table=table.assign(biomass=biomass, f=rows["catch"] / biomass),
        notes=notes,
        predict=lambda biomass: surplus(biomass, found["r"], found["carrying_capacity"], model),
        plot=plot,
        resample=functools.partial(uncertainty.resample, problem, fit, shock),
    )
