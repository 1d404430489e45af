"""The catch-only method, on stocks with r 0.4 per year and a carrying capacity of 1,000 t."""

import numpy as np
from numpy.random import RandomState

from benchmarks.validation import Study
from fishlab import Result, production

R, CAPACITY, YEARS = 0.4, 1000.0, 20


def study(design: str, last_f: float, shift: float) -> Study:
    """Both priors hold the truth at a random place, until `shift` moves that of depletion."""
    run = production.project(CAPACITY, R, CAPACITY, f=[*np.linspace(0.02, last_f, YEARS), 0])
    end = run.biomass.iloc[-1] / CAPACITY

    def guess(rng: RandomState) -> Result:
        catch = run["catch"].to_numpy()[:-1] * rng.lognormal(0, 0.05, YEARS)
        r, low = R / 4 ** rng.uniform(), end + shift - rng.uniform(0, 0.2)
        return production.catch_only(
            catch, (r, 4 * r), (low, low + 0.2), n=50_000, seed=rng.randint(2**31 - 1)
        )

    truth = {"msy": R * CAPACITY / 4, "depletion": end}
    design = f"{design}, catch sd 5%, 500 replicates"
    return Study("catch_only", design, truth, guess, 500, broken=bool(shift))


STUDIES = [
    study("fished down, priors that hold the truth", 0.3, 0),
    study("lightly fished, priors that hold the truth", 0.12, 0),
    study("fished down, depletion assumed 0.3 too high", 0.3, 0.3),
]
