"""Bhattacharya's method: peel normal components off a length sample, from the left."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishlab import checks, fitting, resampling
from fishlab.checks import Array, Mask
from fishlab.errors import DataError
from fishlab.lengths import components
from fishlab.renaming import renamed
from fishlab.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NAMES = ["mean", "sd", "number"]


@dataclass(frozen=True)
class _Component:
    mean: float
    sd: float
    number: float
    mean_se: float
    slope_t: float
    slope: float
    length: Array
    counts: Array


def _component(sample: components.Sample, left: Array, used: Mask) -> _Component | None:
    """The normal curve through the classes used, or None if their logarithms do not bend down.

    Neighbouring log differences share a count, so the line is fitted by way of the parabola
    through ln N of which it is the slope. That weights each count properly.
    """
    centre, counts = sample.length[used].mean(), left[used]
    x = (sample.length[used] - centre) / sample.width
    fit = fitting.linear(np.vander(x, 3), np.log(counts), counts**2 / sample.counts[used])
    a, b, _ = fit.params
    if not -6 < a < -1e-6:
        return None
    weighted = np.vander(x, 3) * (counts / np.sqrt(sample.counts[used]))[:, None]
    cov = np.linalg.inv(weighted.T @ weighted) * max(fit.rss / max(fit.df, 1), 1)
    mean = centre - sample.width * b / (2 * a)
    sd = sample.width * np.sqrt(-1 / (2 * a) - 1 / 12)
    share = sample.shares(mean, sd)[0, used].sum()
    if share < 0.01:
        return None
    return _Component(
        mean=mean,
        sd=sd,
        number=counts.sum() / share,
        mean_se=sample.width * fitting.delta_se(lambda a, b, _: b / (2 * a), fit.params, cov),
        slope_t=-a / np.sqrt(cov[0, 0]),
        slope=2 * a / sample.width,
        length=sample.length[used],
        counts=counts,
    )


def _first_clear(sample: components.Sample, left: Array) -> _Component | None:
    """The shortest run of classes, from the left, that shows a definite peak and passes it."""
    clear = (left >= 3) & (left > sample.counts / 3)
    index = np.arange(len(left))
    for first in np.flatnonzero(clear & ~np.r_[False, clear[:-1]]):
        for last in range(first + 2, len(left)):
            if not clear[first : last + 1].all():
                break
            found = _component(sample, left, (index >= first) & (index <= last))
            if found and found.slope_t > 3:
                inside = sample.length[first] < found.mean < sample.length[last] - 0.7 * found.sd
                if inside:
                    return found
    return None


def _in_range(sample: components.Sample, left: Array, limits: Array) -> _Component:
    rows = checks.table(length=sample.length).within("length", "Each of ranges", limits)
    used = np.isin(sample.length, rows["length"]) & (left > 0)
    where = f"From {limits[0]:g} to {limits[1]:g}"
    if used.sum() < 3:
        raise DataError(f"{where}, fewer than 3 classes have fish left. Widen or drop that range.")
    found = _component(sample, left, used)
    if found is None:
        raise DataError(
            f"{where}, the log differences do not fall as those of a normal curve do. "
            "Choose classes on the clean left side and the top of a mode."
        )
    return found


def _without(sample: components.Sample, left: Array, part: _Component) -> Array:
    """The fish that are left for later components."""
    left = np.maximum(left - part.number * sample.shares(part.mean, part.sd)[0], 0)
    return np.where(sample.length <= part.length[-1], 0, left)


def _peel(sample: components.Sample, chosen: Array | None) -> tuple[list[_Component], Array]:
    """The components in the chosen ranges, or in any that are clear, and the fish left over."""
    left, found = sample.counts.copy(), list[_Component]()
    while chosen is None or len(found) < len(chosen):
        if chosen is None:
            part = _first_clear(sample, left)
        else:
            part = _in_range(sample, left, chosen[np.argsort(chosen[:, 0])[len(found)]])
        if part is None:
            break
        found.append(part)
        left = _without(sample, left, part)
    return found, left


def _inherited(sample: components.Sample, found: list[_Component]) -> Array:
    """The variance that each mean takes over from the classes that fixed earlier components."""
    ranges, variance = [np.isin(sample.length, part.length) for part in found], np.zeros(len(found))
    for first, classes in enumerate(ranges[:-1]):
        for i in np.flatnonzero(classes):
            left = sample.counts.copy()
            left[i] += 1e-4 * np.sqrt(left[i])
            for j, used in enumerate(ranges):
                if left[used].min() <= 0 or not (part := _component(sample, left, used)):
                    break
                variance[j] += (j > first) * ((part.mean - found[j].mean) / 1e-4) ** 2
                left = _without(sample, left, part)
    return variance


@renamed(catch="count")
def bhattacharya(
    length: ArrayLike, count: ArrayLike | None = None, ranges: ArrayLike | None = None
) -> Result:
    """Split a length sample into normal components, by Bhattacharya's (1967) straight lines.

    For one normal component in classes of width w, ln(N₂/N₁) of neighbouring classes falls in a
    straight line against the edge between them. The line crosses zero at the mean, and its slope
    is −w / (σ² + w²/12). The youngest component is fitted where no other overlaps it and is
    subtracted, which leaves the left side of the next one clean. Errors pass from each component
    to the next, and the standard errors count them. Use the means to start `fit_mixture`.

    Parameters
    ----------
    length, count
        Class midpoints and the number of fish in each; or single fish, with no `count`.
    ranges
        The classes to use for each component, such as ``[(10, 16), (20, 27)]``, inclusive. By
        default each run of classes is extended until it has clearly passed a peak.

    Returns
    -------
    Result
        Arrays `mean`, `sd` and `number`, and `unassigned`, the fish left over. `table` adds each
        range and the separation index. `plot` shows the lines, and `predict` takes class
        midpoints and gives the expected count. The bootstrap redraws fish in the same ranges.

    Examples
    --------
    >>> from fishlab import datasets, lengths
    >>> fish = datasets.load("trawl_lengths")  # simulated with L∞ 40 cm and K 0.6
    >>> table = lengths.from_fish(fish.date, fish.length, width=1)
    >>> fit = lengths.bhattacharya(table.length, table["2022-01-15"], [(16, 21), (26, 32)])
    >>> fit.mean.round().tolist()
    [19.0, 29.0]

    Notes
    -----
    Taught in chapter 14. Source: Bhattacharya (1967).
    """
    sample = components.checked(length, count)
    chosen = None if ranges is None else np.atleast_2d(checks.array("ranges", ranges))
    if chosen is not None and chosen.shape[1:] != (2,):
        raise DataError("ranges must be pairs of lengths, such as ranges=[(10, 16), (20, 27)].")
    found, left = _peel(sample, chosen)
    if not found:
        raise DataError(
            "No run of classes shows a clear mode. Use wider classes or more fish, or choose "
            "the classes yourself with ranges=."
        )

    mean, sd, number, mean_se = np.array([(p.mean, p.sd, p.number, p.mean_se) for p in found]).T
    table, notes = components.summary(mean, sd, number)
    notes += [
        f"The line for the component at {part.mean:.3g} is too uncertain, or crosses zero too far "
        "from the classes used, to fix its mean. Choose other ranges."
        for part in found
        if part.slope_t < 2 or not part.length[0] < part.mean < part.length[-1] + part.sd
    ]
    if abs(1 - number.sum() / sample.counts.sum()) > 0.15:
        notes.append(
            f"The components hold {number.sum():.0f} fish and the sample "
            f"{sample.counts.sum():.0f}, so modes are missed or misjudged. Choose other ranges."
        )

    def plot(ax: "Axes") -> None:
        ax.axhline(0, color="grey", linestyle=":")
        for part in found:
            edge = (part.length[1:] + part.length[:-1]) / 2
            change = np.diff(np.log(part.counts)) * sample.width / np.diff(part.length)
            (points,) = ax.plot(edge, change, "o", label=f"Mean {part.mean:.3g}")
            ax.plot(edge, part.slope * (edge - part.mean), color=points.get_color())
        ax.set(xlabel="Length", ylabel="ln(next class / this class)")
        ax.legend()

    def refit(counts: Array) -> dict[str, list[float]]:
        same = np.array([part.length[[0, -1]] for part in found])
        parts = _peel(replace(sample, counts=counts), same)[0]
        return {name: [getattr(part, name) for part in parts] for name in NAMES}

    return Result(
        "Bhattacharya's method",
        {"mean": mean, "sd": sd, "number": number},
        se={"mean": np.sqrt(mean_se**2 + _inherited(sample, found))},
        bounds=fitting.positive("mean"),
        details={"n": sample.counts.sum(), "unassigned": left.sum()},
        table=table.assign(
            first=[part.length[0] for part in found], last=[part.length[-1] for part in found]
        ),
        notes=sample.notes + notes,
        predict=lambda at: sample.expected(at, mean, sd, number),
        plot=plot,
        resample=resampling.by_fish(refit, NAMES, sample.counts),
    )
