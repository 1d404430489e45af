"""Version 2 of the mesh questions: the two meshes overlap, and the verdicts are each student's."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import RandomState

from fishlab import growth, mesh, selection
from fishlab.course import Answer
from fishlab.course.revising import extend, figures, redraw
from fishlab.course.sets.mesh import SET, M

V2 = SET.revised()

UNDIVIDED = (
    "You applied the new mesh's share straight to the landings. They have been through the old "
    "mesh already, so divide by its share first."
)
RATIO = "That is the new figure as a percentage of the old. Give the change."


@V2.data(
    "The range within which the bream's E is thought to lie", {"e_low": "F/Z", "e_high": "F/Z"}
)
def judged(rng: RandomState, data: Any) -> dict[str, float]:
    middle = data.bream.at_lc / data.bream.mean_weight + rng.choice([-0.1, 0, 0.2])
    return {"e_low": round(middle - 0.06, 2), "e_high": round(middle + 0.06, 2)}


@V2.choice(
    "pays",
    "Whether a slightly larger mesh pays for the bream",
    hints=["Set each end of the range beside the break-even E of question 1."],
    options={
        "yes": (
            "It raises the yield wherever in that range E lies.",
            "That needs even the lowest E to be above the break-even value. Is it?",
        ),
        "no": (
            "It lowers the yield wherever in that range E lies.",
            "That needs even the highest E to be below the break-even value. Is it?",
        ),
        "unsure": (
            "It could do either, so E must be measured more closely.",
            "You need not know E, only which side of the break-even value it lies.",
        ),
    },
    praise="Yes. All that matters is where the range lies in relation to the break-even E.",
    after="allen",
)
def pays(data: Any) -> Answer:
    even = data.bream.at_lc / data.bream.mean_weight
    low, high = data.judged
    return Answer("yes" if low > even else "no" if high < even else "unsure")


@extend(V2, "anchovy")
def anchovy(data: Any, right: Any) -> Answer:
    a = data.anchovy
    heavier, alive = a.weight_above / a.weight_now, np.exp(-a.m * a.wait)
    factors = {
        RATIO: alive * heavier + 1,
        "That is the fall in numbers alone. The survivors are caught heavier.": alive,
        "That allows one year of natural deaths. Use the whole wait.": np.exp(-a.m) * heavier,
        "The fish die at the rate M while they wait, not F.": np.exp(-a.f * a.wait) * heavier,
        "The fish go on growing until they are caught. Use the two mean weights of the catch.": (
            alive * (a.spared_to / 160) ** 3
        ),
        "The ratio of weights is upside down: the new mean goes on top.": alive / heavier,
        "The share that survives is exp(−M × wait). Mind the sign.": heavier / alive,
    }
    return Answer(
        right,
        {why: 100 * (factor - 1) for why, factor in factors.items()},
        also=[100 * (figures(alive) * figures(heavier) - 1)],
    )


@redraw(V2)
def haddock(rng: RandomState, data: Any) -> pd.DataFrame:
    length, factor = np.arange(27.5, 63, 5), rng.uniform(2.9, 3.35)
    old, new = (selection.logistic(length, factor * size, 8.5).round(2) for size in (9, 12))
    landed = old * (72 - length) ** rng.uniform(1.2, 3.6) * rng.normal(1, 0.04, len(length))
    landed = (rng.uniform(12_000, 30_000) * landed / landed.sum()).round().astype(int)
    weight = growth.weight_at_length(length, 9e-6).round(2)
    return pd.DataFrame(
        {"length": length, "weight": weight, "mesh_90": old, "mesh_120": new, "landed": landed}
    )


def _kept(t: pd.DataFrame) -> dict[str, pd.Series]:
    """The number kept in each class by each wrong rule."""
    return {
        UNDIVIDED: t.landed * t.mesh_120,
        "The ratio of the shares is upside down: the new mesh's goes on top.": (
            t.landed * t.mesh_90 / t.mesh_120
        ),
        "You took the difference of the two shares. The fraction still kept is their ratio.": (
            t.landed * (1 - t.mesh_90 + t.mesh_120)
        ),
    }


@extend(V2, "landings")
def landings(data: Any, right: Any) -> Answer:
    t = data.haddock
    return Answer(
        right,
        {
            "That is the number of fish. Multiply each class by its weight.": t.landed.sum(),
            "These fish are landed, so the mesh has acted already. Leave its shares out.": (
                t.landed @ (t.weight * t.mesh_90)
            ),
            "That is the weight that entered the net. Give the weight landed.": (
                t.landed @ (t.weight / t.mesh_90)
            ),
            "Multiply class by class, and only then add.": t.landed.sum() * t.weight.sum(),
        },
    )


@extend(V2, "numbers")
def numbers(data: Any, right: Any) -> Answer:
    t = data.haddock
    kept, total = t.landed * t.mesh_120 / t.mesh_90, t.landed.sum()
    rough = figures(t.landed * figures(t.mesh_120 / t.mesh_90)).sum()
    return Answer(
        right,
        {why: [total - each.sum(), each.sum()] for why, each in _kept(t).items()}
        | {"Those are weights. Count the fish.": [(t.landed - kept) @ t.weight, kept @ t.weight]},
        also=[[total - rough, rough]],
    )


@extend(V2, "loss")
def loss(data: Any, right: Any) -> Answer:
    t = data.haddock
    before = t.landed @ t.weight
    return Answer(
        right,
        {why: 100 * (1 - each @ t.weight / before) for why, each in _kept(t).items()}
        | {"That is the loss in tonnes. Compare it with the landings.": before * right / 100},
        also=[100 * (1 - figures(before * (1 - right / 100)) / figures(before))],
    )


def _undivided(data: Any) -> float:
    """Q as it comes out when the old mesh's retention is forgotten."""
    t = data.haddock
    kept = t.landed @ t.mesh_120
    return float(mesh.gross_gain(t.landed.sum() - kept, kept, data.exploitation.e, M, 0.5))


