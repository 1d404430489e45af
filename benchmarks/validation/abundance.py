"""Abundance estimators, on closed populations in which every fish is equally catchable."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import RandomState

from benchmarks.validation import Study
from fishlab import Result, abundance

EFFORT = np.array([7.0, 5, 8, 7, 6, 9, 7, 5, 8, 7])
AREAS = {"shallow": 2000.0, "middle": 5000.0, "deep": 3000.0}
DENSITIES = np.array([900.0, 400.0, 150.0])


def catches(rng: RandomState, n: int, chances: np.ndarray) -> np.ndarray:
    left = np.cumprod(np.r_[1, 1 - chances])
    return rng.multinomial(n, np.r_[-np.diff(left), left[-1]])[:-1]


def depletion(name: str, estimator: Callable[..., Result], cv: float, form: str = "") -> Study:
    def run(rng: RandomState) -> Result:
        q = 0.015 * rng.lognormal(-(cv**2) / 2, cv, len(EFFORT))
        return estimator(catches(rng, 1000, 1 - np.exp(-q * EFFORT)), EFFORT)

    design = f"{form}1,000 fish, 10 days, " + (f"daily cv of q {cv:.0%}" if cv else "constant q")
    return Study(name, design, {"n0": 1000, "q": 0.015}, run)


def removal(method: str, n: int, p: float) -> Study:
    def run(rng: RandomState) -> Result:
        return abundance.removal(catches(rng, n, np.full(3, p)), method)

    return Study("removal", f"{method}, {n} fish, 3 passes, p {p}", {"n0": n, "p": p}, run)


def two_catches(rng: RandomState) -> Result:
    return abundance.two_catch(*catches(rng, 300, np.full(2, 0.5)))


def plots(rng: RandomState) -> Result:
    ground = rng.multinomial(2000, rng.dirichlet(np.full(400, 2.0)))
    return abundance.plot_counts(ground[:30], 400)


def trawl(sigma: float, rng: RandomState) -> Result:
    swept = rng.uniform(0.07, 0.11, 45)
    density = np.repeat(DENSITIES, 15) * rng.lognormal(-(sigma**2) / 2, sigma, 45)
    stratum = np.repeat(list(AREAS), 15)
    return abundance.swept_area_biomass(0.5 * density * swept, swept, AREAS, stratum, retained=0.5)


def eggs(rng: RandomState) -> Result:
    spawned, fecundity = rng.gamma(25, 4e10 / 25), rng.normal(1e5, 8e3)
    return abundance.egg_production(
        spawned,
        fecundity,
        *rng.multinomial(200, [0.4, 0.4, 0.2]),
        eggs_se=0.2 * spawned,
        fecundity_se=8e3,
    )


def ratio(rng: RandomState) -> Result:
    before, after = rng.binomial(400, [0.5, 2000 / 6500]) / 400
    return abundance.change_in_ratio(
        before, after, 3000, 500, sampled_before=400, sampled_after=400
    )


BIOMASS = {"biomass": float(DENSITIES @ list(AREAS.values()))}
STUDIES = [
    depletion("leslie", abundance.leslie, 0),
    depletion("leslie", abundance.leslie, 0.2),
    depletion("leslie", partial(abundance.leslie, weighted=True), 0, "weighted, "),
    depletion("delury", abundance.delury, 0),
    depletion("delury", abundance.delury, 0.2),
    removal("zippin", 300, 0.4),
    removal("carle_strub", 300, 0.4),
    removal("carle_strub", 40, 0.5),
    Study("two_catch", "300 fish, p 0.5", {"n0": 300, "p": 0.5}, two_catches),
    Study("plot_counts", "30 of 400 plots, clumped fish", {"n": 2000}, plots),
    Study(
        "swept_area_biomass",
        "3 strata of 15 hauls, log sd 0.7",
        BIOMASS,
        partial(trawl, 0.7),
    ),
    Study(
        "swept_area_biomass",
        "3 strata of 15 hauls, log sd 1.5",
        BIOMASS,
        partial(trawl, 1.5),
    ),
    Study("egg_production", "cv 20% in eggs, 8% in fecundity, 200 fish sexed", {"n": 1e6}, eggs),
    Study("change_in_ratio", "35% removed, two samples of 400", {"n0": 10000}, ratio),
]
