# The lowest versions that pyproject.toml admits, in an environment of their own.
LOWEST_VENV ?= $(VENV)/lowest

.PHONY: test-lowest

$(LOWEST_VENV)/installed.stamp: pyproject.toml requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m venv --clear $(LOWEST_VENV)
	$(BIN)/python .ci/lowest_versions.py > $(LOWEST_VENV)/lowest.txt
	$(LOWEST_VENV)/bin/python -m pip install --quiet --disable-pip-version-check \
		--requirement $(LOWEST_VENV)/lowest.txt --requirement requirements-dev.txt
	@touch $@

test-lowest: $(INSTALLED) $(LOWEST_VENV)/installed.stamp ## Run the Python tests on the lowest versions of the libraries
	PYTHONPATH=$(abspath python) $(LOWEST_VENV)/bin/python -m pytest $(TESTS)
