"""Mortality estimators, on a stock with Z 0.9 per year, L∞ 60 cm and K 0.3 per year."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import RandomState

from benchmarks.validation import Study
from fishlab import Result, growth, mortality

Z, M, Q = 0.9, 0.3, 0.01
GROWTH = {"linf": 60.0, "k": 0.3}
AGES, EDGES = np.arange(2, 16), np.arange(20.0, 61, 2)
EFFORT = np.array([20, 25, 40, 35, 55, 70, 60, 85, 100, 90, 75, 50, 45.0])


def aged(estimator: Callable[..., Result], spread: float, **options: Any) -> Study:
    def run(rng: RandomState) -> Result:
        share = mortality.survivors(rng.lognormal(0, spread, len(AGES)), Z, AGES)
        return estimator(AGES, rng.multinomial(500, share / share.sum()), **options)

    recruitment = f"recruitment cv {spread:.0%}" if spread else "steady recruitment"
    flags = "".join(f", {name}" for name, value in options.items() if value is True)
    broken = bool(spread) and not options  # Chapman-Robson alone takes recruitment to be steady
    return Study(
        estimator.__name__, f"500 fish, {recruitment}{flags}", {"z": Z}, run, broken=broken
    )


def lengths(rng: RandomState) -> tuple[np.ndarray, np.ndarray]:
    length = growth.length_after(EDGES[0], rng.exponential(1 / Z, 1000), **GROWTH)
    return EDGES[1:] - 1, np.histogram(length, EDGES)[0]


def measured(
    estimator: Callable[..., Result], label: str = "", broken: bool = False, **options: Any
) -> Study:
    return Study(
        estimator.__name__,
        f"{label}1000 fish in 2 cm classes, true L∞ and K",
        {"z": Z},
        lambda rng: estimator(*lengths(rng), **GROWTH, **options),
        broken=broken,
    )


def pairs(rng: RandomState, pooled: bool) -> Result:
    first = mortality.survivors(rng.lognormal(0, 0.4, 6), Z, np.arange(6))
    index = np.array([first, mortality.survivors(first, Z)]) * rng.lognormal(0, 0.2, (2, 6))
    return mortality.z_from_cpue(*index, pooled=pooled)


def array(rng: RandomState) -> Result:
    year, age = np.indices((10, 6)).reshape(2, -1)
    alive = mortality.survivors(rng.lognormal(0, 0.5, 15)[year - age + 5], Z, age)
    cpue = alive * rng.lognormal(0, 0.1, 10)[year] * rng.lognormal(0, 0.2, 60)
    return mortality.z_by_age_and_year(year, age, cpue)


def two_year_effort(rng: RandomState, sd_m: float = 0) -> Result:
    z = M + Q * EFFORT + (rng.normal(0, sd_m, len(EFFORT)) if sd_m else 0)
    alive = mortality.mean_abundance(np.exp(z - np.cumsum(z)), z)
    index = alive * rng.lognormal(0, 0.07, len(z))
    return mortality.paloheimo(np.arange(len(z)), EFFORT, -np.diff(np.log(index)))


def census(rng: RandomState) -> Result:
    n = 1e6 * rng.lognormal(0, 0.15)
    return mortality.f_from_census(mortality.baranov_catch(1e6, 0.6, M), n, m=M, se_n=0.15 * n)


def censuses(rng: RandomState) -> Result:
    catch = mortality.baranov_catch(mortality.survivors(1e4, M, 0.25), 1.2, M, 0.5)
    counts = np.array([1e4, mortality.survivors(1e4, Z)]) * rng.lognormal(0, 0.05, 2)
    return mortality.two_censuses(*counts, catch, 0.25, 0.75, se=0.05 * counts)


STUDIES = [
    aged(mortality.catch_curve, 0.3, ages=(2, 7)),
    aged(mortality.catch_curve, 0.3, ages=(2, 7), weighted=True),
    aged(mortality.chapman_robson, 0),
    aged(mortality.chapman_robson, 0.3),
    aged(mortality.chapman_robson, 0.3, inflate=True),
    aged(mortality.heincke, 0),
    aged(mortality.heincke, 0.3, inflate=True),
    Study("z_from_cpue", "6 year-classes, cv 20%", {"z": Z}, lambda rng: pairs(rng, False)),
    Study("z_from_cpue", "pooled, 6 year-classes, cv 20%", {"z": Z}, lambda rng: pairs(rng, True)),
    Study("z_by_age_and_year", "10 years, 6 ages, cv 20%, catchability cv 10%", {"z": Z}, array),
    measured(mortality.length_converted_catch_curve, lengths=(21, 49)),
    measured(mortality.cumulative_catch_curve, lengths=(21, 49)),
    measured(mortality.z_from_length_pairs, "as published, ", broken=True, lengths=(21, 49)),
    measured(mortality.z_from_length_pairs, "corrected, ", lengths=(21, 49), correct=True),
    measured(mortality.beverton_holt_z, lc=20),
    measured(mortality.ssentongo_larkin_z, "mean age, ", lc=20),
    measured(
        mortality.ssentongo_larkin_z, "mean length, ", broken=True, lc=20, method="mean_length"
    ),
    Study(
        "powell_wetherall",
        "1000 fish in 2 cm classes",
        {"linf": 60, "z_over_k": 3},
        lambda rng: mortality.powell_wetherall(*lengths(rng), lengths=(21, 45)),
    ),
    Study(
        "z_on_effort",
        "13 years, sd of Z 0.1",
        {"m": M, "q": Q},
        lambda rng: mortality.z_on_effort(EFFORT, rng.normal(M + Q * EFFORT, 0.1)),
    ),
    Study("paloheimo", "13 years, index cv 7%", {"m": M, "q": Q}, two_year_effort),
    Study(
        "paloheimo",
        "13 years, index cv 7%, yearly sd of M 0.06",
        {"m": M, "q": Q},
        lambda rng: two_year_effort(rng, 0.06),
        broken=True,
    ),
    Study("f_from_census", "census cv 15%, true M", {"f": 0.6}, census),
    Study("two_censuses", "six-month season, census cv 5%", {"m": M, "f": 0.6}, censuses),
]
