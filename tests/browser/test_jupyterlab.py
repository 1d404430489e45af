"""`fishlab start`, through to a slider, a marked answer and the game in a running JupyterLab."""

import contextlib
import json
import os
import subprocess
import sys
import time

import nbformat
import psutil
import pytest
from playwright.sync_api import expect
from support import python

from fishlab import course

pytestmark = pytest.mark.slow
SETTINGS = {
    "ServerApp": {"ip": "127.0.0.1", "port": 0, "open_browser": False},
    "LabApp": {"open_browser": False, "news_url": None, "extension_manager": "readonly"},
}
SETTINGS["LabApp"]["check_for_updates_class"] = "jupyterlab.NeverCheckForUpdate"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("jupyter")


@pytest.fixture(scope="module")
def lab(browser, home):
    (home / "jupyter_server_config.json").write_text(json.dumps(SETTINGS))
    env = os.environ | dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"], str(home))
    command = [sys.executable, "-m", "fishlab", "start", str(home / "course")]
    with (home / "log").open("w") as log:
        start = psutil.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
    try:
        for _ in range(600):
            if any(home.glob("jpserver-*-open.html")):  # written after the JSON file
                break
            time.sleep(0.2)
        server = json.loads(next(home.glob("jpserver-*.json")).read_text())
        yield f"{server['url']}lab/tree/contents.ipynb?reset&token={server['token']}"
    finally:
        for process in [*start.children(recursive=True), start]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        start.wait()


def run_all(page):
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=90_000)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()


def test_a_slider_redraws(new_page, lab):
    page = new_page(strict=False, viewport={"width": 1300, "height": 4000})
    page.goto(lab)
    page.get_by_role("link", name="3. Growth").click()
    expect(page.get_by_role("heading", name="What we want from a curve")).to_be_visible()
    run_all(page)
    page.locator(".jp-WindowedPanel-outer:visible").evaluate("e => e.scrollTo(0, 0)")
    explorer = page.locator(".widget-vbox", has_text="Fit a curve by eye")
    curve = explorer.locator('[data-slot="path:curve"]')
    before = curve.get_attribute("d")
    explorer.get_by_role("slider").first.press("ArrowRight")
    expect(curve).not_to_have_attribute("d", before, timeout=90_000)
    explorer.get_by_role("button", name="Reset").click()
    expect(curve).to_have_attribute("d", before)


def test_an_exercise_marks_a_typed_answer_and_the_saved_notebook_grades(new_page, lab, home):
    page = new_page(strict=False, viewport={"width": 1300, "height": 4000})
    page.goto(lab.replace("contents.ipynb", "exercises/03-growth.ipynb"))
    editor = page.locator(".cm-content", has_text='ex.check("age"')
    editor.fill('ex.check("age", growth.age_at_length(chafer.small, chafer.linf, chafer.k))')
    run_all(page)
    expect(
        page.get_by_text(f"0 of {len(course.get('growth').latest.questions)} correct")
    ).to_be_visible(timeout=90_000)
    page.locator(".jp-WindowedPanel-outer:visible").evaluate("e => e.scrollTo(0, 0)")
    expect(page.get_by_text("That is the time since t₀")).to_be_visible()
    with page.expect_response(lambda r: r.request.method == "PUT" and "/contents/" in r.url):
        page.keyboard.press("ControlOrMeta+s")
    saved = home / "course/exercises/03-growth.ipynb"
    assert "time since t₀" in python("-m", "fishlab", "grade", saved, "--no-run").stdout


def test_the_game_plays_to_its_end_and_starts_again(new_page, lab, home):
    cell = nbformat.v4.new_code_cell("from fishlab.widgets import game\n\ngame.play()")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[cell], metadata=kernel)
    nbformat.write(notebook, home / "course" / "game.ipynb")
    page = new_page(strict=False, viewport={"width": 1300, "height": 1400})
    page.goto(lab.replace("contents.ipynb", "game.ipynb"))
    run_all(page)

    game = page.locator(".widget-vbox", has_text="Manage the Far Deep")
    year, truth = (game.locator(f'[data-slot="{s}"]') for s in ("text:Year", "path:spawners"))
    expect(year).to_have_text("8 of 28", timeout=90_000)
    game.get_by_role("slider").first.press("ArrowLeft")
    for turn in range(9, 29):
        expect(truth).to_have_attribute("d", "")
        game.get_by_role("button", name="Fish for a year").click()
        expect(year).to_have_text(f"{turn} of 28")
    expect(truth).not_to_have_attribute("d", "")
    expect(game).to_contain_text("Spawners at the end")
    game.get_by_role("button", name="Start again").click()
    expect(year).to_have_text("8 of 28")
    expect(truth).to_have_attribute("d", "")
