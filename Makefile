# Each target sets up what it needs in $(VENV), and rebuilds when a compiled source has changed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
TYPED := $(shell find closedglobal adapters -name '*.pxd')
COMPILED := $(TYPED) $(wildcard $(TYPED:.pxd=.py)) $(shell find closedglobal adapters -name '*.pyx' -o -name '*.pxi' -o -name '*.h')

.PHONY: demo test lint test-old-hosts test-package benchmark notebooks

demo: $(VENV)/extra-constraint
	@$(BIN)/python docs/demo.py

test: $(VENV)/extra-dev
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal $(ARGS)

lint: $(VENV)/extra-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy closedglobal adapters

# Both distributions install the module `constraint`, so each older version goes into a folder of its own.
OLD_HOST_TESTS := not (choco or cpmpy) and (not conformance or Stock or Propagating)
test-old-hosts: $(VENV)/extra-dev
	set -e; for host in python-constraint==1.4.0 python-constraint2==2.4.0; do \
	folder=$(VENV)/$$host; $(PIP) --upgrade --target $$folder $$host; \
	PYTHONPATH=$$folder $(BIN)/python -c "import constraint; assert '$$host' in constraint.__file__"; \
	PYTHONPATH=$$folder $(BIN)/python -m pytest --quiet --numprocesses auto tests/adapters/python_constraint tests/conformance -k "$(OLD_HOST_TESTS)"; done

# Builds an sdist, an unoptimised wheel from that, and runs the demo and ACE on it away from the checkout.
test-package: $(VENV)/extra-dev
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	CFLAGS=-O0 $(BIN)/python -m build --outdir "$$work" . > "$$work/log" 2>&1 || { cat "$$work/log"; exit 1; }; \
	$(BIN)/python -m venv "$$work/venv"; \
	"$$work/venv/bin/python" -m pip install --quiet --disable-pip-version-check "$$(echo "$$work"/*.whl)[constraint,pycsp3]"; \
	cp docs/demo.py "$$work"; cd "$$work"; venv/bin/python demo.py; \
	printf '1 2\n1 3\n' | venv/bin/closedglobal xcsp3 - -s 1 --encoding propagator -o model.xml; \
	test "$$(XDG_CACHE_HOME="$$work" venv/bin/closedglobal solve model.xml --count)" = 3

benchmark: $(VENV)/extra-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

notebooks: $(VENV)/extra-dev
	PATH="$(abspath $(BIN)):$$PATH" jupyter execute --inplace notebooks/*.ipynb

$(VENV)/extra-%: setup.py setup.cfg $(COMPILED)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	@echo "Compiling and installing, which takes a few minutes."
	$(PIP) --editable ".[$*]"
	@touch $@
