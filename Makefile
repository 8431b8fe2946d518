# Each target sets up what it needs in $(VENV), and compiles the modules whose sources have changed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Byte code is made when a module is first used, which is far less work than making it for all that is installed.
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
unexport PYTHONDONTWRITEBYTECODE
# venv's own way of adding pip takes several times as long, so it is the second choice.
NEW_VENV := { $(PYTHON) -m venv --without-pip $(VENV) && $(PYTHON) -m pip --python $(BIN)/python install --quiet \
	--disable-pip-version-check --no-compile pip 2> /dev/null; } || $(PYTHON) -m venv $(VENV)
TYPED := $(shell find closedglobal adapters -name '*.pxd')
COMPILED := $(TYPED) $(wildcard $(TYPED:.pxd=.py)) $(shell find closedglobal adapters -name '*.pyx' -o -name '*.pxi' -o -name '*.h')
NOTEBOOK_TESTS := tests/project/test_notebooks.py

.PHONY: demo test test-notebooks lint docs wheels test-wheel test-old-hosts benchmark notebooks

demo: $(VENV)/extra-constraint
	@$(BIN)/python docs/demo.py

test: $(VENV)/extra-test
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal --ignore $(NOTEBOOK_TESTS) $(ARGS)

# Apart, to keep `make test` under five minutes.
test-notebooks: $(VENV)/extra-test
	$(BIN)/python -m pytest --quiet --numprocesses auto $(NOTEBOOK_TESTS)

lint: $(VENV)/extra-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy closedglobal adapters

docs: $(VENV)/extra-docs
	PATH="$(abspath $(BIN)):$$PATH" python docs/site/build.py
	@echo "The manual is in site/index.html."

# PYTHONS="python3.12 ..." picks the interpreters.
wheels: $(VENV)/extra-wheels
	PATH="$(abspath $(BIN)):$$PATH" .ci/build-wheels $(PYTHONS)

test-wheel: $(VENV)/extra-dev
	$(MAKE) wheels PYTHONS=$(abspath $(BIN))/python
	.ci/try-wheel $(abspath $(BIN))/python

# Both distributions install the module `constraint`, so each older version goes into a folder of its own.
OLD_HOST_TESTS := not (choco or cpmpy) and (not conformance or Stock or Propagating)
test-old-hosts: $(VENV)/extra-test
	set -e; for host in python-constraint==1.4.0 python-constraint2==2.4.0; do \
	folder=$(VENV)/$$host; $(PIP) --upgrade --target $$folder $$host; \
	PYTHONPATH=$$folder $(BIN)/python -c "import constraint; assert '$$host' in constraint.__file__"; \
	PYTHONPATH=$$folder $(BIN)/python -m pytest --quiet --numprocesses auto \
		tests/adapters/python_constraint tests/conformance -k "$(OLD_HOST_TESTS)"; done

benchmark: $(VENV)/extra-benchmark
	$(BIN)/python -m benchmarks $(ARGS)

notebooks: $(VENV)/extra-test
	PATH="$(abspath $(BIN)):$$PATH" jupyter execute --inplace notebooks/*.ipynb

# The build tools stay in $(VENV). A new copy for each installation would make every module look out of date.
$(VENV)/build-tools: pyproject.toml
	@$(BIN)/python -c "import pip" 2> /dev/null || $(NEW_VENV)
	$(PIP) $$($(BIN)/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['build-system']['requires'])")
	@touch $@

$(VENV)/extra-%: $(VENV)/build-tools setup.py setup.cfg $(COMPILED)
	@echo "Installing, and compiling what has changed. The first time takes about a minute."
	$(PIP) --no-build-isolation --editable ".[$*]"
	@$(BIN)/python -m compileall -q closedglobal adapters
	@touch $@
