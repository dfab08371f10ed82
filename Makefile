PYTHON ?= python3
BIN := .venv/bin
# Each process starts its own Prefect server, and the tests of a file share their fixtures.
SIDE_BY_SIDE := --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: install demo test test-slow lint types benchmark manual

# An editable install has no bytecode, and where Python may not write it, every worker would compile the source anew.
install: .venv/installed
	$(BIN)/python -m compileall -q *.py flows tasks

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/unitplan run demo

test: install
	$(BIN)/pytest $(SIDE_BY_SIDE)

test-slow: install
	$(BIN)/pytest $(SIDE_BY_SIDE) -m slow

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo

# The checkout is the package, so mypy has to meet it under the package's name.
types: install
	links=$$(mktemp -d) && ln -s "$(CURDIR)" "$$links/unitplan" && cd "$$links" && \
	MYPYPATH="$$links" "$(CURDIR)/$(BIN)/mypy" --config-file "$(CURDIR)/pyproject.toml" --cache-dir "$(CURDIR)/.mypy_cache" \
		unitplan/__init__.py unitplan/moves.py unitplan/flows unitplan/tasks; status=$$?; rm -r "$$links"; exit $$status

benchmark: install
	$(BIN)/python tests/benchmark/run.py $(ARGS)

manual: install
	$(BIN)/python tests/support/manual.py
