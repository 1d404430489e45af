"""A simulated class of 30, through three weeks from the handouts to Moodle and Canvas.

`moodle_takes` and `canvas_takes` find students and marks by the rules of the platforms' importers.
"""

import csv
import io
import zipfile

import pytest
from grading.classroom import Course, fill_in

from fishlab import course
from fishlab.course.grading import marking

IDS = [f"{n:04d}" for n in range(101, 131)]
NAMES = {id: (f"Given{chr(65 + n % 26)}", f"Fámily{'x' * n}") for n, id in enumerate(IDS)}
ABSENT, PHOTO, MISTYPED, LATE, STRUGGLING, APPEALING = IDS[:6]
GROWTH = course.get("growth").latest
CHOSEN = [id for id, question in GROWTH.questions.items() if question.kind == "number"][:4]
TOML = f"""
term = "2027a"

[[assignment]]
name = "week1"
set = "models"
version = 1
submissions = "week1.zip"
worksheet = "week1.csv"
marks = "appeals.csv"

[[assignment]]
name = "week2"
set = "growth"
questions = {CHOSEN}
submissions = "week2.zip"

[[assignment]]
name = "week3"
set = "mathematics"
version = 1
submissions = "week3"
weight = 2

[[assignment]]
name = "essay"
marks = "essay.csv"
out_of = 20
"""
CANVAS_EXPORT = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Week 3 (77),Current Score\n"
    ",,,,,Manual Posting,\n    Points Possible,,,,,7.00,(read only)\n"
    + "".join(f'"{b}, {a}",9{id},{id},u{id},Fish,,\n' for id, (a, b) in NAMES.items())
    + '"Student, Test",5,,abc123,Fish,,\n'
)
WORKSHEET = (
    '\ufeffIdentifier,"Full name","ID number",Status,Grade,"Maximum grade","Grade can be changed",'
    '"Last modified (submission)","Last modified (grade)","Feedback comments"\n'
) + "".join(
    f'"Participant 1{id}","{a} {b}",{id},"Submitted for grading{" - 2 hours late" * (id == LATE)}",'
    f',100.00,Yes,"Monday, 4 January 2027, 9:00 AM",-,"{"Good, " * 20}\nthanks"\n'
    for id, (a, b) in NAMES.items()
)


def moodle_folder(week, id):
    return f"{' '.join(NAMES[id])}_{week}{id}_assignsubmission_file"


