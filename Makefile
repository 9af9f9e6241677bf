PYTHON ?= python3
BIN := .venv/bin
NODE := PATH="$(CURDIR)/$(BIN):$$PATH"
# The tested versions, which have no wheels for Python 3.15 or later. PINS= lifts them.
PINS ?= $(shell $(BIN)/python -c "import sys; print('--constraint constraints.txt' * (sys.version_info < (3, 15)))")
SELECT = not slow
# Tests start many processes, and without cached bytecode each would compile its libraries anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-all test-compose mutants check scripts kernels chromium firefox bench docs

run: .venv/.run
	$(BIN)/python app.py $(ARGS)

test: .venv/.dev
	$(MAKE) --jobs 4 check scripts kernels chromium
	$(BIN)/pytest -n 2 --dist worksteal -m "$(SELECT)" $(ARGS)

test-all: SELECT =
test-all: firefox test

test-compose: chromium
	$(BIN)/python -m tests.compose

mutants: kernels
	$(BIN)/pip install --quiet $(PINS) --editable '.[mutation]'
	$(BIN)/python -m tests.mutation $(ARGS)

kernels: .venv/.dev
	$(BIN)/python -m motifdash.analyses.warmup

chromium: .venv/.dev
	$(BIN)/python -m tests.chromium

firefox: .venv/.dev
	$(BIN)/pip install --quiet $(PINS) --editable '.[dev,firefox]'
	$(BIN)/python -m tests.firefox

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Node comes from PyPI, into the same environment.
scripts: node_modules/.installed
	$(NODE) node_modules/.bin/biome ci --error-on-warnings
	$(NODE) node_modules/.bin/tsc
	$(NODE) node --test tests/scripts/*.test.js

node_modules/.installed: package.json .venv/.dev
	$(NODE) npm install --no-package-lock --no-audit --no-fund --silent
	touch $@

bench: chromium
	$(BIN)/python -m benchmarks $(ARGS)

docs: chromium
	$(BIN)/python -m docs.generate

# Debian ships Python without ensurepip, and then pip has to be put in from outside.
$(BIN)/pip:
	$(PYTHON) -m venv .venv || { $(PYTHON) -m venv --without-pip .venv && $(PYTHON) -m pip --python $(BIN)/python install pip; }

.venv/.run: constraints.txt requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet $(PINS) --editable .
	touch $@

.venv/.dev: constraints.txt requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile $(PINS) --editable '.[dev]'
	touch $@ .venv/.run
