# Needs only Python 3.11 or later and Rust. Everything else goes into .venv.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
TOOLS := $(VENV)/tools.stamp
INSTALLED := $(VENV)/installed.stamp
RUST_SOURCES := $(wildcard Cargo.toml Cargo.lock) \
	$(shell find rust -name '*.rs' -o -name Cargo.toml 2>/dev/null)

export PYO3_PYTHON := $(abspath $(BIN)/python)
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: help install demo test test-rust test-python lint format clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "Python 3.11 or later is needed; name it with PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

# An editable install, with the extension built for release.
$(INSTALLED): pyproject.toml $(RUST_SOURCES) | $(BIN)/python
	@command -v cargo >/dev/null || { echo "Rust is needed: see https://rustup.rs" >&2; exit 1; }
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(TOOLS): pyproject.toml requirements-dev.txt | $(INSTALLED)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--requirement requirements-dev.txt --editable ".[all]"
	@touch $@

install: $(INSTALLED) $(TOOLS) ## Set up .venv with the package, its extras and the tools

demo: $(INSTALLED) ## Solve a plant of 1,000 jobs
	$(BIN)/schedcore solve examples/plant.json --time-limit 3

test: test-rust test-python ## Run the Rust and Python tests

test-rust: | $(BIN)/python
	cargo test -p schedcore-core

test-python: install
	$(BIN)/python -m pytest

lint: install ## Check formatting, lints, layers, types and the extension's stub
	cargo fmt --all --check
	cargo clippy --workspace --all-targets -- -D warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest schedcore._core

format: install ## Format all code
	cargo fmt --all
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

clean: ## Remove the environment and all that was built
	rm -rf $(VENV) target dist python/schedcore/_core*.so

include $(wildcard make/*.mk)