def moodle_takes(folder, week):
    """Grades and feedback pages, by the participant's number."""
    text = (folder / f"uploads/week{week}-moodle-worksheet.csv").read_text("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {"Identifier", "Grade", "Last modified (grade)"} <= rows[0].keys()
    assert "Feedback comments" not in rows[0]
    grades = {r["Identifier"][len("Participant ") :]: float(r["Grade"]) for r in rows if r["Grade"]}
    pages = {}
    with zipfile.ZipFile(folder / f"uploads/week{week}-moodle-feedback.zip") as archive:
        for name in archive.namelist():
            _, participant, *plugin = name.split("/")[0].split("_", 4)
            assert plugin == ["assignsubmission", "file"]
            pages[participant] = archive.read(name).decode()
    return grades, pages


def canvas_takes(text):
    """Points possible, and each student's marks by Canvas's ID, under each heading."""
    header, points, *rows = csv.reader(io.StringIO(text))
    assert header[:5] == ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
    assert "Points Possible" in points[0]
    marks = {row[1]: dict(zip(header[5:], row[5:], strict=True)) for row in rows}
    return dict(zip(header[5:], points[5:], strict=True)), marks


@pytest.mark.slow
def test_three_weeks_from_handouts_to_both_platforms(tmp_path, monkeypatch):
    term, marked, mark = Course(tmp_path, TOML, CANVAS_EXPORT), [], marking.mark
    monkeypatch.setattr(marking, "mark", lambda task: marked.append(task) or mark(task))
    assert term.run("handout") == 0
    handouts = {n: tmp_path / f"handouts/week{n}.ipynb" for n in (1, 2, 3)}
    assert sorted((tmp_path / "handouts").iterdir()) == list(handouts.values())

    def work(week, id, typed=None):
        def given(question, right):
            if id == STRUGGLING and week > 1:
                return None
            in_grams = week == 2 and question == CHOSEN[0] and id in IDS[10:]
            return right * 1000 if in_grams else right

        return fill_in(handouts[week], typed or id, given)

    # Week 1, from Moodle with its worksheet
    files = {f"{moodle_folder(1, id)}/week1.ipynb": work(1, id) for id in IDS[3:]}
    files[f"{moodle_folder(1, PHOTO)}/page.jpg"] = b"\xff\xd8"
    files[f"{moodle_folder(1, MISTYPED)}/slip.ipynb"] = work(1, MISTYPED, "0013")
    term.put(files, "week1.zip")
    term.put({"week1.csv": WORKSHEET})
    book = term.gradebook()
    assert list(book) == IDS
    assert [book[id]["week1"] for id in IDS] == ["", "", ""] + ["10"] * 27
    assert [book[id]["total"] for id in IDS] == ["", "", ""] + ["100"] * 27
    for words in (
        f"Not handed in: {ABSENT} (Fámily, GivenA) week2",
        "page.jpg [not a notebook]",
        f"'0013' is not on the roster. The nearest is {MISTYPED}",
        "2 hours late",
    ):
        assert words in term.said

    # Week 2, from Moodle with no worksheet. The teacher settles week 1.
    appeals = f"student,mark,file\n{MISTYPED},,slip.ipynb\n{PHOTO},6.5,\n{APPEALING},excused,\n"
    term.put({"appeals.csv": appeals})
    term.put({f"{moodle_folder(2, id)}/w.ipynb": work(2, id) for id in IDS[1:]}, "week2.zip")
    marked.clear()
    book = term.gradebook()
    assert len(marked) == 29 and f"{APPEALING} in week1, 10 to excused" in term.said
    assert [book[id]["week1"] for id in IDS[:6]] == ["", "6.5", "10", "10", "10", "excused"]
    assert [book[id]["week2"] for id in IDS] == ["", *"4440", *"4" * 5, *"3" * 20]

    # Week 3, from Canvas, and the essay
    for n, id in enumerate(IDS[1:]):
        name = "".join(reversed(NAMES[id])).lower() + "_LATE" * (id == LATE)
        term.put({f"week3/{name}_9{id}_{500 + n}_w.ipynb": work(3, id)})
    essay = "student;mark\n" + "".join(f"{int(id)};15,0\n" for id in IDS[1:])  # as Excel leaves it
    term.put({"essay.csv": essay})
    book = term.gradebook()
    assert "Canvas says that this came after the deadline" in term.said
    assert list(book[ABSENT]) == [
        "student",
        "name",
        "week1",
        "week2",
        "week3",
        "essay",
        "total",
        "format",
    ]
    totals = {
        PHOTO: (65 + 100 + 2 * 100 + 75) / 5,
        STRUGGLING: (100 + 0 + 0 + 75) / 5,
        APPEALING: (100 + 2 * 100 + 75) / 4,
        IDS[-1]: (100 + 75 + 2 * 100 + 75) / 5,
    }
    assert {id: float(book[id]["total"]) for id in totals} == pytest.approx(totals)
    assert (term.text("appeals.csv"), term.text("essay.csv")) == (appeals, essay)

    grades, pages = moodle_takes(tmp_path, 1)
    assert grades == {f"1{id}": 100 for id in IDS[2:] if id != APPEALING} | {f"1{PHOTO}": 65}
    assert sorted(pages) == [f"1{id}" for id in IDS[1:]]
    assert "6.5 of 10" in pages[f"1{PHOTO}"]
    grades, pages = moodle_takes(tmp_path, 2)
    assert grades == {f"2{id}": float(book[id]["week2"]) for id in IDS[1:]}
    assert all(f"Feedback for {id}" in pages[f"2{id}"] for id in IDS[1:])
    assert "too large" in pages[f"2{IDS[-1]}"]

    points, marks = canvas_takes(term.text("uploads/canvas.csv"))
    assert points == {"week1": "10", "week2": "4", "Week 3 (77)": "7", "essay": "20"}
    assert list(marks) == [f"9{id}" for id in IDS]
    assert list(marks[f"9{APPEALING}"].values()) == ["EX", "4", "7", "15"]
    assert list(marks[f"9{ABSENT}"].values()) == [""] * 4

    _, behind, ideas, *_ = term.text("reports/index.html").split("<h2")
    assert [id for id in IDS if id in behind] == [ABSENT, STRUGGLING]
    assert ideas.count('<code class="quiet">') == 1 and f">{CHOSEN[0]}<" in ideas
    assert "8 of 29" in ideas and "20 ×</strong> That is too large" in ideas

    marked.clear()
    assert term.gradebook() == book and not marked
