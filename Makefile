PYTHON ?= python3
# Relative, so that a space in the checkout's path is no trouble.
VENV := .venv
PY := $(VENV)/bin/python
INSTALL := $(PY) -m pip install --quiet --disable-pip-version-check --constraint requirements.txt

.PHONY: run test test-lowest lint bench

run: $(VENV)/installed
	$(PY) -m cepstra run

test: $(VENV)/installed-test
	$(PY) -m pytest --numprocesses auto --dist loadfile

# The same tests with each dependency at the lower bound that pyproject.toml states.
test-lowest:
	$(PYTHON) -m venv .venv-lowest
	sed -n '/^dependencies/,/^]/s/ *"\([^[>]*\).*>=\([^,"]*\).*/\1==\2/p' pyproject.toml > .venv-lowest/bounds.txt
	.venv-lowest/bin/python -m pip install --quiet --constraint .venv-lowest/bounds.txt --editable '.[test]'
	.venv-lowest/bin/python -m pytest --numprocesses auto --dist loadfile

lint: $(VENV)/installed-lint
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy
	$(VENV)/bin/lint-imports
	PATH="$(CURDIR)/$(VENV)/bin:$$PATH" snakefmt --check Snakefile workflow
	$(PY) -m snakemake --lint --directory "$$(mktemp -d)"

bench: $(VENV)/installed-bench
	$(PY) -m benchmarks

$(VENV)/installed: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Cepstra needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) --editable '.[$*]'
	touch $@
