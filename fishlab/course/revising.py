"""Help for writing the next version of an exercise set."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from fishlab.course.declaring import ExerciseSet
from fishlab.course.diagnosis import to_figures
from fishlab.course.questions import Answer

Make = Callable[[Any, Any], Any]
Slips = Callable[[Any, Any], dict[str, Any]]
More = Callable[[Any, Any], Answer]


def extend(exercises: ExerciseSet, id: str, **fields: Any) -> Callable[[More], More]:
    """Declare ``def more(data, right) -> Answer``, which adds to a question that is kept.

    `right` is the question's reference answer, which stands. The mistakes and sound methods that
    `more` lists join those that it has. `fields`, such as `rtol`, replace the question's own.
    """
    question = exercises.questions[id]

    def declare(more: More) -> More:
        def add(data: Any, old: Answer) -> Answer:
            new = more(data, np.asarray(old.value, dtype=float)[()])
            mistakes, also = {**old.mistakes, **new.mistakes}, [*old.also, *new.also]
            return replace(old, value=new.value, mistakes=mistakes, also=also)

        exercises.questions[id] = replace(question, more=(*question.more, add), **fields)
        return more

    return declare


def name_too(exercises: ExerciseSet, id: str) -> Callable[[Slips], Slips]:
    """Declare ``def slips(data, right) -> {feedback: value}``: mistakes that matter for some data.

    Each is listed only for the students whose data tell it from every answer listed before it.
    """
    question = exercises.questions[id]

    def declare(slips: Slips) -> Slips:
        def add(data: Any, answer: Answer) -> Answer:
            known = question.sound(answer) + question.mistakes(answer)
            kept = dict(answer.mistakes)
            for why, value in slips(data, np.asarray(answer.value, dtype=float)[()]).items():
                if all(band.miss(np.ravel(value)) > 2 for band in known):
                    kept[why] = value
                    known += question.sound(Answer(value))
            return replace(answer, mistakes=kept)

        exercises.questions[id] = replace(question, more=(*question.more, add))
        return slips

    return declare


def redraw(exercises: ExerciseSet) -> Callable[[Make], Make]:
    """Declare new data for the table of the same name, keeping its title and units."""

    def declare(make: Make) -> Make:
        exercises.tables[make.__name__] = replace(exercises.tables[make.__name__], make=make)
        return make

    return declare


def figures(value: Any, kept: int = 3) -> Any:
    """Numbers as someone would copy them down, to `kept` significant figures."""
    return to_figures(value, kept).reshape(np.shape(value))[()]
