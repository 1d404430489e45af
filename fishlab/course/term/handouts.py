"""The notebooks to give out: a set's exercise notebook, for this term, cut to its questions."""

import ast
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from fishlab.course import notebooks
from fishlab.course.grading import notebook, opening, saving
from fishlab.course.grading.answers import Paper, known_sets
from fishlab.course.grading.results import Refused
from fishlab.course.questions import Answer
from fishlab.course.sheets import Sheet, student_key
from fishlab.course.term.plan import EARLIER, HANDOUTS, Assignment, Plan
from fishlab.errors import DataError

_REFERENCE = re.compile(r"\bquestions? (\d+)(?:(?: to | and |[–-])(\d+))?", re.I)


class _Tracing(Sheet):
    """Notes the tables and the answers that an answer is worked out from."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.used: set[tuple[str, str]] = set()

    def table(self, name: str) -> Any:
        self.used.add(("table", name))
        return super().table(name)

    def reference(self, id: str) -> Answer:
        self.used.add(("answer", id))
        return super().reference(id)


def _subjects(cells: Iterable[NotebookNode], method: str) -> list[str]:
    return [notebooks.subject(call) for cell in cells for call in notebooks.calls(cell, method)]


@dataclass
class _Section:
    """A heading and the cells under it."""

    cells: list[NotebookNode] = field(default_factory=list)

    @property
    def asks(self) -> list[str]:
        return _subjects(self.cells, "check")

    @property
    def text(self) -> str:
        return "\n\n".join(cell.source for cell in self.cells if cell.cell_type == "markdown")

    @property
    def number(self) -> set[int]:
        return set(map(int, re.findall(r"^## (\d+)", self.text)))

    @property
    def mentions(self) -> set[int]:
        spans = _REFERENCE.findall(self.text)
        return {n for first, last in spans for n in range(int(first), int(last or first) + 1)}

    def uses(self, paper: Paper, ids: Iterable[str]) -> set[tuple[str, str]]:
        sheet = _Tracing(paper.set)
        for id in ids:
            sheet.answer(id)
        return sheet.used | {("table", name) for name in _subjects(self.cells, "data")}


def _without(cell: NotebookNode, dropped: set[str]) -> NotebookNode | None:
    """The cell without the blanks and options of these questions; None if nothing is left."""
    if cell.cell_type != "code":
        return cell
    lines, kept, start = cell.source.splitlines(), [], 0
    for call in notebooks.calls(cell, "check"):  # each ends its blank
        if notebooks.subject(call) not in dropped:
            kept += lines[start : call.end_lineno]
        start = call.end_lineno or start
    kept += lines[start:]
    options = tuple(f'.options("{id}")' for id in dropped)
    cell.source = "\n".join(line for line in kept if not line.endswith(options)).strip()
    return cell if cell.source else None


def _as_background(cell: NotebookNode, title: str) -> NotebookNode:
    if cell.cell_type == "markdown":
        body = re.sub(r"\A## .*\n*", "", cell.source)
        summary = f"<summary>Not set, but has background for what follows: {title}</summary>"
        cell.source = f"<details>\n{summary}\n\n{body}\n\n</details>"
    return cell


def _cut(cells: list[NotebookNode], paper: Paper) -> list[NotebookNode]:
    """Only the chosen questions. A question that they draw on leaves its tables and folded text."""
    sections = [_Section()]
    for cell in cells:
        heading = cell.cell_type == "markdown" and cell.source.startswith("## ")
        if heading or re.fullmatch(r"\w+\.progress\(\)", cell.source):
            sections.append(_Section())
        sections[-1].cells.append(cell)
    chosen = set(paper.ids)
    dropped = set(paper.set.questions) - chosen
    needed: set[tuple[str, str]] = set()  # by the chosen questions further down
    numbers: set[int] = set()
    mentioned: set[int] = set()
    leans_back, kept = False, list[NotebookNode]()
    for section in reversed(sections):
        asks, mentions, title = section.asks, section.mentions, section.text.partition("\n")[0]
        wanted = [id for id in asks if id in chosen]
        uses = section.uses(paper, wanted or asks)
        left = [cell for cell in section.cells if _without(cell, dropped)]
        if wanted or not asks or section is sections[0]:
            if wanted and len(wanted) < len(asks):
                text = "*Only part of this is set: answer what has a cell below.*"
                left.insert(1, nbformat.v4.new_markdown_cell(text, id=f"part-{len(kept)}"))
            if wanted:
                needed |= uses
                numbers |= section.number
                mentioned |= mentions
                leans_back = not _subjects(left, "data") and len(uses) == len(wanted)
        elif leans_back or uses & needed or mentions & numbers or section.number & mentioned:
            left, leans_back = [_as_background(cell, title.lstrip("# ")) for cell in left], False
        else:
            continue
        kept[:0] = left
    return kept


def _open_as(cell: NotebookNode, paper: Paper) -> None:
    for call in list(notebooks.calls(cell, "exercise"))[:1]:
        old, new = ast.get_source_segment(cell.source, call) or "", paper.call("")
        if len(new) > 80:
            new = new.replace("(", "(\n    ", 1).replace(", questions=", ",\n    questions=")
            new = f"{new[:-1]},\n)"
        cell.source = cell.source.replace(
            old, new.replace("course.exercise", ast.unparse(call.func))
        )


def make(paper: Paper) -> NotebookNode:
    made = notebooks.blank(paper.set)
    if absent := set(paper.ids) - set(_subjects(made.cells, "check")):
        raise DataError(
            f"The notebook of the set {paper.exercise!r} never checks {', '.join(sorted(absent))}. "
            "Add that to it, or choose the assignment's questions."
        )
    if paper.questions:
        made.cells = _cut(made.cells, paper)
    for cell in made.cells:
        _open_as(cell, paper)
        cell.source = cell.source.replace("your name or student ID", "your student ID")
    return made


def path(plan: Plan, assignment: Assignment) -> Path:
    return plan.folder / HANDOUTS / f"{assignment.slug}.ipynb"


def _given_out(file: Path) -> Paper | None:
    with suppress(OSError, Refused):
        return opening.paper(notebook.cells_of(file.read_bytes())[0], None, None)
    return None


def pinned(plan: Plan, assignment: Assignment) -> Paper | None:
    """The paper. Where the course file names no version, it takes that of any handout."""
    paper, given = assignment.paper, _given_out(path(plan, assignment))
    if not paper or paper.version or not given or given.exercise != paper.exercise:
        return paper
    same = student_key(given.term) == student_key(paper.term)
    same = same and set(paper.questions or ()) <= set(given.set.questions)
    return replace(paper, version=given.set.version) if same else paper


def latest(paper: Paper) -> Paper:
    return replace(paper, version=paper.version or known_sets()[paper.exercise].latest.version)


def write(plan: Plan, assignment: Assignment) -> list[str]:
    """Write a handout, unless there is one for this paper already. Returns what to say."""
    if not (paper := pinned(plan, assignment)):
        return []
    paper, file = latest(paper), path(plan, assignment)
    about = f"{paper.exercise}, version {paper.version}, {len(paper.ids)} questions"
    given, keep = _given_out(file), {}
    if given and given.same_data(paper) and given.ids == paper.ids:
        return [f"{file}: {about}. Left as it was."]
    said = f"{file}: {about}."
    if file.exists():
        (plan.folder / EARLIER).mkdir(exist_ok=True)
        keep = {file: saving.unused(plan.folder / EARLIER / file.name)}
        said += f" It was for other data or questions, and is kept as {keep[file]}."
    text = nbformat.writes(make(paper)) + "\n"
    saving.check_folder(file.parent)
    saving.save({file: text}, keep=keep)
    sheet = _Tracing(paper.set)
    for id in paper.ids:
        sheet.answer(id)
    if leaned_on := sorted(
        id for kind, id in sheet.used if kind == "answer" and id not in paper.ids
    ):
        said += f" Students must also work out {', '.join(leaned_on)}, for no mark."
    return [said]
