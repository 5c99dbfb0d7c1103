# `make demo` and `make test` set up all that they need: a virtual environment, and on Debian the system libraries.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow lint docs setup system programs validate faults benchmark meshes pictures reference interface

demo: setup
	$(BIN)/cyclofem run src/cyclofem/case/examples/khv240.toml -o results

test: setup programs
	$(PYTEST) -m 'not slow'

test-slow: setup programs
	$(PYTEST) -m slow

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site, in site/. A broken link or a page outside the navigation fails the build.
docs: setup
	$(BIN)/mkdocs build

validate: setup programs
	$(BIN)/python -m validation.pages

faults: setup programs
	$(BIN)/python -m validation.seed_faults

benchmark: setup programs
	status=0; for name in calculix commands forks further_tilt growth sizes solid wear; do \
	  $(BIN)/python -m benchmarks.$$name || status=1; done; exit $$status

meshes: setup
	for name in khv240 rv155 rv157 hypo240; do \
	  $(BIN)/cyclofem mesh src/cyclofem/case/examples/$$name.toml -o meshes/$$name.geo || exit 1; done

pictures: setup
	for name in draw exploded parts; do $(BIN)/python docs/pictures/$$name.py || exit 1; done

reference: setup
	$(BIN)/python docs/reference.py

interface: setup
	$(BIN)/python -m tests.interface

setup: $(VENV)/installed

system:
	@PYTHON=$(PYTHON) sh scripts/system-packages.sh

# The programs that the tests hand our files to.
programs:
	@PYTHON=$(PYTHON) sh scripts/system-packages.sh calculix-ccx chromium

# On Linux for ARM, gmsh is the distribution's, and the environment must see it.
$(VENV)/installed: pyproject.toml | system
	$(PYTHON) -m venv $(if $(filter Linux-aarch64,$(shell uname -s)-$(shell uname -m)),--system-site-packages) $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
