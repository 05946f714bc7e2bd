PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow test-further lint

demo: .venv/.has-demo
	$(BIN)/colgen solve instances/example.json

test: .venv/.has-test
	$(BIN)/pytest -q --numprocesses=auto --maxprocesses=4

test-slow: .venv/.has-test
	$(BIN)/pytest -q --numprocesses=auto --maxprocesses=4 -m 'slow and not further' $(FILES)

test-further: .venv/.has-test
	$(BIN)/pytest -q --numprocesses=auto --maxprocesses=4 -m further

# mypy reads the types of what the tests install.
lint: .venv/.has-test .venv/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

# Each target installs only what it needs.
.venv/.has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --editable '.$(if $(filter-out demo,$*),[$*])'
	touch $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv
