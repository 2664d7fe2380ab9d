PYTHON ?= python3
PINS ?= requirements.lock
VENV := .venv
BIN := $(VENV)/bin

.PHONY: reproduce test lint install rivals bench sanitize

reproduce: $(VENV)/runnable
	@$(BIN)/python scripts/build.py
	$(BIN)/jspga reproduce $(EXPERIMENT)

test: install
	$(BIN)/pytest -n auto

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile
	find jspga -name '*.[ch]pp' | xargs $(BIN)/clang-format --dry-run --Werror

bench: rivals
	$(BIN)/python benchmarks/speed.py

rivals: install .venv-rivals/installed

.venv-rivals/installed: benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-rivals
	.venv-rivals/bin/python -m pip install --quiet --requirement $<
	touch $@

sanitize: install
	PATH="$$PWD/$(BIN):$$PATH" CXX="$(CXX)" sh tests/sanitize.sh

install: $(VENV)/installed
	@$(BIN)/python scripts/build.py

$(VENV)/installed: $(VENV)/runnable
	$(BIN)/python -m pip install --quiet --requirement $(PINS)
	touch $@

$(VENV)/runnable: $(PINS) pyproject.toml
	@PYTHON="$(PYTHON)" CXX="$(CXX)" sh scripts/check-tools.sh
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	sed '/^# Optional/,$$d' $(PINS) > $(VENV)/needed.txt
	$(BIN)/python -m pip install --quiet --requirement $(VENV)/needed.txt
	PATH="$$PWD/$(BIN):$$PATH" $(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
