"""Mark one submission. Verdicts are worked out here, never taken from the notebook."""

import threading
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from fishlab.course.grading import notebook, opening, provenance, stray
from fishlab.course.grading.answers import Answers, Paper, counted
from fishlab.course.grading.limits import Limits
from fishlab.course.grading.notebook import Cell
from fishlab.course.grading.results import Mark, Note, Refused, Result, Status, shown
from fishlab.course.grading.submissions import Submission
from fishlab.course.questions import WRONG, choice_key
from fishlab.course.sheets import Sheet, student_key

MAX_SHOWN = 200
_SETS = threading.Lock()  # held while a set's code runs, since it need not be thread-safe


@dataclass(frozen=True)
class Task:
    """A submission, and what the teacher assigned if that is not left to the notebook."""

    submission: Submission
    assigned: Paper | None = None


@dataclass
class _Work:
    """One notebook on its way to a result."""

    result: Result
    assigned: Paper | None
    code: list[Cell] = field(default_factory=list)
    saved: Answers | None = None
    sheets: dict[object, Sheet] = field(default_factory=dict)
    old: Sheet | None = None  # the data of 1.0.0 under numpy 2.5, if the student had those

    def sheet(self, paper: Paper, student: str) -> Sheet:
        sheet = Sheet(paper.set, student, paper.term)
        return self.sheets.setdefault((sheet.set, sheet.student, sheet.term), sheet)

    def own(self, answers: Answers) -> Sheet:
        return self.sheet(answers.paper, answers.student)


def _mark(sheet: Sheet, id: str, answers: Answers) -> Mark:
    question, value = sheet.question(id), answers.values.get(id)
    verdict = sheet.mark(id, answers.values)
    answer = "" if question.kind == "function" else shown(value)[:MAX_SHOWN]
    reference = mistake = ""
    if question.kind == "number":
        reference = shown(np.asarray(sheet.reference(id).value, dtype=float).ravel().tolist())
    if verdict.diagnosed and not verdict:
        chosen = (
            text
            for key, (text, _) in question.options.items()
            if choice_key(key) == choice_key(answer)
        )
        mistake = next((f"Chose: {text}" for text in chosen), verdict.feedback)
    return Mark(id, question.label, answer, verdict, reference[:MAX_SHOWN], mistake)


def _as_worked(work: _Work, answers: Answers, ids: list[str]) -> tuple[list[Mark], list[Note]]:
    """These questions, marked against the data that the notebook names."""
    sheet, old = work.own(answers), work.old
    if not old or (old.set, old.student, old.term) != (sheet.set, sheet.student, sheet.term):
        return [_mark(sheet, id, answers) for id in ids], provenance.mismatch(sheet, answers)
    newer = {id: f for id, f in answers.fingerprints.items() if f not in (None, old.fingerprint)}
    marks = [_mark(sheet if id in newer else old, id, answers) for id in ids]
    notes = [provenance.NUMPY_2_5] * (len(newer) < len(answers.values))
    return marks, notes + provenance.mismatch(sheet, replace(answers, fingerprints=dict(newer)))


def _disagreement(own: Paper, assigned: Paper) -> list[str]:
    def term(paper: Paper) -> str:
        return f"the term {paper.term[:60]!r}" if paper.term else "no term"

    found = []
    if own.set is not assigned.set:
        found.append(f"version {own.set.version} of the set, not {assigned.set.version}")
    if student_key(own.term) != student_key(assigned.term):
        found.append(f"{term(own)}, where the course has {term(assigned)}")
    if own.set is assigned.set and own.ids != assigned.ids:
        found.append(f"the questions {', '.join(own.ids)}, not {', '.join(assigned.ids)}")
    return found


def _marked(work: _Work, answers: Answers) -> Result:
    own = paper = answers.paper
    if work.assigned and work.assigned.exercise == own.exercise:
        paper = replace(work.assigned, version=work.assigned.version or own.version)
    same = paper.same_data(own)
    ids = [id for id in paper.ids if id in own.set.questions]
    marks, notes = _as_worked(work, answers, ids)
    if differences := _disagreement(own, paper):
        text = f"The notebook opens {', and '.join(differences)}. It is marked as assigned."
        if not same:
            score = sum(bool(mark.verdict) for mark in marks)
            text += f" Against its own data it has {score} of the {len(paper.ids)} right."
            sheet = work.sheet(paper, answers.student)
            marks, notes = [_mark(sheet, id, answers) for id in paper.ids], []
        notes.append(Note(Status.NOT_AS_ASSIGNED, text))
    if not student_key(answers.student):
        text = "No name was given to course.exercise, so these are the practice data."
        notes.append(Note(Status.BLANK_NAME, text))
    whose = work.result.file, answers.student, own.exercise
    return Result(*whose, marks, answers.notes + notes, paper.set.version)


