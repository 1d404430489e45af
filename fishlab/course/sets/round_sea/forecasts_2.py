"""Version 2's forecasts: recruits that answer to the spawners, creep, and the first year."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fishlab import growth, mesh, recruitment, yields
from fishlab.course import Answer
from fishlab.course.revising import name_too
from fishlab.course.sets.round_sea import forecasts
from fishlab.course.sets.round_sea.estimates import by_period
from fishlab.course.sets.round_sea.estimates_2 import CREEPING, creeps, effective
from fishlab.course.sets.round_sea.fishery import MESH
from fishlab.course.sets.round_sea.fishery_2 import AHEAD, V2
from fishlab.course.sets.round_sea.forecasts import Present

FAILING = 85  # recruits, as a percentage of the unfished, below which the spawners are too few
MONTHS = (np.arange(12) + 0.5) / 12

V2.remove("policy")
V2.adjust("harder", praise="Compare that with the present catch: would the extra fishing pay?")
V2.adjust(
    "loss",
    label="Weight of the last year's catch that a 130 mm mesh would have released (t)",
    hints=[hint.replace("year 15's", "the last year's") for hint in V2.questions["loss"].hints],
)


def _recruits(spr: Any, steepness: float) -> Any:
    """Steady recruitment as a share of the unfished, on a Beverton-Holt curve."""
    curve = recruitment.from_steepness(steepness, 1, 1, "beverton_holt")
    return recruitment.equilibrium_recruits(spr, *curve, "beverton_holt")


@V2.number("wider", V2.questions["wider"].label, V2.questions["wider"].hints, rtol=0.006)
def wider(data: Any) -> Answer:
    return Answer(forecasts.wider(data).value)


@V2.number(
    "recruits",
    "Present recruits and spawning stock (each as % of the unfished)",
    hints=[
        "With SPR as a fraction and steepness h, recruits are (4h SPR − (1 − h)) / ((5h − 1) SPR).",
        "The spawning stock is the spawners per recruit times the recruits.",
    ],
    rtol=0.015,
    items=["recruits", "spawning stock"],
    after="spawners",
)
def recruits(data: Any) -> Answer:
    spr, h = data.answer("spawners"), data.maturity.steepness
    share = _recruits(spr / 100, h)
    return Answer(
        [100 * share, spr * share],
        {
            "The second is a product of two percentages. Divide by 100.": [
                100 * share,
                100 * spr * share,
            ]
        },
    )


@V2.choice(
    "predicament",
    "Your fishery's chief predicament",
    hints=[
        "Take the tests in the order given, and stop at the first that your fishery fails.",
        "You need your creep, your recruits, and your best effort beside the present one.",
    ],
    options={
        "creep": (
            "Creeping efficiency: each hour's fishing kills more every year.",
            "Look again at how your fleet's catch rate moves against the survey's.",
        ),
        "recruitment": (
            "Recruitment overfishing: there are too few spawners to keep the recruits coming.",
            "Few spawners per recruit are not enough to show that. How far have the recruits "
            "fallen, and does an earlier test apply?",
        ),
        "growth": (
            "Growth overfishing: the fish are caught before they have put on their weight.",
            "Is your effort above that of greatest yield, and does no earlier test apply?",
        ),
        "room": (
            "None of these: the stock could bear more fishing.",
            "One of the three tests does apply to your fishery. Go through them with your figures.",
        ),
    },
    praise="Keep that in mind as you advise: it decides which lever matters most.",
    after="recruits",
)
def predicament_found(data: Any) -> Answer:
    if data.answer("creep")[0] > CREEPING:
        return Answer("creep")
    if data.answer("recruits")[0] < FAILING:
        return Answer("recruitment")
    too_hard = data.catches.effort.iloc[-1] > data.answer("best_effort")[0]
    return Answer("growth" if too_hard else "room")


def _forecaster(data: Any, steepness: float) -> Callable[..., float]:
    """The proposal's long-term catch, as a function of its mesh and the years of creep to come."""
    now, plan, past = Present.of(data), data.proposal, effective(data)
    present, creep = by_period(past)[2], data.answer("creep")[0] / 100

    def steady(effort: Any, size: float) -> Any:
        tc, tm = growth.age_at_length([now.lc * size / MESH, data.maturity.length], now.linf, now.k)
        each = yields.per_recruit(now.f * effort / present, now.m, now.k, 1, 0, tc, 0, tm=tm)
        return each.yield_per_recruit * (_recruits(each.spr, steepness) if steepness < 1 else 1)

    scale = data.catches.catch.sum() / steady(past, MESH).sum()

    def tonnes(ahead: float = AHEAD, size: float = plan.mesh) -> float:
        return scale * steady(plan.effort * np.exp(ahead * creep), size)

    return tonnes


