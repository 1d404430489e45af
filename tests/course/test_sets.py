"""Every built-in question, over many students."""

import itertools
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fishlab import course
from fishlab.course import diagnosis, records, trial

SETS = {name: exercises.latest for name, exercises in course.available().items()}
STUDENTS = 200
each_set = pytest.mark.parametrize("name", SETS)
pytestmark = pytest.mark.slow


@cache
def sheets(name):
    return trial.classroom(SETS[name], STUDENTS)


def asked(name, *kinds):
    return [q for q in SETS[name].questions.values() if q.kind in kinds]


def answers(name, question):
    return [sheet.answer(question.id) for sheet in sheets(name)]


def mark(sheet, question, value):
    plain = (
        np.ravel(value).tolist() if question.kind == "function" else records.plain(question, value)
    )
    return sheet.mark(question.id, {question.id: plain})


def visible(exercises):
    return [table for table, about in exercises.tables.items() if about.units is not None]


@each_set
def test_no_error_and_each_mistake_draws_its_own_feedback(name):
    assert [f for f in trial.findings(sheets(name)) if f.kind != "fixed choice"] == []


@each_set
def test_every_question_has_hints_mistakes_and_names_for_its_numbers(name):
    for question in SETS[name].questions.values():
        assert question.hints and question.label, question.id
        for answer in answers(name, question):
            assert answer.mistakes or len(question.options) > 1 + len(answer.also), question.id
            if question.kind == "number" and np.size(answer.value) > 1:
                assert "number 1" not in question.names(answer), question.id


@each_set
def test_every_sound_method_passes_and_three_figures_are_enough(name):
    for sheet, question in itertools.product(sheets(name), SETS[name].questions.values()):
        answer = sheet.answer(question.id)
        for value in (answer.value, *answer.also):
            assert mark(sheet, question, value), (sheet.student, question.id)
            if question.kind == "number":
                rounded = diagnosis.to_figures(value, 3)
                assert mark(sheet, question, rounded), (sheet.student, question.id)


@each_set
def test_what_is_added_to_a_question_leaves_its_answer_alone(name):
    for sheet, question in itertools.product(sheets(name), asked(name, "number", "function")):
        first, whole = sheet.reference(question.id), sheet.answer(question.id)
        assert np.allclose(whole.value, first.value, rtol=1e-7), (sheet.student, question.id)


@each_set
def test_a_classmates_numbers_seldom_fit(name):
    shares = {q.id: trial.shared(q, answers(name, q)) for q in asked(name, "number")}
    assert max(shares.values()) < 0.3, shares
    assert np.mean(list(shares.values())) < 0.12, shares


@each_set
def test_half_of_the_choices_depend_on_the_students_data(name):
    shares = {q.id: trial.commonest(answers(name, q)) for q in asked(name, "choice")}
    assert 2 * sum(share <= 0.7 for share in shares.values()) >= len(shares), shares


@each_set
def test_some_questions_are_core_and_some_are_not(name):
    assert 3 <= len(SETS[name].core_ids) < len(SETS[name].questions)


@each_set
def test_data_are_rounded_finite_and_have_units(name):
    for sheet, table in itertools.product(sheets(name)[:60], visible(SETS[name])):
        data = sheet.table(table)
        kind = type(data)
        data = data.to_frame().T if isinstance(data, pd.Series) else data
        assert len(data) and list(data.columns) == list(SETS[name].tables[table].units), table
        assert not set(data.columns) & set(dir(kind)), "data.column would give a pandas method"
        values = data.select_dtypes("number").to_numpy(dtype=float)
        values = values[~np.isnan(values)]
        assert np.isfinite(values).all(), (sheet.student, table)
        rounded = [float(f"{x:.9g}") for x in values]
        assert np.allclose(values, rounded, rtol=1e-13, atol=0), f"{table} is not rounded"


@each_set
def test_data_do_not_depend_on_the_last_digit_of_the_processors_arithmetic(name, monkeypatch):
    def everything():
        versions = SETS[name].versions.values()
        return [sheet.fingerprint for each in versions for sheet in trial.classroom(each, 20)]

    def nudged(function):
        def call(*args, **options):
            result = function(*args, **options)
            return result * (1 + 4.5e-16 * (abs(result) != 1))  # exp(0) is exact everywhere

        return call

    here = everything()
    for function in ("exp", "expm1", "log", "log1p"):
        monkeypatch.setattr(np, function, nudged(getattr(np, function)))
    assert everything() == here


if __name__ == "__main__":  # python tests/course/test_sets.py SET pins its latest version
    sys.path.insert(0, str(Path(__file__).parent))
    from test_pins import pin

    pin(sys.argv[1])
