PYTHON ?= python3
BIN := .venv/bin

.PHONY: run setup roads lint lint-js test bench

run: .venv/installed
	$(BIN)/locroute

setup: .venv/installed-for-development

# The routing engine, for `--roads` with an extract.
roads: .venv/osrm/installed

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# It needs Node.js 20.19 or later.
lint-js: node_modules/installed
	npm run --silent lint

test: lint
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup --durations 15 $(ONLY)

# `make bench ONLY=routing` runs a part. LOCROUTE_DATA names the folder of public benchmark files.
bench: setup
	$(BIN)/python -m benchmarks $(ONLY)

.venv/installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/installed-for-development: .venv/installed
	$(BIN)/pip install --quiet -c requirements.txt -e ".[dev,bench]"
	touch $@

# Its wheels are marked for Python 3.12 and later, but the programs in them need no Python.
.venv/osrm/installed: Makefile | .venv/installed
	$(BIN)/pip install --quiet --upgrade --no-deps --only-binary :all: --python-version 3.12 \
		--target $(@D) osrm-bindings==26.10.0
	touch $@

node_modules/installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	touch $@
