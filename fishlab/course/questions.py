"""Questions, and how one submitted value is marked."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from fishlab.checks import Array
from fishlab.course.diagnosis import Band, diagnose

CORRECT, WRONG, NOT_ATTEMPTED = "correct", "wrong", "not attempted"
LISTED = "listed"  # the cause of a mistake that the question itself describes


@dataclass(frozen=True)
class Answer:
    """A question's reference answer for one student.

    `mistakes` maps the feedback on each usual error to the value, or the key of a choice, that the
    error gives. `also` lists what other sound methods give. `judge`, for advice that is marked on
    its outcome, takes the submitted numbers and returns (passed, feedback); `value` is then one
    that passes. `items` names several numbers, where the names depend on the student's data.
    """

    value: Any
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    also: Sequence[Any] = ()
    judge: Callable[[Array], tuple[bool, str]] | None = None
    items: Sequence[str] = ()


@dataclass(frozen=True)
class Verdict:
    """Correct, wrong or not attempted, and why.

    `diagnosed` marks a fault that is named, and `cause` is its kind: "listed" by the question,
    "scale", "sign", "reciprocal", "complement", "logarithm", "rounding", "order", "form" (not the
    sort of value wanted), "items" (each has its own cause) or "item" (only which are wrong).
    """

    status: str
    feedback: str = ""
    diagnosed: bool = False
    cause: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        return self.status == CORRECT

    @property
    def detail(self) -> int:
        """How much a wrong answer is told, for choosing between two verdicts."""
        return {"": 0, "item": 1, LISTED: 3}.get(self.cause, 2)

    def _ipython_display_(self) -> None:
        """Show nothing: `check` has displayed the verdict already."""


def _wrong(feedback: str, cause: str) -> Verdict:
    return Verdict(WRONG, feedback, bool(cause), cause)


def choice_key(key: Any) -> str:
    return str(key).strip().lower()


@dataclass(frozen=True)
class Question:
    """One marked question. ExerciseSet's decorators make these, and say what each field is.

    Each of `more` takes the data and the answer so far, and adds mistakes or sound methods to it.
    """

    id: str
    label: str
    kind: Literal["number", "choice", "function"]
    solve: Callable[[Any], Any]
    hints: Sequence[str]
    praise: str = ""
    rtol: float = 0.0
    atol: float = 0.0
    options: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    probes: Mapping[str, Sequence[float]] = field(default_factory=dict)
    items: Sequence[str] = ()
    more: tuple[Callable[[Any, Answer], Answer], ...] = ()

    def completed(self, data: Any, answer: Answer) -> Answer:
        """What `solve` gave, with all that `more` adds."""
        for add in self.more:
            answer = add(data, answer)
        return answer

    def _around(self, value: Any) -> Band:
        centre = np.asarray(value, dtype=float).ravel()
        return Band(centre, np.maximum(self.rtol * np.abs(centre), self.atol) + 1e-12)

    def sound(self, answer: Answer) -> list[Band]:
        """The values that earn the mark, the reference's first."""
        return [self._around(value) for value in (answer.value, *answer.also)]

    def mistakes(self, answer: Answer) -> list[Band]:
        """The values that each listed mistake gives."""
        bands = []
        for feedback, value in answer.mistakes.items():
            band = self._around(value)
            if np.isfinite(band.centre).all():
                # An absolute tolerance would let a tiny mistaken value claim everything near zero.
                reach = np.minimum(band.reach, 0.1 * np.abs(band.centre).max() + 1e-12)
                bands.append(Band(band.centre, reach, feedback))
        return bands

    def calls(self) -> list[str]:
        """Each call of a function question, as "t=1, k=0.2"."""
        return [
            ", ".join(f"{name}={value:g}" for name, value in zip(self.probes, row, strict=True))
            for row in zip(*self.probes.values(), strict=True)
        ]

    def names(self, answer: Answer) -> list[str]:
        """A name for each number in the answer."""
        size = np.size(answer.value)
        given = answer.items if len(answer.items) else self.items
        names = [str(name) for name in given] or [f"at ({call})" for call in self.calls()]
        return names if len(names) == size else [f"number {i + 1}" for i in range(size)]

    def choice_verdicts(self, answer: Answer) -> dict[str, Verdict]:
        right = {choice_key(key) for key in (answer.value, *answer.also)}
        own = {choice_key(key): feedback for feedback, key in answer.mistakes.items()}
        return {
            key: Verdict(CORRECT, self.praise or feedback)
            if choice_key(key) in right
            else _wrong(own.get(choice_key(key), feedback), LISTED)
            for key, (_, feedback) in self.options.items()
        }

    def accepts(self, answer: Answer, given: Array) -> bool:
        """Whether numbers earn the mark, without asking why not."""
        if answer.judge and len(given) == np.size(answer.value):
            return answer.judge(given)[0]
        return any(
            len(b.centre) == len(given) and b.passes(given).all() for b in self.sound(answer)
        )

    def mark(self, answer: Answer, value: Any) -> Verdict:
        """Mark a value in the plain form of `records.plain`, from any source."""
        if value is None:
            return Verdict(NOT_ATTEMPTED)
        if self.kind == "choice":
            for key, verdict in self.choice_verdicts(answer).items():
                if isinstance(value, str) and choice_key(value) == choice_key(key):
                    return verdict
            keys = ", ".join(map(repr, self.options))
            return _wrong(f"Answer with one of these, in quotes: {keys}.", "form")

        given = numbers(value)
        if given is None:
            problem = value.get("problem") if isinstance(value, dict) else None
            return _wrong(str(problem or "The answer must be numeric, without units."), "form")
        size = np.size(answer.value)
        if answer.judge and len(given) == size:
            passed, feedback = answer.judge(given)
            return Verdict(CORRECT, feedback) if passed else _wrong(feedback, LISTED)
        if self.accepts(answer, given):
            return Verdict(CORRECT, self.praise)
        mistakes = self.mistakes(answer)
        # A right answer rounded too far may land near a mistake that was never made.
        most = 1e-6 if any(band.rounds_to(given) for band in self.sound(answer)) else 1
        if near := [band for band in mistakes if band.miss(given) <= most]:
            return _wrong(min(near, key=lambda band: band.miss(given)).feedback, LISTED)
        names = self.names(answer)
        if len(given) != size:
            wanted = "one number" if size == 1 else f"{size} numbers ({', '.join(names)})"
            return _wrong(f"This question wants {wanted}, and you gave {len(given)}.", "form")
        sound = [band for band in self.sound(answer) if len(band.centre) == size]
        cause, feedback = diagnose(given, sound, mistakes, names)
        return _wrong(feedback, cause)


def numbers(value: Any) -> Array | None:
    """A number or a flat list of them as an array; None for anything else."""
    items = value if isinstance(value, list) else [value]
    if items and all(type(item) in (int, float) and abs(item) < 1e300 for item in items):
        return np.array(items, dtype=float)
    return None
