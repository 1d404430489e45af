PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install -q --prefer-binary

.PHONY: start test quick lint book notebooks pyodide

start: .venv/student  ## Open the course in JupyterLab
	$(BIN)/fishlab start

test: .venv/developer  ## Every test: notebooks, the built site and the browser too
	$(BIN)/pytest -q -n 2 --dist loadscope --no-loadscope-reorder

quick: .venv/developer  ## The tests that need no kernel, build, browser or long simulation
	$(BIN)/pytest -q -n 2 -m "not slow" tests

lint: .venv/developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

book: .venv/developer  ## Build the site into _build/html
	$(BIN)/fishlab book

notebooks: .venv/developer  ## Rerun notebooks, keep their text outputs, regenerate exercises/
	$(BIN)/fishlab refresh $(or $(FILES),book/*.ipynb solutions/*.ipynb)

pyodide: .venv/developer  ## Fetch the Python that the lab's tests run on
	$(BIN)/python .ci/pyodide.py .pyodide

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/student: pyproject.toml | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/developer: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -c constraints.txt -e ".[book,dev]"
	touch $@ .venv/student
