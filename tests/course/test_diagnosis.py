"""Slips that the engine names in any question."""

import re

import numpy as np
import pytest

from fishlab import course, draws
from fishlab.course import Answer, ExerciseSet, Sheet
from fishlab.course.diagnosis import to_figures

SET = ExerciseSet("slips", "Slips")
SET.number("share", "Share", ["h"])(lambda data: Answer(0.2468))
SET.number("tight", "Tight", ["h"], rtol=1e-5)(lambda data: Answer(1234.5))
SET.number("age", "Age", ["h"], rtol=0, atol=0.4)(lambda data: Answer(12))
SET.number("curve", "Curve", ["h"], items=["L∞", "K", "t₀"])(
    lambda data: Answer([57.3, 0.324, -0.41], {"That is the slope.": [57.3, 0.723, -0.41]})
)
SET.number("hours", "Hours", ["h"])(lambda data: Answer(115.5, {"Convert both years.": 120.6}))
SET.function("square", "Square", ["h"], {"x": [1, 2, 3]})(lambda data: Answer([1, 4, 9]))


def told(id, value):
    return Sheet(SET).mark(id, {id: value})


@pytest.mark.parametrize(
    ("id", "value", "cause", "words"),
    [
        ("hours", 120, "rounding", "three significant"),
        ("hours", 121, "listed", "Convert both years"),
        ("share", 24.68, "scale", "too large, as a percentage"),
        ("share", 0.002468, "scale", "too small by a power of ten"),
        ("share", 247, "scale", "too large by a power of ten"),
        ("share", 2.962, "scale", "months"),
        ("share", -0.247, "sign", "minus"),
        ("share", 4.05, "reciprocal", "upside down"),
        ("share", 0.753, "complement", "one minus"),
        ("share", 0.1072, "logarithm", "base 10"),
        ("share", 0.25, "rounding", "three significant figures"),
        ("share", 0.2, "rounding", "three significant figures"),
        ("share", 0.37, "", "Check your working"),
        ("age", 88, "complement", "100% minus"),
        ("age", 13, "", "Check your working"),
        ("curve", [0.324, 57.3, -0.41], "order", "The order is: L∞, K, t₀."),
        ("curve", [573, 3.24, -4.1], "scale", "power of ten"),
        ("curve", [57.3, 0.5, -0.41], "item", "Right: L∞, t₀. Wrong: K."),
        (
            "curve",
            [573, 0.324, 0.41],
            "items",
            "Wrong: L∞. That is too large.*Wrong: t₀. The size is right",
        ),
        (
            "curve",
            [57.3, 0.723, 0.41],
            "items",
            "Wrong: K. That is the slope. Wrong: t₀. The size is right",
        ),
        ("curve", [57.3, 0.32, -0.41], "items", "Wrong: K. That is rounded"),
        ("curve", [57.3, 0.723, -0.41], "listed", "^That is the slope.$"),
        ("curve", [40, 0.5, -1.3], "", "None of these"),
        ("curve", [57.3, 0.324], "form", r"3 numbers \(L∞, K, t₀\)"),
        ("square", [1, 4, 6], "item", r"Wrong: at \(x=3\)"),
    ],
)
def test_a_slip_is_named(id, value, cause, words):
    verdict = told(id, value)
    assert (verdict.status, verdict.cause, verdict.diagnosed) == ("wrong", cause, bool(cause))
    assert re.search(words, verdict.feedback), verdict.feedback


def test_three_figures_pass_however_tight_the_tolerance():
    assert told("tight", 1230) and not told("tight", 1232)


@pytest.fixture(scope="module")
def numeric():
    """Every built-in numeric question, with one student's answer."""
    sheets = [Sheet(first.latest, "S1") for first in course.available().values()]
    pairs = [(q, sheet.answer(q.id)) for sheet in sheets for q in sheet.set.questions.values()]
    return [(q, answer) for q, answer in pairs if q.kind == "number" and not answer.judge]


@pytest.mark.slow
@pytest.mark.parametrize("spread", [2, 10, 1000])
def test_random_wrong_answers_are_seldom_given_a_cause_and_never_the_answer(numeric, spread):
    rng, causes = draws.stream(spread), []
    for question, answer in numeric:
        right = np.ravel(answer.value)
        for _ in range(10):
            given = to_figures(right * spread ** rng.uniform(-1, 1, right.size), 4)
            verdict = question.mark(answer, given.tolist())
            if not verdict and verdict.cause != "listed":
                causes.append(verdict.cause not in ("", "item"))
                shown = set(re.findall(r"\d+\.\d\d+", verdict.feedback))
                assert not shown & {f"{abs(x):.3g}" for x in right} - {
                    *re.findall(r"[\d.]+", str(question.names(answer)))
                }
    assert np.mean(causes) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("factor", [100, 0.01, 10, 1000, -1])
def test_a_wrong_scale_or_sign_is_named_in_every_question(numeric, factor):
    verdicts = [q.mark(a, (factor * np.ravel(a.value)).tolist()) for q, a in numeric]
    assert all(verdict or verdict.diagnosed for verdict in verdicts)
