# PYTHON creates the environment, and VENV is where it lives. For a second version side by side:
#   make test PYTHON=python3.13 VENV=.venv/3.13
PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
PORT ?= 8000

BIN := $(abspath $(VENV))/bin
READY := $(VENV)/.installed$(if $(PINNED),-pinned)
PYTEST := "$(BIN)/python" -m pytest -ra -n $(JOBS) --dist loadfile --no-loadscope-reorder
export PATH := $(BIN):$(PATH)
# The work is already spread over processes, and threads within each would only compete.
export OPENBLAS_NUM_THREADS ?= 1
# The chapters' kernels keep the memory that they free, as in olp/_support/allocator.py.
book refresh test: export MALLOC_TRIM_THRESHOLD_ = 268435456
book refresh test: export MALLOC_MMAP_THRESHOLD_ = 33554432
NBVAL := --nbval --nbval-current-env --nbval-sanitize-with tests/site/nbval.cfg

.PHONY: help formal book read serve pdf refresh handouts lab test test-all live quick lint bench clean compiled pin

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-8s %s\n", $$1, $$2}' Makefile

book: ## Execute the chapters that changed, and build the site
read: ## Build the site from the stored outputs, executing nothing
serve: ## Serve the built site to this computer, so that its notebooks run in the browser
pdf: ## Build the PDF from the stored outputs (needs LaTeX)
refresh: ## Execute the chapters that changed, and store their outputs in them
book refresh test quick: compiled
book read serve pdf refresh: $(READY)
	@"$(BIN)/python" -m tools.book $@ --jobs $(JOBS) --port $(PORT)

handouts: $(READY) ## Remake the handouts from the assignment masters
	"$(BIN)/olp" assign notebooks/assignments --handouts-only --output book/assignments

lab: $(READY) ## Open the chapters in JupyterLab
	"$(BIN)/python" -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/problem.ipynb

# Long files go first and the docstrings' examples last, so that the workers finish together.
test: $(READY) ## Test the package, and run every chapter against its stored outputs
	$(PYTEST) $(NBVAL) notebooks book tests olp addons README.md \
		--ignore notebooks/assignments --ignore book/assignments \
		-m "not browser and not coq and not thorough"

# One chapter runs again alone, so that its own functions are seen to reach its workers.
test-all: test formal ## Run those tests, the longest ones, the proofs in Coq, and the site in a browser
	$(PYTEST) $(NBVAL) notebooks/assignments
	"$(BIN)/python" -m pytest $(NBVAL) notebooks/regret.ipynb
	$(PYTEST) tests -m "browser or coq or thorough"

live: $(READY) ## Run every chapter and handout in the browser, and time each
	"$(BIN)/python" -m pytest tests/site/every_notebook.py -q -s

quick: $(READY) ## Run the fast tests only
	"$(BIN)/python" -m pytest -q -n $(JOBS) -m "not slow and not browser and not coq and not thorough"

lint: $(READY) ## Check style and types
	"$(BIN)/python" -m ruff check .
	"$(BIN)/python" -m ruff format --check .
	"$(BIN)/python" -m mypy

formal: ## Check the proofs in Coq (needs Coq, and no Python)
	@$(MAKE) --no-print-directory -C formal -j $(JOBS)

bench: $(READY) ## Measure speed and memory
	"$(BIN)/python" -m tools.benchmarks

clean: ## Remove the built book and its cached outputs
	rm -rf _build

# Once, or every process that starts before the first has finished would compile it too.
compiled: $(READY)
	@"$(BIN)/python" -m compileall -q olp addons
	@"$(BIN)/python" -c 'from olp._solver.resolving import kernel; kernel()'

pin: $(READY) ## Record the installed versions as known to work, for PINNED=1
	{ echo '# Versions known to build the book, with Python 3.11 on Linux. `make pin` writes this.'; \
		"$(BIN)/python" -m pip freeze --exclude-editable; } > tools/constraints.txt

$(READY): requirements.txt pyproject.toml $(if $(PINNED),tools/constraints.txt) | $(VENV)/bin/python
	"$(BIN)/python" -m pip install --disable-pip-version-check -r requirements.txt \
		$(if $(PINNED),-c tools/constraints.txt)
	@touch $@

$(VENV)/bin/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or later is needed. Name one: make PYTHON=python3.12 ..."; exit 1; }
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }
