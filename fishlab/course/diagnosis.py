"""Slips that can be made in any question: scale, sign, order, rounding, one wrong item.

The site's marking.js takes the same steps from the same tables, and a test compares the two.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fishlab.checks import Array

CLOSE = (
    "Close, but outside the tolerance. Check that you used the values and the steps that the "
    "question names, and keep more digits."
)
UNDIAGNOSED = "Check your working and units, or take a hint."
WORDS = {
    "rounding": "That is rounded too far, or from too coarse a search. Keep three significant "
    "figures, and more before you subtract.",
    "order": "These are the right numbers in the wrong order. The order is: {names}.",
    "right": "Right: {names}.",
    "wrong": "Wrong: {names}.",
    "none": f"None of these is right yet. {UNDIAGNOSED}",
    "close": CLOSE,
    "otherwise": UNDIAGNOSED,
}
LEAST_SLACK = 0.005  # what rounding to three figures can do
NEAR, FAR = 0.008, 0.04  # the most slack, for slips near enough to be hit by chance, and the rest


@dataclass(frozen=True)
class Slip:
    """Turns a right value v into shift + factor × v ** power, if `low` <= |v| <= `high`."""

    cause: str
    feedback: str
    factor: float = 1
    power: int = 1
    shift: float = 0
    slack: float = FAR
    low: float = 0
    high: float = 1e300


def _scales() -> list[Slip]:
    slips = []
    for way, sign in (("large", 1), ("small", -1)):
        tens = (
            f"That is too {way} by a power of ten. Check the units, and any thousands or per cent."
        )
        slips += [Slip("scale", tens, 10.0 ** (sign * power)) for power in range(1, 7)]
        for unit, factor in (("months", 12.0), ("days", 365.0)):
            time = f"That is too {way}, as if {unit} and years were mixed. Check the unit of time."
            slips.append(Slip("scale", time, factor**sign, slack=2 * NEAR))
    return slips


_LOG = (
    "Logarithms to base 10 would give that. If you took one, use the natural logarithm: "
    "np.log in Python, LN in a spreadsheet."
)
_REST = "That looks like the other share: {} minus the one asked for. Which part is wanted?"
_SCALE = "That is too {}, as a {} would be where a {} is wanted. Check the units asked for."
SLIPS = (  # of equally near slips, the first is named
    Slip("scale", _SCALE.format("large", "percentage", "fraction"), 100, high=1),
    Slip("scale", _SCALE.format("small", "fraction", "percentage"), 0.01, low=1, high=100),
    *_scales(),
    Slip("sign", "The size is right but the sign is not. Look for a lost or extra minus.", -1),
    Slip("reciprocal", "That is upside down. Check which way you divided.", power=-1, slack=NEAR),
    Slip("complement", _REST.format("one"), -1, shift=1, slack=NEAR, high=1),
    Slip("complement", _REST.format("100%"), -1, shift=100, slack=NEAR, low=1, high=100),
    Slip("logarithm", _LOG, 1 / math.log(10), slack=NEAR),
    Slip("logarithm", _LOG, math.log(10), slack=NEAR),
)


_COLUMNS = np.array([[s.factor, s.power, s.shift, s.slack, s.low, s.high] for s in SLIPS]).T[
    ..., None
]


def _slip_misses(given: Array, centre: Array, reach: Array) -> Array:
    """How far `given` is from each slip of `centre`: up to 1 is a match."""
    factor, power, shift, most, low, high = _COLUMNS
    size = np.abs(centre)
    if len(given) > 1:  # several numbers seldom all match by chance, so they keep their tolerance
        most = np.where(most == NEAR, most, np.inf)
    with np.errstate(all="ignore"):
        slack = np.clip(reach / np.maximum(size, 1e-100), LEAST_SLACK, most)
        slipped = shift + factor * centre**power
        misses = np.abs(given - slipped) / (slack * np.abs(slipped) + 1e-12)
    return np.where((size < low) | (size > high) | np.isnan(misses), np.inf, misses).max(axis=1)


def to_figures(values: Any, figures: int) -> Array:
    return np.array([float(f"{x:.{figures}g}") for x in np.ravel(values)])


def _same(a: Any, b: Any) -> NDArray[np.bool_]:
    return np.abs(a - b) <= 1e-9 * np.abs(b)


@dataclass(frozen=True)
class Band:
    """The values within `reach` of `centre`: a sound answer, or a mistake with its feedback."""

    centre: Array
    reach: Array
    feedback: str = ""

    def miss(self, given: Array) -> float:
        """The worst item's distance from the centre: up to 1 is inside."""
        if len(given) != len(self.centre):
            return math.inf
        return float(np.max(np.abs(given - self.centre) / self.reach))

    def passes(self, given: Array) -> NDArray[np.bool_]:
        """Which items are inside, or are the centre to three figures."""
        inside = np.abs(given - self.centre) <= self.reach
        return inside if inside.all() else inside | _same(given, to_figures(self.centre, 3))

    def roundings(self) -> Array:
        """What rounding too far makes of each item: a row for each way."""
        two = to_figures(self.centre, 2)
        rough = ~_same(two, self.centre)  # or the next number along would pass for a rounding
        ends = [to_figures(self.centre + way * self.reach, 2) for way in (-1, 1)]
        return np.where(rough, [two, to_figures(self.centre, 1), *ends], two)

    def rounds_to(self, given: Array) -> bool:
        """Whether every item is right, or is right but rounded too far."""
        if len(given) != len(self.centre):
            return False
        return bool(np.all(self.passes(given) | _same(given, self.roundings()).any(axis=0)))

    def item(self, i: int) -> "Band":
        return Band(self.centre[[i]], self.reach[[i]], self.feedback)


def _slip(given: Array, sound: Sequence[Band]) -> tuple[str, str] | None:
    """The one slip that explains every number given."""
    if any(band.rounds_to(given) for band in sound):
        return "rounding", WORDS["rounding"]
    misses = np.concatenate([_slip_misses(given, band.centre, band.reach) for band in sound])
    slip = SLIPS[misses.argmin() % len(SLIPS)]
    return (slip.cause, slip.feedback) if misses.min() <= 1 else None


def _out_of_order(given: Array, band: Band) -> bool:
    order = np.argsort(band.centre, kind="stable")
    return bool(Band(band.centre[order], band.reach[order]).passes(np.sort(given)).all())


def _item_cause(value: Array, i: int, sound: Band, mistakes: Sequence[Band]) -> str | None:
    for mistake in mistakes:
        if len(mistake.centre) == len(sound.centre):
            centre, reach = mistake.centre[i], mistake.reach[i]
            if abs(value[0] - centre) <= min(reach, NEAR * abs(centre)):
                return mistake.feedback
    slip = _slip(value, [sound.item(i)])
    return slip[1] if slip else None


def _by_item(
    given: Array, sound: Sequence[Band], mistakes: Sequence[Band], names: Sequence[str]
) -> tuple[str, str] | None:
    band = max(sound, key=lambda band: int(band.passes(given).sum()))
    right = band.passes(given)
    wrong = np.flatnonzero(~right).tolist()
    causes = {i: _item_cause(given[[i]], i, band, mistakes) for i in wrong}
    # Among many unexplained numbers, one that matches a slip has probably done so by chance.
    if sum(cause is None for cause in causes.values()) > min(right.sum(), 1):
        causes = {}
    if not right.any() and not causes:
        return None
    groups: dict[str, list[str]] = {}
    for i in wrong:
        groups.setdefault(causes.get(i) or "", []).append(names[i])
    lines = [
        f"{WORDS['wrong'].format(names=', '.join(items))} {cause}".strip()
        for cause, items in groups.items()
    ]
    if right.any():
        passed = ", ".join(names[i] for i in np.flatnonzero(right).tolist())
        lines.insert(0, WORDS["right"].format(names=passed))
    return "items" if any(groups) else "item", " ".join(lines)


def diagnose(
    given: Array, sound: Sequence[Band], mistakes: Sequence[Band], names: Sequence[str]
) -> tuple[str, str]:
    """The cause ("" if none is found) and feedback for a wrong answer of the right size."""
    several = len(given) > 1
    if several and any(_out_of_order(given, band) for band in sound):
        return "order", WORDS["order"].format(names=", ".join(names))
    found = _slip(given, sound)
    if several and (not found or found[0] == "rounding"):
        found = _by_item(given, sound, mistakes, names)
    if found:
        return found
    if any(band.miss(given) <= 2 for band in sound):
        return "", CLOSE
    return "", WORDS["none"] if several else UNDIAGNOSED
