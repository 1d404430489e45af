"""Abundance from a sample of the ground: plots counted whole, and hauls of a trawl."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishlab import checks, counting, fitting, groups, resampling
from fishlab.checks import Array
from fishlab.errors import DataError
from fishlab.labels import paired
from fishlab.renaming import renamed
from fishlab.result import Result, critical_value

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KM_PER_NAUTICAL_MILE = 1.852


@renamed(counts="count")
def plot_counts(count: ArrayLike, plots: float) -> Result:
    """N = A × the mean count, where A is the number of equal `plots` in the whole area.

    Lecture notes, part IV. The plots counted must be chosen at random, and every fish in them
    seen. The fish may be clumped, but then a small sample tends to miss the clumps and the
    interval is too often low. With a of the plots counted, the variance is A² (1 − a/A) s²/a.

    Parameters
    ----------
    count
        The number of fish in each plot counted.
    plots
        A, the whole area divided by that of a plot.

    Returns
    -------
    Result
        `n`, with `mean`, `counted` and `dispersion`, the variance over the mean, which is near 1
        for fish scattered at random and larger for clumped ones.

    Examples
    --------
    >>> from fishlab import abundance
    >>> abundance.plot_counts([3, 0, 7, 2, 8], plots=100).n
    400.0

    Notes
    -----
    Taught in chapter 13. Source: the abundance lecture notes, part IV.
    """
    rows = counting.whole(checks.table(count=count), "count").at_least(2, "plots")
    plots, fish = checks.number("plots", plots, above=0), rows["count"]
    if plots < len(rows):
        raise DataError(
            f"plots is {plots:g}, but {len(rows)} were counted. Give the number of plots in the "
            "whole area: its size divided by the size of one plot."
        )
    if not fish.any():
        raise DataError("Every count is zero: no fish were seen. Count more or larger plots.")
    mean, mean_se = fitting.mean_and_se(fish)
    seen, se = fish.sum(), plots * mean_se * np.sqrt(1 - len(rows) / plots)
    unseen, notes = mean * (plots - len(rows)), rows.notes
    if unseen and not se:
        notes.append("Every count is the same, so the interval has no width. Count more plots.")

    def interval(level: float) -> tuple[float, float]:
        low, high = fitting.log_interval(unseen, se, len(rows) - 1)(level) if unseen else (0, 0)
        return seen + low, seen + high

    def plot(ax: "Axes") -> None:
        width = np.ceil((fish.max() + 1) / 25)
        ax.hist(fish, bins=list(np.arange(-0.5, fish.max() + width, width)), rwidth=0.9)
        ax.set(xlabel="Fish in a plot", ylabel="Plots")

    return Result(
        "Plot counts",
        {"n": seen + unseen},
        se={"n": se},
        df=len(rows) - 1,
        intervals={"n": interval},
        details={"counted": len(rows), "mean": mean, "dispersion": fish.var(ddof=1) / mean},
        notes=notes,
        plot=plot,
        resample=lambda rng, n: {
            "n": plots * resampling.stratum_means(rng, n, [fish], len(fish) / plots)[:, 0]
        },
    )


@paired()
def swept_area(
    knots: ArrayLike, hours: ArrayLike, headrope: ArrayLike, spread: ArrayLike = 0.5
) -> Any:
    """Ground covered by a haul, in km²: a = V t h X₂. Depletion slides, 16.

    The speed V is in knots and the `headrope` h in metres. `spread`, X₂, is the width of the
    path as a fraction of the headrope; give 1 if h is a measured wing spread.

    Parameters
    ----------
    knots, hours
        The speed and duration of the tow.
    headrope, spread
        The headrope's length in metres, and the fraction of it that the path is wide.

    Returns
    -------
    float or array
        Square kilometres.

    Examples
    --------
    >>> from fishlab import abundance
    >>> round(abundance.swept_area(knots=3, hours=1, headrope=20), 4)
    0.0556

    Notes
    -----
    Taught in chapter 13. Source: Gulland (1983), through the depletion and survey notes.
    """
    knots, hours, headrope, spread = checks.together(
        knots=checks.array("knots (not metres a minute)", knots, above=0, below=15),
        hours=checks.array("hours (not minutes)", hours, above=0, below=15),
        headrope=checks.array("headrope (in metres)", headrope, at_least=0.5),
        spread=checks.array("spread (a fraction of the headrope)", spread, above=0, at_most=1),
    )
    return checks.plain(knots * KM_PER_NAUTICAL_MILE * hours * headrope / 1000 * spread)


def _by_stratum(area: Any, stratum: Any) -> bool:
    """Whether `area` is a Series labelled by stratum, as against a column of the hauls' table."""
    if not isinstance(area, pd.Series) or stratum is None:
        return False
    if len(area) == np.size(stratum) and pd.api.types.is_integer_dtype(area.index):
        return False
    return area.index.is_unique and area.index.isin(np.ravel(stratum)).any()


