PYTHON ?= python3
BIN := .venv/bin

.PHONY: run setup roads lint lint-js test bench docs pictures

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

# About an hour. `ONLY=routing` runs a part, and `FULL=1` the whole sets with the longer limits.
# LOCROUTE_DATA names the folder of public benchmark files.
bench: setup
	$(BIN)/python -m benchmarks $(ONLY)

# The manual as a site, in build/site. Any warning is an error.
docs: .venv/installed-for-docs
	rm -rf build/site build/doctrees
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs/site --doctree-dir build/doctrees \
		. build/site
	cp build/site/README.html build/site/index.html

# Every picture in docs/images. It needs chromium on PATH.
pictures: setup
	$(BIN)/python -m scripts.make_drawings
	$(BIN)/python -m scripts.make_screenshots
	$(BIN)/python -m scripts.make_animation

.venv/installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

.venv/installed-for-development: .venv/installed
	$(BIN)/pip install --quiet -c requirements.txt -e ".[dev,bench]"
	touch $@

.venv/installed-for-docs: .venv/installed docs/site/requirements.txt
	$(BIN)/pip install --quiet -c requirements.txt -r docs/site/requirements.txt
	touch $@

# Its wheels are marked for Python 3.12 and later, but the programs in them need no Python.
.venv/osrm/installed: Makefile | .venv/installed
	$(BIN)/pip install --quiet --upgrade --no-deps --only-binary :all: --python-version 3.12 \
		--target $(@D) osrm-bindings==26.10.0
	touch $@

node_modules/installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	touch $@
