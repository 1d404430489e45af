"""Gill-net selection by the methods that can be worked on graph paper (Gulland 7.4)."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishlab import checks, fitting, plots, resampling
from fishlab.checks import Array
from fishlab.errors import DataError, quiet
from fishlab.renaming import renamed
from fishlab.result import Result, critical_value
from fishlab.selection import gillnets

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _ratio_lines(
    length: Array, catch: Array, effort: Array, mesh: Array, use: checks.Mask
) -> tuple[fitting.Fit, pd.DataFrame]:
    """Intercept and slope for each pair of neighbouring nets, with their joint covariance.

    A log catch has a variance proportional to about 1 / (catch + 1). Neighbouring pairs share a
    net, so the covariance is carried through from the log catches, and its size set by the
    scatter.
    """
    safe = np.where(catch > 0, catch, 1)
    logs, variance = np.log(safe / effort).ravel(), 1 / (safe.ravel() + 1)
    cells = np.eye(catch.size).reshape(*catch.shape, -1)
    solvers, tables, scatter, expected = [], [], 0.0, 0.0
    for i in range(len(mesh) - 1):
        both = use & (catch[:, i] > 0) & (catch[:, i + 1] > 0)
        if both.sum() < 3:
            raise DataError(
                f"Too few length classes were caught by both mesh {mesh[i]:g} and mesh "
                f"{mesh[i + 1]:g}: a line needs 3, and has {both.sum()}. Use fit_gillnets."
            )
        to_ratio = cells[both, i + 1] - cells[both, i]
        design = np.column_stack([np.ones(both.sum()), length[both]])
        solvers.append(np.linalg.pinv(design) @ to_ratio)
        to_residual, weight = to_ratio - design @ solvers[-1], 1 / (to_ratio**2 @ variance)
        scatter += weight @ (to_residual @ logs) ** 2
        expected += weight @ to_residual**2 @ variance
        table = {"small": mesh[i], "large": mesh[i + 1], "length": length[both]}
        ratio, fitted = to_ratio @ logs, design @ solvers[-1] @ logs
        tables.append(pd.DataFrame(table).assign(log_ratio=ratio, fitted=fitted))
    solver, working = np.vstack(solvers), pd.concat(tables, ignore_index=True)
    cov = scatter / expected * (solver * variance) @ solver.T
    return fitting.Fit(solver @ logs, cov, scatter, len(working) - len(solver)), working


@renamed(catch="count")
def holt(
    length: ArrayLike,
    count: ArrayLike,
    mesh: ArrayLike,
    *,
    lengths: ArrayLike | None = None,
    effort: ArrayLike | None = None,
    rounded_down: float = 0.0,
) -> Result:
    """Holt's method: normal curves from the line ln(C₂ / C₁) = a + b × length for two nets.

    If the curves have the same height and spread, and modes proportional to the meshes m₁ and
    m₂, the selection factor is −2a / (b (m₁ + m₂)) and spread² is factor × (m₂ − m₁) / b. With
    more nets, each neighbouring pair gives a line, and the factors and squared spreads are
    averaged. The arguments are as in `fit_gillnets`; `lengths` is the inclusive range to use.

    A class missing from either net has no logarithm and is left out. That flattens the line, so
    with sparse tails the spread is too wide; the selection factor is not affected. The
    intervals therefore come from `fit_gillnets`, which uses those classes, stretched if need be
    to hold the estimates. Keep to well-filled classes, or use `fit_gillnets` itself.

    Parameters
    ----------
    length
        Class midpoints, in any unit.
    count, mesh
        Numbers of fish, with a row for each length and a column for each net; and each net's mesh
        size, in any unit.
    lengths
        The range of midpoints to use.
    effort
        Each net's fishing time, if they differ.
    rounded_down
        The unit to which lengths were rounded down; 0 if they are midpoints.

    Returns
    -------
    Result
        `selection_factor`, `spread` and the smallest mesh's `mode`. `pairs` has each pair's line
        and `table` the log ratios. `predict` takes lengths and a mesh.

    Examples
    --------
    >>> from fishlab import selection
    >>> count = [[100, 46], [96, 60], [86, 74], [74, 86], [60, 96], [46, 100]]
    >>> round(selection.holt([25, 26, 27, 28, 29, 30], count, mesh=[5, 6]).selection_factor, 2)
    5.0

    Notes
    -----
    Taught in chapter 7. Source: Holt (1963).
    """
    size, catch, mesh, effort, notes = gillnets.read_nets(length, count, mesh, effort, rounded_down)
    chosen = checks.table(length=size).within("length", "lengths", lengths)["length"]
    use = np.isin(size, chosen)
    fit, table = _ratio_lines(size, catch, effort, mesh, use)
    if (flat := fit.params[1::2] * np.ptp(size) < 1e-9).any():
        i = int(np.argmax(flat))
        raise DataError(
            f"Mesh {mesh[i + 1]:g} does not catch larger fish than mesh {mesh[i]:g}. Check the "
            "order of the columns, narrow lengths=, or use fit_gillnets."
        )

    def by_pair(*lines: float) -> tuple[Array, Array]:
        a, b = np.reshape(lines, (-1, 2)).T
        factor = -2 * a / (b * (mesh[:-1] + mesh[1:]))
        return factor, factor * np.diff(mesh) / b

    factors, variances = by_pair(*fit.params)
    if factors.min() <= 0:
        raise DataError("The larger mesh catches more at every length. Check the nets' effort.")
    factor, spread = factors.mean(), np.sqrt(variances.mean())
    factor_se = fit.se_of(lambda *p: by_pair(*p)[0].mean())
    spread_se = fit.se_of(lambda *p: np.sqrt(by_pair(*p)[1].mean()))
    if np.any(fit.params[1::2] < critical_value(0.95, fit.df) * fit.se[1::2]):
        notes.append("A line's slope is barely above zero, so its spread could be far out.")

    found = {"selection_factor": factor, "mode": factor * mesh[0], "spread": spread}
    se = {"selection_factor": factor_se, "mode": factor_se * mesh[0], "spread": spread_se}

    def limits(name: str, level: float) -> tuple[float, float]:
        try:
            with quiet():
                whole = gillnets.fit_gillnets(size[use], catch[use], mesh, effort=effort)
        except DataError:
            return fitting.log_interval(found[name], se[name], fit.df)(level)
        return fitting.stretched(whole, name, found[name])(level)

    def plot(ax: "Axes") -> None:
        for _, pair in table.groupby("small"):
            label = f"{pair['large'].iloc[0]:g} / {pair['small'].iloc[0]:g}"
            (line,) = ax.plot(pair["length"], pair["fitted"], label=label)
            ax.plot(pair["length"], pair["log_ratio"], "o", color=line.get_color())
        ax.set(xlabel="Length", ylabel="ln(catch in larger mesh / catch in smaller)")
        ax.legend(title="Meshes")

    pairs = pd.DataFrame({"small": mesh[:-1], "large": mesh[1:]})
    pairs[["intercept", "slope"]] = fit.params.reshape(-1, 2)
    return Result(
        "Gill-net selection: Holt's method",
        found,
        se=se,
        df=fit.df,
        intervals={name: partial(limits, name) for name in found},
        bounds=fitting.positive("selection_factor", "mode", "spread"),
        details={"pairs": pairs.assign(selection_factor=factors, spread=np.sqrt(variances))},
        table=table,
        notes=notes,
        predict=gillnets.normal_nets(mesh[0], factor, spread),
        plot=plot,
        resample=resampling.by_fish(
            lambda fish: holt(size, fish, mesh, lengths=lengths, effort=effort),
            ["selection_factor", "mode", "spread"],
            catch,
        ),
    )


def _peak(mesh: Array, rate: Array) -> tuple[float, float]:
    """The best mesh and its catch, from a bell through the top three; NaN if not bracketed."""
    top = int(np.argmax(rate))
    near = slice(top - 1, top + 2)
    if not 0 < top < len(mesh) - 1 or rate[near].min() == 0:
        return np.nan, np.nan
    a, b, c = np.polyfit(mesh[near] / mesh[top] - 1, np.log(rate[near]), 2)
    return mesh[top] * (1 - b / (2 * a)), np.exp(c - b * b / (4 * a))


@renamed(catch="count")
def combine_gillnets(
    length: ArrayLike,
    count: ArrayLike,
    mesh: ArrayLike,
    *,
    effort: ArrayLike | None = None,
    rounded_down: float = 0.0,
) -> Result:
    """The graphical method: one selection curve, of no assumed shape, from three or more nets.

    For each length, the best mesh and the catch it would take are read from the peak of catch
    against mesh. Each net's catch over that peak is its selectivity, and plotting this against
    mesh / best mesh brings all lengths onto one curve. Every mesh must be equally good at its
    own best length. The peak is that of a bell through the highest catch and its two neighbours,
    so lengths caught best by an outermost net are left out. Arguments are as in `fit_gillnets`.

    Parameters
    ----------
    length
        Class midpoints, in any unit.
    count, mesh
        Numbers of fish, with a row for each length and a column for each net; and each net's mesh
        size, in any unit.
    effort
        Each net's fishing time, if they differ.
    rounded_down
        The unit to which lengths were rounded down; 0 if they are midpoints.

    Returns
    -------
    Result
        `selection_factor`, the mean of length / best mesh weighted by the peak catch. `table` has
        the points. `predict` takes lengths and a mesh, and reads from a line through the points'
        local means, which is zero beyond them.

    Examples
    --------
    >>> from fishlab import selection
    >>> count = [[50, 100, 50, 6], [6, 50, 100, 50], [0, 6, 50, 100]]
    >>> fit = selection.combine_gillnets([30, 35, 40], count, mesh=[5, 6, 7, 8])
    >>> round(fit.selection_factor, 2)
    5.0

    Notes
    -----
    Taught in chapter 7. Source: Gulland (1969), section 7.4; Regier and Robson (1966).
    """
    size, catch, mesh, effort, notes = gillnets.read_nets(length, count, mesh, effort, rounded_down)
    rate = catch / effort
    peaks = np.array([_peak(mesh, row) for row in rate])
    found = np.isfinite(peaks[:, 0])
    if found.sum() < 2:
        raise DataError(
            "Too few lengths have a best mesh with catches in the nets on both sides of it: this "
            f"needs 2, and has {found.sum()}. Fish more meshes, or use fit_gillnets."
        )
    best, peak = peaks[found].T[:, :, None]
    each = size[found] / best[:, 0]
    mean = fitting.linear(np.ones((len(each), 1)), each, peak[:, 0])
    table = gillnets.by_length_and_mesh(
        size[found],
        mesh,
        catch=catch[found],
        best_mesh=best,
        peak=peak,
        relative_mesh=mesh / best,
        selectivity=rate[found] / peak,
    )
    x, y, weight = (table[name].to_numpy() for name in ("relative_mesh", "selectivity", "peak"))
    band = np.round((x - 1) / np.median(np.diff(np.log(mesh))) * 2)  # two bands to a mesh step
    sums = pd.DataFrame({"x": x * weight, "y": y * weight, "weight": weight}).groupby(band).sum()

    def curve(relative_mesh: Array) -> Array:
        knots, heights = sums["x"] / sums["weight"], sums["y"] / sums["weight"]
        inside = (relative_mesh >= x.min()) & (relative_mesh <= x.max())
        return np.interp(relative_mesh, knots, heights) * inside

    def predict(length: ArrayLike, mesh: ArrayLike = mesh[0]) -> Array:
        length, mesh = checks.together(
            length=checks.array("length", length, above=0), mesh=checks.array("mesh", mesh, above=0)
        )
        return curve(mesh * mean.params[0] / length)

    return Result(
        "Gill-net selection: combined curve",
        {"selection_factor": mean.params[0]},
        se={"selection_factor": mean.se[0]},
        df=mean.df,
        bounds=fitting.positive("selection_factor"),
        details={"classes_used": int(found.sum()), "classes_left_out": int((~found).sum())},
        table=table,
        notes=notes,
        predict=predict,
        plot=plots.points_and_curve(x, y, curve, "Mesh / best mesh", "Selectivity"),
        resample=resampling.by_fish(
            lambda fish: combine_gillnets(size, fish, mesh, effort=effort),
            ["selection_factor"],
            catch,
        ),
    )
