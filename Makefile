# Every target first makes .venv if it is missing. ARGS goes to the target's command.
PYTHON ?= python3
BIN := .venv/bin
# Two processes take whole files, in the order that tests/conftest.py gives them.
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

.PHONY: demo quick test lint wheels accuracy model bench

demo: .venv/.core
	$(BIN)/graphres demo $(ARGS)

quick: .venv/.dev
	$(PYTEST) -m "not store and not slow" $(ARGS)

test: .venv/.dev
	$(PYTEST) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy

wheels: .venv/.dev
	$(BIN)/python scripts/check_wheels.py

accuracy: .venv/.dev
	$(BIN)/python benchmarks/accuracy.py $(ARGS)

model: .venv/.dev
	$(BIN)/python scripts/build_model.py $(ARGS)

bench: .venv/.dev
	$(BIN)/python benchmarks/speed.py $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/.core
