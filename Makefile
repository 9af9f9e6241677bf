PYTHON ?= python3
BIN := .venv/bin
# Tests start many processes, and without cached bytecode each would compile its libraries anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test check kernels chromium bench screenshot

run: .venv/.run
	$(BIN)/python app.py $(ARGS)

test: .venv/.dev
	$(MAKE) --jobs 3 check kernels chromium
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

kernels: .venv/.dev
	$(BIN)/python -m motifdash.studies.warmup

chromium: .venv/.dev
	$(BIN)/python -m tests.chromium

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: chromium
	$(BIN)/python -m benchmarks $(ARGS)

screenshot: chromium
	$(BIN)/python -m docs.screenshot

# Debian ships Python without ensurepip, and then pip has to be put in from outside.
$(BIN)/pip:
	$(PYTHON) -m venv .venv || { $(PYTHON) -m venv --without-pip .venv && $(PYTHON) -m pip --python $(BIN)/python install pip; }

.venv/.run: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.dev: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[dev]'
	touch $@ .venv/.run