def _hauls(catch: ArrayLike, swept: ArrayLike, area: Any, stratum: Any) -> checks.Rows:
    """One row for each haul, with the area of its stratum."""
    size = np.size(checks.floats("catch", catch))
    given = {"catch": catch, "swept": swept, "stratum": "all" if stratum is None else stratum}
    if not isinstance(area, Mapping):
        given["area"] = area
    elif stratum is None:
        raise DataError("area is given by stratum, so give each haul's stratum as well.")
    columns = {name: [v] * size if np.ndim(v) == 0 else v for name, v in given.items()}
    rows = checks.table(**columns, labels=["stratum"], blanks="drop")
    if isinstance(area, Mapping):
        known = np.array([label in area for label in rows["stratum"]])
        rows.require(known, "stratum", "area has no entry for it. Check the spelling.")
        areas = [checks.number(f"area of {s}", area[s], above=0) for s in rows["stratum"]]
        rows = checks.Rows(rows.columns | {"area": np.array(areas)}, rows.positions, rows.dropped)
    elif np.ndim(area) == 0 and len(set(rows["stratum"])) > 1:
        raise DataError("area is one number. Give the area of each stratum, as a dictionary.")
    rows.non_negative("catch").positive("swept", "area")
    first = pd.Series(rows["area"]).groupby(rows["stratum"], sort=False).transform("first")
    rows.require(
        rows["area"] == first.to_numpy(),
        "area",
        "other hauls in that stratum give a different one. Give each stratum's whole area.",
    )
    return rows.require(
        rows["swept"] < rows["area"], "swept", "it is not less than area. Use one unit for both."
    )


def _cubes(values: Array) -> float:
    """n times the unbiased third moment about the mean; zero if there are too few to tell."""
    n = len(values)
    return np.sum((values - values.mean()) ** 3) * n**2 / ((n - 1) * (n - 2)) if n > 2 else 0.0


