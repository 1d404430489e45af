"""Schaefer's yearly surplus, from catches and a known catchability (Gulland, section 10.2)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishlab import checks, fitting, plots
from fishlab.checks import Array
from fishlab.errors import DataError
from fishlab.production import model, series
from fishlab.result import Result

# From the parabola a B + b B².
QUANTITIES: dict[str, Callable[..., float]] = {
    "r": lambda a, b: a,
    "carrying_capacity": lambda a, b: -a / b,
    "msy": lambda a, b: -(a**2) / (4 * b),
    "biomass_msy": lambda a, b: -a / (2 * b),
}
LUCK = (4, 0.3)  # the scatter of good and bad years over the index's: a likely and a low value


def _change(b: Any, timing: str) -> Any:
    return b.shift(-1) - b if timing == "start" else (b.shift(-1) - b.shift(1)) / 2


def _working(rows: checks.Rows, q: float, timing: str, lag: int) -> pd.DataFrame:
    """The table of surpluses. Those that lean on an interpolated biomass are not `measured`."""
    observed = pd.Series(rows["index"] / q)
    biomass = observed.interpolate(limit_area="inside")
    change = partial(_change, timing=timing)
    columns = {"year": rows["years"], "catch": rows["catch"], "biomass": biomass}
    return pd.DataFrame(columns).assign(
        change=change(biomass),
        surplus=rows["catch"] + change(biomass),
        stock=biomass.shift(lag),
        measured=change(observed).notna() & observed.shift(lag).notna(),
    )


def _errors(table: pd.DataFrame, slope: Array, timing: str, lag: int) -> list[Array]:
    """The covariance of the measured surpluses about a curve of this slope, for each of LUCK."""
    size = table.biomass.fillna(0).clip(lower=1e-3 * table.biomass.max())
    years, used = pd.DataFrame(np.diag(size)), table.measured
    index = (_change(years, timing)[used] - slope[:, None] * years.shift(lag)[used]).to_numpy()
    luck = years if timing == "start" else (years.shift(1) + 2 * years + years.shift(-1)) / 4
    luck = luck[used].to_numpy()
    return [ratio**2 * luck @ luck.T + index @ index.T for ratio in LUCK]


def yearly_surplus(
    catch: ArrayLike,
    index: ArrayLike,
    q: float,
    years: ArrayLike | None = None,
    *,
    timing: str = "mean",
    lag: int = 0,
) -> Result:
    """Each year's surplus, its catch plus the change in biomass, and a parabola through them.

    Biomass is index / q. If the index is the year's "mean", as a fleet's catch per unit effort
    is, the change is half the difference between the next year and the last. If `timing` is
    "start", it is the next year less this one. The parabola r B (1 − B/B₀) is fitted against the
    biomass `lag` years earlier, for stocks whose increase is mostly recruits of that age.

    No equilibrium is assumed, but q is taken as exact: try a range. The standard errors allow
    for errors in the index, which largely cancel between neighbouring years, and for real good and
    bad years, which do not. A short series can hardly tell them apart, so the intervals run wide
    if production never varies, and a little narrow if it varies much more than the index errs.
    The wrong `timing` biases every estimate.
    Across years with a blank index, biomass is interpolated. The total surplus over such a gap
    is right though its yearly division is not, so those years are shown but not fitted.

    Parameters
    ----------
    catch, index
        Each year's catch in weight, and its index of abundance.
    q
        The index per unit of biomass.
    years
        Calendar years. By default the labels of a Series, or else the rows are successive years.
    timing, lag
        "mean" or "start", and the delay in whole years.

    Returns
    -------
    Result
        `r`, `carrying_capacity`, `msy` and `biomass_msy`, which are NaN, with a warning, if the
        points show no dome. `table` has the working. `predict` gives the surplus at a biomass.

    Examples
    --------
    >>> from fishlab import production
    >>> catch = [50, 150, 250, 250, 150, 50, 20, 20, 50]
    >>> index = production.project(1000, r=0.4, carrying_capacity=1000, catch=catch).biomass / 100
    >>> round(production.yearly_surplus(catch, index, q=0.01, timing="start").msy)
    100

    Notes
    -----
    Taught in chapter 10a. Source: Schaefer (1954).
    """
    q, lag = checks.number("q", q, above=0), checks.count("lag", lag)
    checks.choice("timing", timing, ["mean", "start"])
    table = _working(series.catch_and_index(catch, index, years), q, timing, lag)
    shown = table.dropna()
    x, y, used = (shown[name].to_numpy() for name in ("stock", "surplus", "measured"))
    if used.sum() < 3:
        raise DataError(f"Too few years: this needs 3 with a surplus, and has {used.sum()}.")
    design = np.column_stack([x, x**2])[used]
    fit = fitting.linear(design, y[used])
    a, b = fit.params
    fit = fitting.with_errors(
        fit, design, y[used], *_errors(table, a + 2 * b * x[used], timing, lag)
    )
    domed = a > 0 and b * x.max() < -1e-9 * a and np.all(np.isfinite(fit.cov))
    found = {name: f(a, b) if domed else np.nan for name, f in QUANTITIES.items()}
    se = {name: fit.se_of(f) for name, f in QUANTITIES.items() if domed}

    notes = []
    if not domed:
        notes.append(
            "The surpluses show no dome against biomass, so there is no maximum to estimate. "
            "The yearly values are still in the table. Check q."
        )
    elif not x[used].min() <= found["biomass_msy"] <= x[used].max():
        notes.append("The peak lies outside the biomasses seen, so msy is an extrapolation.")
    elif fitting.two_sided_p(b, fit.se[1], fit.df) > 0.05:
        notes.append("The dome could be chance: the surpluses are too scattered to place its peak.")
    if (table.catch > 2 * table.biomass).any():
        notes.append(
            "A year's catch is more than twice the biomass. Check that index / q is in the units "
            "of the catch."
        )

    def predict(biomass: ArrayLike) -> Array:
        return model.surplus(biomass, found["r"], found["carrying_capacity"])

    return Result(
        "Schaefer's yearly surplus",
        found,
        se=se,
        df=fit.df,
        bounds=fitting.positive(*found),
        details={"n": used.sum()},
        table=table,
        notes=notes,
        predict=predict if domed else None,
        plot=plots.points_and_curve(
            x,
            y,
            lambda biomass: a * biomass + b * biomass**2,
            f"Biomass {lag} years earlier" if lag else "Biomass",
            "Surplus production per year",
            used=used,
            span=(0, x.max()),
        ),
        resample="neighbouring surpluses share an index, so they are not independent. "
        "fit_dynamic has one.",
    )
