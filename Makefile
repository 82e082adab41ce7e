PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: demo test lint bench reports lowest

demo: $(VENV)/.runtime
	$(BIN)/maintlib examples --out out/examples

test: $(VENV)/.dev
	$(BIN)/pytest --dist loadfile --numprocesses auto --maxprocesses 4

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# In an environment of its own: what JupyterLab installs would slow the floor.
bench:
	$(MAKE) VENV=out/bench out/bench/.bench
	out/bench/bin/python benchmarks/speed.py

# Refreshes the rendered examples and the README's picture.
reports: demo $(VENV)/.dev
	$(BIN)/python docs/refresh_reports.py out/examples

# Run it on Python 3.11: later Pythons have no wheels of these versions.
LOWEST := out/lowest
lowest:
	$(PYTHON) -m venv --clear $(LOWEST)/venv
	$(PYTHON) .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST)/venv/bin/python -m pip install --quiet --no-compile --constraint $(LOWEST)/constraints.txt .
	cd $(LOWEST) && rm -rf starter && venv/bin/maintlib new starter > /dev/null
	cd $(LOWEST)/starter && ../venv/bin/maintlib build $$(ls *.yaml | grep -v theme) --format pdf,html,docx,xlsx
	cd $(LOWEST)/starter && ../venv/bin/maintlib verify report

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	touch $@
