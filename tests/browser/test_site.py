"""The built site, as a reader meets it."""

import re
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from support import ROOT, read

from fishlab import course, datasets, growth
from fishlab.course import notebooks

pytestmark = pytest.mark.slow
PAGES = ["index", *re.findall(r"file: (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))]
GROWTH = course.Sheet(course.get("growth").latest)
SINGLE = [(id, v) for id in GROWTH.set.questions if isinstance(v := GROWTH.answer(id).value, float)]
PATHS = "root => [...root.querySelectorAll('path[data-slot]')].map(p => p.getAttribute('d'))"
# Typeset maths and coloured code are most of a page's elements, and only their colours concern axe.
PLAIN = """() => {
    for (const maths of document.querySelectorAll("mjx-container")) maths.replaceWith("a formula");
    for (const code of document.querySelectorAll(".highlight pre")) code.textContent += "";
}"""


def wake(explorer):
    explorer.scroll_into_view_if_needed()
    expect(explorer).to_have_attribute("data-ready", "true")
    return explorer


def answer(page, id, text):
    box = page.locator(f'[data-question="{id}"]')
    box.locator("input").fill(text)
    box.locator("input").press("Enter")
    return box.locator(".fl-verdict").inner_text()


def check_links(page, site):
    links = page.evaluate(
        "[...document.querySelectorAll('a[href], img')].map(e => e.href ?? e.src)"
    )
    for link in {urlsplit(link) for link in links}:
        if link.hostname == "127.0.0.1":
            target = site.parent / unquote(link.path).lstrip("/")
            assert target.is_file(), link
            if link.fragment:
                assert f'id="{unquote(link.fragment)}"' in target.read_text(encoding="utf-8"), link


def check_controls(explorer):
    before = wake(explorer).evaluate(PATHS)
    for control in explorer.locator("input, select").all():
        control.press("Home" if control.input_value() == control.get_attribute("max") else "End")
        assert explorer.evaluate(PATHS) != before, control.get_attribute("name")
        explorer.get_by_role("button", name="Reset").press("Enter")
        assert explorer.evaluate(PATHS) == before


def check_boxes(page, name):
    """Every box takes the right answer, with a decimal comma."""
    sheet = course.Sheet(notebooks.set_of(read(ROOT / f"{name}.ipynb")))
    typed = {}
    for id, question in sheet.set.questions.items():
        if question.kind != "function" and not (known := sheet.answer(id)).judge:
            typed[id] = [str(value).replace(".", ",") for value in np.ravel(known.value)]
    shown = page.evaluate(
        """typed => Object.fromEntries(Object.entries(typed).map(([id, texts]) => {
            const form = document.querySelector(`[data-question="${id}"]`);
            const boxes = form.querySelectorAll("[type=text]");
            texts.forEach((text, i) => ((boxes[i] ?? form.elements.answer).value = text));
            form.requestSubmit();
            return [id, form.dataset.status];
        }))""",
        typed,
    )
    assert shown == dict.fromkeys(typed, "correct")


def check_accessibility(page, **options):
    options |= {"resultTypes": ["violations"], "preload": False}  # preloading misplaces @import
    ours = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
    found = Axe().run(page, ours, options).response["violations"]
    assert not {v["id"]: [node["html"][:200] for node in v["nodes"][:3]] for v in found}


@pytest.mark.parametrize("name", PAGES)
def test_every_page_works_on_a_phone(new_page, site, url, name):
    page = new_page(viewport={"width": 390, "height": 800})
    page.goto(f"{url}/{name}.html")
    if page.locator("article .math").count():
        page.wait_for_function("window.MathJax?.startup?.promise")
        page.evaluate("MathJax.startup.promise")
        assert not page.locator("article .math:not(:has(mjx-container)), mjx-merror").count()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    check_links(page, site)
    for explorer in page.locator(".fishlab-explorer").all():
        check_controls(explorer)
    if name.startswith("exercises/"):
        check_boxes(page, name)
    page.evaluate(PLAIN)
    check_accessibility(page, rules={"color-contrast": {"enabled": False}})


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("kind", ["book", "exercises", "solutions"])
def test_each_kind_of_page_has_enough_contrast(new_page, url, kind, scheme):
    """The slowest rule, and colours come from shared stylesheets, so one page of a kind serves."""
    page = new_page(color_scheme=scheme)
    page.goto(f"{url}/{kind}/03-growth.html")
    if kind == "exercises":
        answer(page, SINGLE[0][0], str(SINGLE[0][1]))
        answer(page, SINGLE[1][0], "-7")
    check_accessibility(page, runOnly=["color-contrast"])


@pytest.mark.parametrize("where", ["server", "disk"])
def test_a_slider_moves_the_curve_to_the_librarys_value(page, site, url, where):
    page.goto(f"{url if where == 'server' else site.as_uri()}/book/03-growth.html")
    expect(page.locator("mjx-container").first).to_be_visible()
    explorer = wake(page.locator('[data-explorer="growth-by-eye"]'))
    explorer.get_by_label("L∞ (mm)").press("End")

    # The observed points give the scale, so this reads the picture as a reader would.
    phasa = datasets.load("setipinna_phasa")
    points = explorer.locator(".fl-panel > svg path.fl-points").get_attribute("d")
    points = np.array(re.findall(r"M(-?\d+) (-?\d+)", points), dtype=float)
    curve = explorer.locator('[data-slot="path:curve"]').get_attribute("d")
    curve = np.array(re.findall(r"-?\d+", curve), dtype=float).reshape(-1, 2).cumsum(axis=0)
    age = np.polyval(np.polyfit(points[:, 0], phasa.age, 1), curve[:, 0])
    length = np.polyval(np.polyfit(points[:, 1], phasa.length, 1), curve[:, 1])
    assert length == pytest.approx(growth.von_bertalanffy(age, 550, 0.16, 0), abs=1.5)
    rss = np.sum((phasa.length - growth.von_bertalanffy(phasa.age, 550, 0.16, 0)) ** 2)
    expect(explorer.locator(".fl-readout")).to_contain_text(f"{rss:,.0f} mm²")


def test_without_javascript_the_default_figure_shows(new_page, url):
    page = new_page(java_script_enabled=False)
    page.goto(f"{url}/book/03-growth.html")
    expect(page.locator('[data-slot="path:curve"]').first).to_be_visible()
    expect(page.get_by_label("L∞ (mm)")).to_be_disabled()


def test_an_answer_box_marks_hints_and_remembers(page, url):
    id, value = SINGLE[0]
    page.goto(f"{url}/exercises/03-growth.html")
    assert "Not yet" in answer(page, id, "-7")
    assert "without units" in answer(page, id, "<b>0.4</b> per year")
    assert "Not attempted" in answer(page, id, " ")
    assert "Correct" in answer(page, id, f"{value:.3f}".replace(".", ","))
    choice = page.locator(".fishlab-question:has([type=radio])").first
    right = GROWTH.answer(choice.get_attribute("data-question")).value
    choice.locator(f'input:not([value="{right}"])').first.check()
    choice.get_by_role("button", name="Check").click()
    choice.get_by_role("button", name="Hint").click()

    page.reload()
    expect(page.locator(".fishlab-progress")).to_contain_text("1 of")
    expect(choice.locator(".fl-verdict")).to_contain_text("Not yet")
    expect(choice.locator(".fl-hints li")).to_have_count(1)
    with page.expect_download() as download:
        page.locator('a[download="growth-tags.csv"]').click()
    assert np.allclose(pd.read_csv(download.value.path()), GROWTH.table("tags"))
