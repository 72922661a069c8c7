# Override with, for example: make test PYTHON=python3.12
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' 2>/dev/null && echo $$name && break; done)
BIN = .venv/bin
QUICK = -q --quick -n auto --dist worksteal -m 'not (ray or browser or cold)'

.PHONY: run test quick lowest odd compiled lint

run: .venv/installed
	$(BIN)/crewsched solve $(if $(findstring instance=,$(ARGS)),,instance=two-bases stop.seconds=30) $(ARGS)

test: .venv/installed-dev
	tests/offline.sh $(BIN)/pytest -n 2 --dist loadgroup $(ARGS)

quick: compiled
	tests/offline.sh $(BIN)/pytest $(QUICK) $(ARGS)

# The quick tests on the lowest version of each dependency. Those are too old for any Python but 3.11.
lowest:
	$(PYTHON) -m venv .venv-lowest
	$(PYTHON) tests/lowest_versions.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/constraints.txt -e '.[dev]'
	.venv-lowest/bin/python tests/compile_kernels.py
	tests/offline.sh .venv-lowest/bin/pytest $(QUICK) $(ARGS)

# Whole runs on seeded odd instances, with numba's bounds checks on. ARGS: the first seed, and how many.
odd: .venv/installed-dev
	tests/offline.sh $(BIN)/python tests/solve_odd_instances.py $(ARGS)

# Only after a change to a kernel is there anything to compile.
compiled: .venv/installed-dev
	$(BIN)/python tests/compile_kernels.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

.venv/installed: pyproject.toml
	@test -n "$(PYTHON)" || { echo "crewsched needs Python 3.11, 3.12 or 3.13: set PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e .
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet -e '.[dev]'
	touch $@
