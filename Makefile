PYTHON ?= python3
VENV ?= .venv
# One or more of the families under tables/; empty means all.
FAMILY ?=
PRESET ?= full
SCRATCH ?= scratch
OUT ?= $(if $(filter full,$(PRESET)),tables,$(SCRATCH)/$(PRESET)-tables)
WORKERS ?=
# A Dask scheduler, such as tcp://head:8786, to build or validate on a cluster.
SCHEDULER ?=
EXPORTS ?= $(SCRATCH)/exports

BIN := $(VENV)/bin
READY := $(VENV)/.installed
SIMULATE := $(BIN)/python -m critvals.simulate
RUN_OPTIONS = $(FAMILY) $(if $(WORKERS),--workers $(WORKERS)) $(if $(SCHEDULER),--scheduler $(SCHEDULER))

.PHONY: install demo test test-all lint tables validate sizes export bench docs figures clean

install: $(READY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

demo: $(READY)
	$(BIN)/python examples/macro_demo.py

test: $(READY)
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

test-all: test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist loadgroup -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

tables: $(READY)
	$(SIMULATE) build $(RUN_OPTIONS) --preset $(PRESET) --out $(OUT) $(if $(filter full,$(PRESET)),--checkpoints $(SCRATCH)/counts)

validate: $(READY)
	$(SIMULATE) validate $(RUN_OPTIONS) --checkpoints $(SCRATCH)/checks --figure docs/images/tails.png

sizes: $(READY)
	$(BIN)/python -m sizes $(ONLY) --scratch $(SCRATCH)

export: $(READY)
	for format in csv json latex python c r js r-package npm; do \
		$(BIN)/critvals export --all --format $$format --out $(EXPORTS)/$$format $(if $(FORCE),--force) || exit; \
	done

bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(READY)
	$(BIN)/python docs/write_references.py
	$(BIN)/python docs/write_catalog.py
	rm -rf build/site docs/api
	$(BIN)/python -m sphinx --fail-on-warning --quiet docs build/site

figures: $(READY)
	$(BIN)/python docs/draw_figures.py

clean:
	rm -rf $(SCRATCH) build dist docs/api *.egg-info