def _best(work: _Work, runs: list[Answers]) -> Result:
    alike = [run for run in runs if work.own(run) is work.own(runs[0])]
    best = max((_marked(work, run) for run in alike), key=lambda result: result.score or 0)
    if (saved := work.saved) and saved is not runs[0] and work.own(saved) is work.own(runs[0]):
        before = _marked(work, saved)
        right = {mark.question for mark in before.marks if mark.verdict}
        if lost := [m.question for m in best.marks if m.question in right and not m.verdict]:
            text = (
                f"Right in the saved outputs, but not when the code is run: {', '.join(lost)}. "
                "Restart the kernel and run all cells to see why."
            )
            best.notes.append(Note(Status.SAVED_BETTER, text))
        if any(note.status == Status.OTHER_DATA for note in before.notes):
            best.notes += provenance.mismatch(work.own(saved), saved, best)
    return best


def _old_data_fit_better(work: _Work, answers: Answers) -> bool:
    """With no saved outputs to go by: whether numbers were typed in from numpy 2.5's data."""
    sheet = work.own(answers)
    wrong = [id for id in answers.values if sheet.mark(id, answers.values).status == WRONG]
    if wrong and (old := provenance.under_numpy_2_5(sheet)):
        work.old = old if any(old.mark(id, answers.values) for id in wrong) else None
    return work.old is not None


def _rerun(work: _Work, allowed: Limits, stop: threading.Event) -> list[Answers]:
    from fishlab.course.grading.rerun import rerun  # nbclient is slow to import

    given = work.code, work.saved, work.assigned, allowed, stop
    runs = rerun(*given, numpy_2_5=work.old is not None)
    with _SETS:
        again = not (work.saved and work.saved.values) and _old_data_fit_better(work, runs[0])
    return runs + rerun(*given, numpy_2_5=True) if again else runs


def _result(work: _Work, data: bytes, allowed: Limits | None, stop: threading.Event) -> Result:
    work.code, text = notebook.cells_of(data)
    stored = [record for cell in work.code for record in cell.saved]
    with suppress(Refused):
        work.saved = counted(stored, work.assigned)
    saved = work.saved
    if paper := opening.paper(work.code, saved, work.assigned):
        work.result.exercise = paper.exercise
        work.result.student = opening.student(work.code, saved)
    if saved and saved.unsigned:
        with _SETS:
            old = provenance.under_numpy_2_5(sheet := work.own(saved))
            work.old = old if old and provenance.saw(old, sheet, saved, work.code) else None
    if allowed:
        runs = _rerun(work, allowed, stop)
    elif answers := saved or counted(stored):  # which raises what was suppressed above
        runs = [answers]
    elif paper:
        said = "No check is saved in the outputs. Run it and save it, or mark without --no-run."
        raise Refused(Status.NO_SAVED_ANSWERS, said)
    else:
        raise Refused(Status.NOT_OURS, "The notebook opens no exercise set that is installed.")
    with _SETS:
        result = _best(work, runs)
    result.marks = stray.with_carets(work.code, result.marks)
    result.notes += stray.working(work.code, text, result.marks)
    return result


def mark(task: Task, allowed: Limits | None = None, stop: threading.Event | None = None) -> Result:
    """Re-run a notebook within `allowed` and mark it, or mark its saved outputs if that is None."""
    work = _Work(Result(task.submission.name), task.assigned)
    try:
        return _result(work, task.submission.read(), allowed, stop or threading.Event())
    except Refused as refusal:
        work.result.notes.append(refusal.note)
    except Exception as error:  # whatever went wrong, it costs only this row
        text = f"Marking raised {type(error).__name__}: {error}"
        work.result.notes.append(Note(Status.FAILED, text[:500]))
    return work.result
