PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The tests start many processes, and each would have to compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-all lint check install-check lowest-check bench picture clean

# Scores an example, setting everything up first if need be.
demo: $(VENV)/.installed
	$(BIN)/fdhcg score data/paper.csv

PYTEST := $(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

# Leaves out the long runs, and gives most property tests fewer examples.
test: $(VENV)/.installed
	$(PYTEST) -m "not long" --hypothesis-profile quick

test-all: $(VENV)/.installed
	$(PYTEST)

lint: $(VENV)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check: $(VENV)/.installed
	$(BIN)/fdhcg check configs/benchmarks.yaml

# Installs from a wheel and from git, outside the checkout, with each of PYTHONS.
PYTHONS ?= $(PYTHON)
install-check: $(VENV)/.installed
	.ci/install-check $(BIN)/python $(PYTHONS)

# Runs a few tests with the lowest version of each library that pyproject.toml allows.
lowest-check: $(VENV)/.installed
	.ci/lowest-check $(BIN)/python

# For instance: make bench BENCH="my-tables --peers highs --against HEAD~1"
bench: $(VENV)/.installed
	$(BIN)/python -m benchmarks.compare $(BENCH)

# The README's picture of a report. It needs Chromium.
picture: $(VENV)/.installed
	$(BIN)/python docs/picture.py

clean:
	rm -rf $(VENV) dist .mypy_cache .ruff_cache .pytest_cache .import_linter_cache .hypothesis

$(VENV)/.installed: pyproject.toml
	@echo "Step 1 of 2: making the Python environment $(VENV)."
	@$(PYTHON) -m venv $(VENV)
	@echo "Step 2 of 2: installing fdhcg and its libraries, and compiling its search."
	@echo "This happens once, and takes about two minutes."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	@touch $@
