"""The sheet of data and answers that a set gives one student, and finding a set by name."""

import traceback
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fishlab import checks, draws, plugins
from fishlab.course.declaring import ExerciseSet, digest
from fishlab.course.questions import (
    CORRECT,
    NOT_ATTEMPTED,
    WRONG,
    Answer,
    Question,
    Verdict,
    choice_key,
    numbers,
)
from fishlab.errors import DataError, quiet

GROUP = "fishlab.exercises"
FOLLOWS = "This follows from your own earlier answers, so it earns the mark."


class SetError(DataError):
    """The set's own code failed. No answer of the student's is at fault."""

    fault = ""  # where and what, without the advice


def student_key(student: str | int) -> str:
    """A name or ID without its case and stray spaces."""
    return " ".join(unicodedata.normalize("NFKC", str(student)).casefold().split())


class _Data:
    """What a set's functions see: its tables as attributes, and earlier answers."""

    def __init__(self, sheet: "Sheet", submitted: Mapping[str, Any]) -> None:
        self._sheet, self._submitted = sheet, submitted
        self.looked_back = False

    def __getattr__(self, name: str) -> Any:
        if name not in self._sheet.set.tables:
            raise AttributeError(f"the set has no table called {name!r}")
        return self._sheet.table(name)

    def answer(self, id: str) -> Any:
        """The student's own answer to an earlier question, if usable; else the reference."""
        self.looked_back = True
        reference = self._sheet.reference(id).value
        own = numbers(self._submitted.get(id))
        if own is None or isinstance(reference, str) or own.size != np.size(reference):
            return reference
        return checks.plain(own.reshape(np.shape(reference)))


def _as_text(table: Any) -> str:
    """A table's labels and values, spelled alike by every version of numpy and pandas."""
    cells = np.asarray(table, dtype=object).ravel().tolist()
    labels = list(table.keys()) if isinstance(table, pd.DataFrame | pd.Series) else []
    return ",".join(
        f"{cell + 0.0:.9g}" if isinstance(cell, int | float) else str(cell)
        for cell in labels + cells
    )


def _usable(question: Question, answer: Any) -> Answer:
    if not isinstance(answer, Answer):
        raise TypeError(f"it must return an Answer, not a {type(answer).__name__}")
    if question.kind == "choice":
        if choice_key(answer.value) not in map(choice_key, question.options):
            raise ValueError(f"its answer {answer.value!r} is not one of its keys")
    elif not np.isfinite(np.asarray(answer.value, dtype=float)).all():
        raise ValueError("its answer is not a finite number")
    return answer


class Sheet:
    """One student's data and reference answers for one version of a set.

    Each `term` has other data. `numpy_2_5` gives the data that fishlab 1.0.0 showed under that
    version of numpy.
    """

    def __init__(
        self,
        exercises: ExerciseSet,
        student: str | int = "",
        term: str = "",
        numpy_2_5: bool = False,
    ) -> None:
        self.set, self.student, self.term = exercises, student_key(student), student_key(term)
        self.numpy_2_5 = numpy_2_5
        self._tables: dict[str, Any] = {}
        self._references: dict[str, Answer] = {}
        self._answers: dict[str, Answer] = {}
        self._follows_through: dict[str, bool] = {}

    def question(self, id: str) -> Question:
        return self.set.questions[checks.choice("The question", id, self.set.questions)]

    @contextmanager
    def _running(self, part: str) -> Iterator[None]:
        """Run a set's own code, and put any error in it down to the set."""
        try:
            with quiet(), draws.as_numpy_2_5(self.numpy_2_5):
                yield
        except SetError:
            raise
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = next((f for f in frames[1:] if f.filename != __file__), frames[-1])
            fault = (
                f"in {part}, for the student {self.student!r}. {type(error).__name__}: {error} "
                f"({Path(own.filename).name}, line {own.lineno})."
            )
            failure = SetError(
                f"The set {self.set.name!r} has a fault {fault} This is for the set's author to "
                f"mend, with the help of: fishlab try {self.set.name}"
            )
            failure.fault = fault
            raise failure from error

    def table(self, name: str) -> Any:
        """A copy of a table, hidden or not. Single values come as a Series."""
        if name not in self._tables:
            table = self.set.tables[name]
            seed = digest(self.set.name, name, self.student, *filter(None, [self.term]))
            with self._running(f"the table {name!r}"):
                made = table.make(draws.stream(np.frombuffer(seed, "<u4")), _Data(self, {}))
                shown_values = table.units is not None and isinstance(made, dict)
                self._tables[name] = pd.Series(made, dtype=float) if shown_values else made
        made = self._tables[name]
        return made.copy() if isinstance(made, pd.DataFrame | pd.Series) else made

    @cached_property
    def fingerprint(self) -> str:
        """A short hash of every table that the student can see."""
        parts = []
        for name in sorted(n for n, table in self.set.tables.items() if table.units is not None):
            with suppress(SetError):  # reported when the table is asked for
                parts += [name, _as_text(self.table(name))]
        return digest(*parts).hex()[:12]

    def reference(self, id: str) -> Answer:
        """The answer without the mistakes and methods added later, which take time to work out."""
        if id not in self._references:
            question, data = self.question(id), _Data(self, {})
            with self._running(f"the question {id!r}"):
                self._references[id] = _usable(question, question.solve(data))
            self._follows_through[id] = data.looked_back
        return self._references[id]

    def answer(self, id: str) -> Answer:
        if id not in self._answers:
            question, data, reference = self.question(id), _Data(self, {}), self.reference(id)
            with self._running(f"the question {id!r}"):
                self._answers[id] = _usable(question, question.completed(data, reference))
            self._follows_through[id] |= data.looked_back
        return self._answers[id]

    def mark(self, id: str, submitted: Mapping[str, Any]) -> Verdict:
        """Mark one question, given all the student's submitted values by question."""
        question, value = self.question(id), submitted.get(id)
        if value is None:
            return Verdict(NOT_ATTEMPTED)
        with self._running(f"the question {id!r}"):
            reference, given = self.reference(id), numbers(value)
            by_tolerance = question.kind != "choice" and not reference.judge
            if by_tolerance and given is not None and question.accepts(reference, given):
                return Verdict(CORRECT, question.praise)
            verdict = question.mark(self.answer(id), value)
        if verdict.status != WRONG or not self._follows_through[id]:
            return verdict
        try:
            with quiet(), np.errstate(all="ignore"), draws.as_numpy_2_5(self.numpy_2_5):
                own = _Data(self, submitted)
                follows = question.mark(question.completed(own, question.solve(own)), value)
        except (ValueError, ArithmeticError, LookupError):
            return verdict  # the earlier answers are too wild to carry forward
        if follows:
            return Verdict(CORRECT, FOLLOWS)
        return follows if follows.detail > verdict.detail else verdict

    def mark_all(self, submitted: Mapping[str, Any]) -> dict[str, Verdict]:
        return {id: self.mark(id, submitted) for id in self.set.questions}


def available() -> dict[str, ExerciseSet]:
    """The first version of every exercise set, built in or from a plugin, by name."""
    return plugins.discover(GROUP, ExerciseSet, lambda exercises: exercises.first)


def get(name: str, version: int | None = None) -> ExerciseSet:
    """One version of an exercise set: the first, unless another is named."""
    found = plugins.find(GROUP, ExerciseSet, name, "exercise set")
    if version is None:
        return found.first
    if isinstance(version, bool) or version not in list(found.versions):
        raise DataError(
            f"The set {name!r} has no version {version!r} here, only "
            f"{', '.join(map(str, found.versions))}. For a later one, install the newest release."
        )
    return found.versions[version]