@extend(V2, "gain", rtol=0.015)
def gain(data: Any, right: Any) -> Answer:
    (released, kept), e = data.answer("numbers"), data.exploitation.e
    lost = data.proposal.immediate_loss
    return Answer(
        right,
        {
            UNDIVIDED: _undivided(data),
            "That is 1 + Q, the factor by which the catch swells.": 1 + right,
            "That allows a whole year of natural deaths. The wait is shorter.": (
                mesh.gross_gain(released, kept, e, M, 1)
            ),
            "The wait that is given is the mean already. Do not halve it.": (
                mesh.gross_gain(released, kept, e, M, 0.25)
            ),
            "M is per year, so the wait must be in years, not months.": (
                mesh.gross_gain(released, kept, e, M, 6)
            ),
            "The gain is reckoned in numbers of fish, not in weight.": (
                mesh.gross_gain(lost, 1 - lost, e, M, 0.5)
            ),
            "That is the number of extra fish. Compare it with the number kept.": right * kept,
            "That supposes that every released fish lives and is caught.": released / kept,
        },
    )


@extend(V2, "long_term", atol=0.3)
def long_term(data: Any, right: Any) -> Answer:
    lost, q = data.answer("loss") / 100, data.answer("gain")
    return Answer(
        right,
        {
            RATIO: 100 + right,
            "L must go into the formula as a share, not a percentage.": (
                100 * ((1 - 100 * lost) * (1 + q) - 1)
            ),
            "L is a loss, so the landings are multiplied by 1 − L.": (
                100 * ((1 + lost) * (1 + q) - 1)
            ),
            "That is the extra catch alone. Set the loss against it.": 100 * q * (1 - lost),
        },
        also=[100 * (figures(1 - lost) * figures(1 + q) - 1)],
    )


@V2.number(
    "interim",
    "Change in landings when the first released fish reach 40 cm (%)",
    hints=[
        "Which classes contain fish that the new mesh has spared?",
        "Multiply the weight kept by 1 + Q below 40 cm, and leave it unchanged above.",
    ],
    atol=0.4,
)
def interim(data: Any) -> Answer:
    t, q = data.haddock, data.answer("gain")
    now = t.landed * t.weight
    kept, small = now * t.mesh_120 / t.mesh_90, t.length < 40
    right = 100 * ((kept.sum() + q * kept[small].sum()) / now.sum() - 1)
    extra = {
        "That is the final state. The big fish have not yet benefited.": kept,
        "That is the first morning. The smaller fish have benefited since.": 0 * kept,
        "It is the fish below that length that have been spared, not those above.": kept[~small],
        "The lengths are midpoints, so the class at 42.5 cm has not yet benefited.": (
            kept[t.length < 45]
        ),
        "The gain applies to what the new mesh keeps, not to the old landings.": now[small],
    }
    return Answer(
        right,
        {why: 100 * ((kept.sum() + q * w.sum()) / now.sum() - 1) for why, w in extra.items()}
        | {RATIO: 100 + right},
        also=[100 * (figures(now.sum() * (1 + right / 100)) / figures(now.sum()) - 1)],
    )


