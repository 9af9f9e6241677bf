PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test check bench screenshot

run: .venv/.run
	$(BIN)/python app.py $(ARGS)

test: check
	$(BIN)/python -m tests.chromium
	$(BIN)/python -m motifdash.studies.warmup
	$(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m tests.chromium
	$(BIN)/python -m benchmarks $(ARGS)

screenshot: .venv/.dev
	$(BIN)/python -m tests.chromium
	$(BIN)/python -m docs.screenshot

# Debian ships Python without ensurepip, and then pip has to be put in from outside.
$(BIN)/pip:
	$(PYTHON) -m venv .venv || { $(PYTHON) -m venv --without-pip .venv && $(PYTHON) -m pip --python $(BIN)/python install pip; }

.venv/.run: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@ .venv/.run
