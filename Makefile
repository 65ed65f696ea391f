PYTHON ?= python3
BIN := .venv/bin
KERNEL_TESTS := tests/search/test_decoder.py tests/search/test_local.py

.PHONY: app test test-bounds lint

app: .venv/app-installed
	$(BIN)/cellfront app $(ARGS)

test: .venv/dev-installed
	$(BIN)/python -m pytest -n 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

# The kernels' property tests, with every index checked. Less optimising saves more time than it costs.
test-bounds: .venv/dev-installed
	NUMBA_BOUNDSCHECK=1 NUMBA_OPT=1 $(BIN)/python -m pytest -n 2 --dist loadfile $(KERNEL_TESTS) $(ARGS)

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
