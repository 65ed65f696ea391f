PYTHON ?= python3
BIN := .venv/bin

.PHONY: app test lint

app: .venv/app-installed
	$(BIN)/cellfront app $(ARGS)

test: .venv/dev-installed
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) .ci/supported.py
	$(PYTHON) -m venv .venv

.venv/app-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e '.[dev]'
	touch $@ .venv/app-installed
