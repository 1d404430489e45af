"""Judging a fixed effort and mesh by what they do to a run's next twenty years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishlab import checks
from fishlab.checks import Array
from fishlab.errors import DataError
from fishlab.simulate import dynamics
from fishlab.simulate.fishery import Run
from fishlab.simulate.futures import Projection, project

YEARS, SETTLING = 20, 10  # the long term is the years after the first ten
LIMIT = 0.2  # the share of the unfished spawners below which the stock is at risk
EFFORTS, MESHES = np.arange(8, 45) / 40, np.arange(20, 41) / 20


@dataclass(frozen=True)
class Outcome:
    """What one policy does, averaged over its `futures`.

    `catch` and `cpue` are long-term means. `loss` is the share of the first year's catch given
    up, against changing nothing. `risk` is the share of futures in which the spawners are below
    a fifth of their unfished level at some time in the long term.
    """

    effort: float
    mesh: float
    catch: float
    cpue: float
    loss: float
    risk: float
    futures: Projection


@dataclass(frozen=True)
class Terms:
    """What a policy must achieve.

    At least a share `catch` of the best possible catch and `cpue` times the catch rate of
    changing nothing, with a `loss` and a `risk` no greater than those given.
    """

    catch: float = 0.85
    cpue: float = 2.0
    loss: float = 2 / 3
    risk: float = 0.1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            checks.number(name, value, at_least=0, at_most=np.inf if name == "cpue" else 1)


def _rounded(values: Array) -> Array:
    """To three significant figures, so that the best policy can be written down exactly."""
    return np.array([float(f"{value:.3g}") for value in values])


class Policies:
    """The choices open at the end of a run. Every policy meets the same futures.

    The best is sought among these multiples of the last year's effort and mesh. Those given by
    default suit a heavily fished stock.
    """

    def __init__(
        self,
        run: Run,
        terms: Terms | None = None,
        efforts: ArrayLike = EFFORTS,
        meshes: ArrayLike = MESHES,
    ) -> None:
        self.run, self.terms, self._last = run, terms or Terms(), run._records[-1]
        self._efforts = checks.array("efforts", efforts, above=0).ravel()
        self._meshes = checks.array("meshes", meshes, above=0).ravel()
        if not self._last.effort:
            raise DataError("The run must end with a year of fishing, to compare policies with.")

    @cached_property
    def _unchanged(self) -> Projection:
        return project(self.run, self._last.effort, duration=YEARS)

    def outcome(self, effort: float, mesh: float) -> Outcome:
        """The result of holding this effort and mesh from next year on."""
        effort, mesh = checks.number("effort", effort), checks.number("mesh", mesh)
        same = (effort, mesh) == (self._last.effort, self._last.mesh)
        futures = self._unchanged if same else project(self.run, effort, mesh, duration=YEARS)
        return Outcome(
            effort,
            mesh,
            catch=float(futures.catch[:, SETTLING:].mean()),
            cpue=float(futures.cpue[:, SETTLING:].mean()),
            loss=float(1 - futures.catch[:, 0].mean() / self._unchanged.catch[:, 0].mean()),
            risk=futures.risk(LIMIT, after=SETTLING),
            futures=futures,
        )

    @cached_property
    def nothing(self) -> Outcome:
        """The result of keeping the last year's effort and mesh."""
        return self.outcome(self._last.effort, self._last.mesh)

    def _breaches(self, outcome: Outcome) -> list[str]:
        met = {
            "cpue": outcome.cpue >= self.terms.cpue * self.nothing.cpue,
            "loss": outcome.loss <= self.terms.loss,
            "risk": outcome.risk <= self.terms.risk,
        }
        return [term for term in met if not met[term]]

    def failures(self, outcome: Outcome) -> list[str]:
        """The names of the terms that an outcome fails."""
        short = outcome.catch < self.terms.catch * self.best.catch
        return ["catch"] * short + self._breaches(outcome)

    @cached_property
    def best(self) -> Outcome:
        """The policy with the largest long-term catch of those that meet the other three terms.

        The policies are ranked by their catch under average recruitment.
        """
        efforts = _rounded(self._last.effort * self._efforts)
        meshes = _rounded(self._last.mesh * self._meshes)
        possible = pd.DataFrame(
            {"effort": np.tile(efforts, len(meshes)), "mesh": np.repeat(meshes, len(efforts))}
        )
        q = [self.run._q(len(self.run.years) + i) for i in range(YEARS)]
        if q[-1] > q[0]:  # a quick first sifting: creep can only leave fewer fish than this
            possible = self._sifted(possible, q[:1] * YEARS, cpue_gain=q[-1] / q[0])
        possible = self._sifted(possible, q)
        too_low = 0.0
        for _, policy in possible.sort_values("catch", ascending=False).iterrows():
            if policy.lowest > too_low:
                outcome = self.outcome(policy.effort, policy.mesh)
                if not (breaches := self._breaches(outcome)):
                    return outcome
                if "risk" in breaches:  # a policy that leaves still fewer spawners is no safer
                    too_low = policy.lowest
        raise DataError("No effort and mesh meet all of these terms. Relax one of them.")

    def _sifted(self, grid: pd.DataFrame, qs: list[float], cpue_gain: float = 1) -> pd.DataFrame:
        """The policies that meet the terms with average recruitment, given each year's q."""
        if grid.empty:  # nothing was left by the first sifting
            return grid
        stock, grid = self.run.stock, grid.sort_values("mesh", kind="stable")
        by_mesh = [(mesh, rows.to_numpy()) for mesh, rows in grid.groupby("mesh").effort]
        numbers, years = self.run._state, []
        for i, q in enumerate(qs):
            if i == 0 or q != qs[i - 1]:
                each = [vars(dynamics.year(stock, q * efforts, mesh)) for mesh, efforts in by_mesh]
                fishing = dynamics.Year(**{k: np.vstack([y[k] for y in each]) for k in each[0]})
            numbers = np.broadcast_to(numbers, fishing.survival.shape)
            years.append(dynamics.totals(stock, numbers, fishing, q))
            numbers = dynamics.next_numbers(stock, numbers, fishing, 1.0)
        catch, cpue, depletion = (
            np.array([year[name] for year in years[SETTLING:]])
            for name in ("catch", "cpue", "depletion")
        )
        loss = 1 - years[0]["catch"] / self._unchanged.catch[:, 0].mean()
        return grid.assign(catch=catch.mean(axis=0), lowest=depletion.min(axis=0))[
            (loss <= self.terms.loss)
            & (cpue_gain * cpue.mean(axis=0) >= self.terms.cpue * self.nothing.cpue)
            & ((depletion.min(axis=0) >= LIMIT) | (self.terms.risk >= 0.5))
        ]
