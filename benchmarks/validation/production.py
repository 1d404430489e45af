"""Production models, on a stock with r 0.4 per year and a carrying capacity of 10,000 t."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import RandomState

from benchmarks.validation import Study
from fishlab import Result, production

R, CAPACITY, Q = 0.4, 10_000.0, 0.001
FALL_AND_RISE = np.interp(np.arange(24), [0, 9, 12, 15, 23], [0.05, 0.4, 0.4, 0.08, 0.12])
ONE_WAY = np.linspace(0.02, 0.35, 24)


def history(rng: RandomState, f: Any, model: str = "schaefer", sd: float = 0.1) -> tuple[Any, Any]:
    """Catches and an index with log-normal error."""
    run = production.project(CAPACITY, R, CAPACITY, f=f, model=model)
    return run["catch"].to_numpy(), Q * run.biomass.to_numpy() * rng.lognormal(0, sd, len(f))


def truth(model: str = "schaefer") -> dict[str, float]:
    msy = R * CAPACITY / (4 if model == "schaefer" else np.e)
    return {"r": R, "carrying_capacity": CAPACITY, "msy": msy}


def dynamic(
    design: str, f: Any, model: str = "schaefer", start: float | str = 1.0, n: int = 150
) -> Study:
    end = production.project(CAPACITY, R, CAPACITY, f=[*f, 0], model=model).biomass.iloc[-1]
    return Study(
        "fit_dynamic",
        f"{design}, 24 years, index sd 10%, {n} replicates",
        truth(model) | {"q": Q, "depletion": end / CAPACITY},
        lambda rng: production.fit_dynamic(*history(rng, f, model), model, start),
        replicates=n,
    )


def bootstrapped(rng: RandomState) -> Result:
    return production.fit_dynamic(*history(rng, FALL_AND_RISE)).bootstrap(499, rng.randint(2**31))


def buffeted(rng: RandomState, f: Any, process: float, r: float = R) -> np.ndarray:
    """The biomass at the start of each year and the end of the last, under process error."""
    biomass = [CAPACITY]
    for rate in f:
        grown = biomass[-1] * (1 - rate + r * (1 - biomass[-1] / CAPACITY))
        biomass.append(grown * rng.lognormal(0, process))
    return np.array(biomass)


def process_error(allowed: float, rng: RandomState) -> Result:
    biomass = buffeted(rng, FALL_AND_RISE[:-1], 0.08)
    index = Q * biomass * rng.lognormal(0, 0.1, 24)
    return production.fit_dynamic(FALL_AND_RISE * biomass, index, process_error=allowed)


def yearly(design: str, measured: str, timing: str, process: float = 0) -> Study:
    def run(rng: RandomState) -> Result:
        biomass = buffeted(rng, FALL_AND_RISE, process)
        seen = biomass[:-1] if measured == "start" else (biomass[:-1] + biomass[1:]) / 2
        index = Q * seen * rng.lognormal(0, 0.05, 24)
        return production.yearly_surplus(FALL_AND_RISE * biomass[:-1], index, Q, timing=timing)

    design = f"24 years, index sd 5%, true q, {design}, 500 replicates"
    return Study("yearly_surplus", design, truth(), run, 500, broken=measured != timing)


def steady(model: str) -> Study:
    def run(rng: RandomState) -> Result:
        effort = rng.uniform(40, 300 if model == "schaefer" else 700, 15)
        cpue = Q * production.equilibrium_biomass(Q * effort, R, CAPACITY, model)
        return production.fit_equilibrium(effort * cpue * rng.lognormal(0, 0.1, 15), effort, model)

    best = {"msy": truth(model)["msy"], "effort_msy": R / Q / (2 if model == "schaefer" else 1)}
    return Study("fit_equilibrium", f"{model}, 15 steady states, sd 10%", best, run)


def fished_down(rng: RandomState) -> Result:
    catch, index = history(rng, ONE_WAY)
    return production.fit_equilibrium(catch, catch / index)


def landings(rng: RandomState) -> Result:
    catch = [20.0]
    for _ in range(18):
        catch.append(20 + 0.8 * catch[-1] + rng.normal(0, 3))
    return production.relative_response(catch)


STUDIES = [
    steady("schaefer"),
    steady("fox"),
    Study(
        "fit_equilibrium",
        "a one-way trip, 150 replicates",
        {"msy": 1000},
        fished_down,
        150,
        broken=True,
    ),
    yearly("index at the start of the year", "start", "start"),
    yearly("index of the year's mean", "mean", "mean"),
    yearly("index of the year's mean, process error of 4%", "mean", "mean", 0.04),
    yearly("index of the year's mean, process error of 10%", "mean", "mean", 0.1),
    yearly("index at the start of the year, process error of 4%", "start", "start", 0.04),
    yearly("index at the start, taken for the mean", "start", "mean"),
    dynamic("Schaefer", FALL_AND_RISE),
    dynamic("Fox", 1.5 * FALL_AND_RISE, "fox"),
    dynamic("first biomass estimated", FALL_AND_RISE, start="estimate", n=500),
    dynamic("a one-way trip", ONE_WAY),
    Study("fit_dynamic", "bootstrap, 150 replicates", truth(), bootstrapped, replicates=150),
    *(
        Study(
            "fit_dynamic",
            f"process error of 8%, {design}, 150 replicates",
            truth(),
            partial(process_error, allowed),
            150,
            broken=not allowed,
        )
        for design, allowed in [("ignored", 0), ("given as `process_error`", 0.08)]
    ),
    Study("relative_response", "19 years, b 0.8, sd 3", {"max_catch": 100}, landings),
]
