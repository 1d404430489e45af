"""A seeded slice of the validation study, and the page that reports the whole of it."""

import functools
import importlib
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

sys.path.append(str(Path(__file__).parents[1]))
validation = importlib.import_module("benchmarks.validation")
page = importlib.import_module("benchmarks.validation.page")

EVERY = [study for subject in validation.SUBJECTS for study in validation.studies(subject)]
COSTLY = ("fit_catch_at_age", "fit_state_space", "fit_dynamic", "modal_progression")
# The first sound design of each estimator. Those that are slow to fit have few replicates.
SLICE = {
    study.estimator: study
    for study in reversed(EVERY)
    if not study.broken and study.replicates >= 400 and study.estimator not in COSTLY
}
REPLICATES = 40
FALSE_ALARM = 0.001  # the chance that a test fails by luck, if the seeds were changed


@functools.cache
def hits(estimator):
    return SLICE[estimator].hits(SLICE[estimator].results(REPLICATES))


@pytest.mark.slow
@pytest.mark.parametrize("estimator", sorted(SLICE))
def test_intervals_hold_the_truth(estimator):
    checks = sum(len(study.truth) for study in SLICE.values())
    least = stats.binom.ppf(FALSE_ALARM / checks, REPLICATES, 0.92)
    for name, held in hits(estimator).items():
        assert sum(held) >= least, name


@pytest.mark.slow
def test_intervals_as_a_whole_are_neither_narrow_nor_wide():
    # One quantity from each study, so that the trials are independent.
    held = np.concatenate([next(iter(hits(estimator).values())) for estimator in SLICE])
    low, high = stats.binom.interval(1 - FALSE_ALARM, len(held), [0.94, 0.96])
    assert low[0] <= held.sum() <= high[1]


def test_the_page_has_every_study_in_its_place_and_the_right_count():
    text = page.PAGE.read_text(encoding="utf-8")
    assert sorted(page.read(text)) == sorted((study.estimator, study.design) for study in EVERY)
    assert page.rewritten(text, {}) == text
    checks = sum(len(study.truth) for study in EVERY if not study.broken)
    outside = text.split(page.MARKER)[1].split(page.BROKEN)[0].count("%**")
    assert page.COUNT.findall(text) == [f"**{checks - outside} of {checks}**"]


def test_rewriting_one_study_keeps_the_other_rows():
    text, study = page.PAGE.read_text(encoding="utf-8"), SLICE["petersen"]
    fresh = {(study.estimator, study.design): page.measure(study, 5)}
    assert page.read(page.rewritten(text, fresh)) == page.read(text) | fresh != page.read(text)