@extend(V2, "fleets", atol=30)
def fleets(data: Any, right: Any) -> Answer:
    (released, kept), before = data.answer("numbers"), data.answer("landings")
    lost = data.answer("loss") / 100

    def change(e: float = 0.7, line: float = 5000) -> Any:
        q = mesh.gross_gain(released, kept + line, e, M, 0.5)
        return np.array([before * mesh.long_term_change(lost, q), 6000 * q])

    trawl, line = change()
    return Answer(
        [trawl, line],
        {
            "That is the Q of the trawlers alone. Both E and the number kept have changed.": (
                change(data.exploitation.e, 0)
            ),
            "Use the new E, for both fleets together.": change(data.exploitation.e),
            "Add the lines' number of fish to the number kept, not their tonnes.": (
                change(line=6000)
            ),
            "Those are percentages. Give tonnes.": 100 * change() / [before, 6000],
            "The lines give up nothing, so they have no L.": [trawl, 6000 * trawl / before],
            "The trawlers still bear their immediate loss.": [before * line / 6000, line],
        },
        also=[[before * (figures((1 - lost) * figures(1 + line / 6000)) - 1), line]],
    )


@extend(V2, "discards", atol=0.6)
def discards(data: Any, right: Any) -> Answer:
    (released, kept), lost = data.answer("numbers"), data.answer("loss") / 100
    thrown = data.haddock.landed.sum() * 3 / 7

    def change(spared: float, years: float = 1, lost: float = lost) -> Any:
        q = mesh.gross_gain(spared, kept, data.exploitation.e, M, years)
        return 100 * mesh.long_term_change(lost, q)

    return Answer(
        change(released + thrown),
        {
            RATIO: 100 + change(released + thrown),
            "The wait is now a whole year.": change(released + thrown, 0.5),
            "The fish that used to be landed are still released. Add the discards to them.": (
                change(thrown)
            ),
            "The discards are a share of the whole catch, not of the fish released.": (
                change(released / 0.7)
            ),
            "That adds the whole catch. Only the part discarded joins the released fish.": (
                change(released + thrown / 0.3)
            ),
            "That is the gross gain. The loss has still to come off.": (
                change(released + thrown, lost=0)
            ),
        },
    )


@extend(V2, "herring")
def herring(data: Any, right: Any) -> Answer:
    small, large = data.bycatch
    landed, caught = 70_000 / 330, small * 0.8 * np.exp(-M / 2)
    return Answer(
        right,
        {
            "Only a share E of the survivors are ever caught.": right / 0.8,
            "That lands every extra fish caught. Some are discarded, or taken in herring trawls.": (
                330 * caught
            ),
            "That lands every fish spared. Some die first, and some meet other fates.": 330 * small,
            "That allows a whole year of natural deaths. The wait is shorter.": (
                right * np.exp(-M / 2)
            ),
            "Only the haddock under 24 cm are set free.": right * (small + large) / small,
            "That is Q. Apply it to the present landings.": right / 70_000,
            "Those are the new landings. Give the gain.": 70_000 + right,
            "The fish under 24 cm are released, so they are no part of the number kept.": (
                70_000 * caught / (landed + 100 + large + small)
            ),
        },
    )


@V2.data(
    "What the larger mesh would cost the herring trawlers, and the price of each fish",
    {"herring_lost": "t a year", "herring_price": "per tonne", "haddock_price": "per tonne"},
)
def prices(rng: RandomState, data: Any) -> dict[str, float]:
    cheap, dear = 10 * rng.randint(30, 50), 10 * rng.randint(110, 160)
    gained = 70_000 * 0.8 * np.exp(-M / 2) * data.bycatch.under_24 / (312 + data.bycatch.over_24)
    lost = gained * dear / cheap * rng.choice([0.6, 1, 1.7]) * rng.uniform(0.95, 1.05)
    return {"herring_lost": round(lost, -2), "herring_price": cheap, "haddock_price": dear}


@V2.choice(
    "bargain",
    "Your advice on the herring trawlers' mesh",
    hints=[
        "A tonne of haddock and a tonne of herring are not worth the same.",
        "Divide the value of the haddock gained by that of the herring lost.",
    ],
    options={
        "change": (
            "Enlarge it: the haddock gained are worth clearly more than the herring lost.",
            "Multiply each weight by its own price. Is the gain over a fifth more than the loss?",
        ),
        "keep": (
            "Keep it: the herring lost are worth clearly more than the haddock gained.",
            "Compare values, not tonnes. Is the loss over a fifth more than the gain?",
        ),
        "close": (
            "The two values are within a fifth of each other, too close for this sum to decide.",
            "Multiply each weight by its own price, and divide the larger value by the smaller.",
        ),
    },
    praise="Yes. Closing the nursery grounds might spare the haddock at less cost than any mesh.",
)
def bargain(data: Any) -> Answer:
    p = data.prices
    ratio = data.answer("herring") * p.haddock_price / (p.herring_lost * p.herring_price)
    return Answer("change" if ratio > 1.2 else "keep" if ratio < 1 / 1.2 else "close")


V2.core("allen", "pays", "landings", "numbers", "loss", "gain", "long_term")