@paired("catch", "swept", "stratum")
def swept_area_biomass(
    catch: ArrayLike,
    swept: ArrayLike,
    area: ArrayLike | Mapping[Any, float],
    stratum: ArrayLike | None = None,
    *,
    retained: float,
) -> Result:
    """B = Σ A × mean(catch / a) / X₁, summed over the strata. Depletion slides, 16 to 19.

    Give one row for each haul, the empty ones included. `swept`, a, is the ground a haul
    covered, in the same unit as `area`, A. `area` is one number, a dictionary by stratum, or a
    column giving the area of each haul's stratum. `retained`, X₁, is the fraction of the fish in
    the net's path that it catches: the slides take 0.5, and 1 gives the least there can be.

    Assumes hauls placed at random within each stratum. The interval is symmetric on the log
    scale, but reaches higher if the hauls are skewed. Most surveys of patchy fish miss the densest
    patches, so the upper limit is then Hall's (1992) for a survey with one more large haul. It is
    still too often low if a few hauls hold nearly all the fish. It takes X₁ as exact, though that
    is usually the greatest doubt. For its variance, a stratum with one haul is collapsed with its
    neighbour in order of name.

    Parameters
    ----------
    catch, swept
        Each haul's catch in weight, and the area that it swept.
    area, stratum
        The area of the ground or of each stratum, and each haul's stratum.
    retained
        X₁, from 0 to 1.

    Returns
    -------
    Result
        `biomass`, in the unit of catch, and `density`; `table` has each stratum's share.

    Examples
    --------
    >>> from fishlab import abundance
    >>> stratum, area = ["deep", "deep", "shallow", "shallow"], {"deep": 300, "shallow": 100}
    >>> fit = abundance.swept_area_biomass([4, 6, 18, 22], 0.05, area, stratum, retained=0.5)
    >>> round(fit.biomass)
    140000

    Notes
    -----
    Taught in chapter 13. Source: Gulland (1983), through the depletion and survey notes.
    """
    retained = checks.number("retained (a fraction)", retained, above=0, at_most=1)
    if _by_stratum(area, stratum):
        area = dict(pd.Series(area))
    rows = _hauls(catch, swept, area, stratum)
    if not rows["catch"].any():
        raise DataError("catch is zero in every haul: no fish were found.")
    hauls = pd.DataFrame(rows.columns).assign(density=rows["catch"] / rows["swept"] / retained)
    strata = hauls.groupby("stratum", sort=False)
    table = strata.agg(area=("area", "first"), hauls=("area", "size"), density=("density", "mean"))
    table["biomass"] = table["area"] * table["density"]
    # Collapsing goes by the strata's names, so that the order of the rows does not matter.
    names = groups.split("stratum", rows["stratum"])[0]
    parts = [hauls["density"].to_numpy()[rows["stratum"] == name] for name in names]
    variances, dfs = groups.variances(parts)
    size, counts = (table[name][names].to_numpy() for name in ("area", "hauls"))
    variance = size**2 * variances / counts
    table["se"] = pd.Series(np.sqrt(variance), names)

    notes = rows.notes
    named = area if isinstance(area, Mapping) else np.ravel([] if stratum is None else stratum)
    missed = {str(s) for s in named if pd.notna(s)} - {"", "nan", *map(str, table.index)}
    if missed:
        notes.append(
            f"There is no usable haul in stratum {', '.join(sorted(missed))}, so the biomass "
            "leaves out the fish there."
        )
    if rows["swept"].max() > 50 * rows["swept"].min():
        notes.append("One haul swept over 50 times the ground of another. Check their units.")
    if len(rows) == 1:
        notes.append("There is only one haul, so the biomass has no standard error. Add hauls.")
    else:
        notes += groups.about_collapsing("haul", "stratum", names, counts == 1)

    biomass, whole_area = table["biomass"].sum(), table["area"].sum()
    se = np.sqrt(variance.sum())
    df = groups.pooled_df(variance, dfs) if se > 0 else np.inf

    def plot(ax: "Axes") -> None:
        ax.bar(table.index.astype(str), table["density"], alpha=0.4, label="Mean")
        ax.plot(hauls["stratum"].astype(str), hauls["density"], "o", markersize=4, label="Hauls")
        ax.set(xlabel="Stratum", ylabel="Biomass per unit area")
        ax.legend()

    def resample(rng: np.random.RandomState, n: int) -> dict[str, Array]:
        total = np.maximum(resampling.stratum_means(rng, n, parts), 0) @ size
        return {"biomass": total, "density": total / whole_area}

    third = (size / counts) ** 3 @ [_cubes(part) for part in parts]

    def limits(by: float, level: float) -> tuple[float, float]:
        low, high = fitting.log_interval(biomass, se, df)(level)
        if se > 0 and third > 1e-6 * se**3:
            missed = np.cbrt(third / 2)  # what a haul adds, if it causes half of the skew
            centre, spread = biomass + missed, np.hypot(se, missed)
            skew = (third + missed**3) / spread**3
            reach = 3 / skew * (1 - np.cbrt(1 - skew * (critical_value(level, df) + skew / 6)))
            high = max(high, centre + reach * spread)
        return low / by, high / by

    scales = {"biomass": 1.0, "density": whole_area}
    return Result(
        "Swept-area biomass",
        {name: biomass / by for name, by in scales.items()},
        se={name: se / by for name, by in scales.items()},
        df=df,
        intervals={name: partial(limits, by) for name, by in scales.items()},
        bounds={name: (rows["catch"].sum() / by, np.inf) for name, by in scales.items()},
        details={"hauls": len(rows), "area": whole_area, "retained": retained},
        table=table,
        notes=notes,
        plot=plot,
        resample=resample if len(rows) > 1 else "one haul shows no scatter. Add hauls.",
    )