@V2.number(
    "forecast",
    "Long-term catch under the proposal (t)",
    hints=[
        "A policy's steady yield is its yield per recruit times its share of unfished recruits.",
        "Scale to tonnes: the sum of the 15 catches ÷ the sum of the 15 years' steady yields.",
        f"The proposal's effective effort is its effort × exp({AHEAD} g).",
    ],
    rtol=0.025,
    after="predicament",
)
def forecast(data: Any) -> Answer:
    tonnes = _forecaster(data, data.maturity.steepness)
    return Answer(tonnes(), also=[] if creeps(data) else [tonnes(ahead=0)])


@name_too(V2, "forecast")
def forecast_slips(data: Any, right: Any) -> dict[str, Any]:
    tonnes, constant = _forecaster(data, data.maturity.steepness), _forecaster(data, 1)
    return {
        "That holds recruitment constant. Let it answer to the spawners.": constant(),
        "That leaves out the creep still to come.": tonnes(ahead=0),
        "That keeps the present mesh. The proposal changes both.": tonnes(size=MESH),
        "That is fifteen years' worth. Give one year's catch.": len(data.catches) * right,
    }


def _first_loss(data: Any) -> Callable[..., float]:
    now, plan = Present.of(data), data.proposal
    new_f = now.f * plan.effort / now.effort
    fish = {"f": now.f, "m": now.m, "linf": now.linf, "k": now.k, "selection_range": 0.0}

    def loss(times: Any = MONTHS, size: float = plan.mesh, new_f: float = new_f) -> float:
        change = mesh.follow_change(times, now.lc, now.lc * size / MESH, new_f=new_f, **fish)
        return -100 * float(np.mean(change))

    return loss


@V2.number(
    "first_year",
    "Loss in the proposal's first year (% of the catch)",
    hints=[
        "The new F is your present F × the proposal's effort ÷ the present effort.",
        "mesh.follow_change gives the change in the rate of landing at any times after the change.",
        "Average it over the middles of the twelve months, and change its sign.",
    ],
    atol=1.5,
    after="forecast",
)
def first_year(data: Any) -> Answer:
    return Answer(_first_loss(data)())


@name_too(V2, "first_year")
def first_year_slips(data: Any, right: Any) -> dict[str, Any]:
    loss = _first_loss(data)
    return {
        "That is the share of the catch that is kept. Give the share lost.": 100 - right,
        "That is the loss on the first day. The spared fish soon begin to repay it.": loss(0),
        "That changes only the mesh. Give new_f as well.": loss(new_f=Present.of(data).f),
        "That changes only the effort. Scale the selection length too.": loss(size=MESH),
        "The times are in years, so divide the months by 12.": loss(12 * MONTHS),
        "That is the loss at the end of the year. Average over its months.": loss(1),
    }


V2.adjust(
    "advice",
    hints=[
        "For a grid of pairs, work out the catch, catch rate and spawners as for the proposal.",
        "Leave margins: a tenth on the catch rate, 25% of the spawners, four points on the loss.",
        "Strike out the pairs that come too near a term. Take the best catch that is left.",
    ],
)


@name_too(V2, "harder")
def harder_slips(data: Any, right: Any) -> dict[str, Any]:
    now = Present.of(data)
    return {
        "That halves the effort. Half as much again is 1.5 times.": now.tonnes(
            now.effort / 2, MESH
        ),
        "The present catch is the mean of the last three years, not five.": (
            right * by_period(data.catches.catch)[2] / now.catch
        ),
    }


@name_too(V2, "wider")
def wider_slips(data: Any, right: Any) -> dict[str, Any]:
    now = Present.of(data)
    return {
        **forecasts.wider(data).mistakes,
        "The selection length rises by a tenth, not by a centimetre.": (
            now.tonnes(now.effort, MESH * (now.lc + 1) / now.lc)
        ),
        "It is the selection length that rises by a tenth, not the yield.": 1.1 * now.catch,
    }


@name_too(V2, "loss")
def loss_slips(data: Any, right: Any) -> dict[str, Any]:
    t = data.lengths
    share = np.average(t.length < 1.3 * data.answer("selection")[0], weights=t.fish * t.length**3)
    why = "That takes whole classes. Split the one that holds the new selection length."
    return {why: share * data.catches.catch.iloc[-1]}


@name_too(V2, "recruits")
def recruit_slips(data: Any, right: Any) -> dict[str, Any]:
    spr = data.answer("spawners")
    why = "That uses the chapter's steepness. Yours is in the table of breeding."
    return {why: _recruits(spr / 100, 0.9) * np.array([100, spr])}


V2.core("cpue", "creep", "z", "m", "f", "growth", "selection", "spawners", "forecast", "advice")
