# The peers get an environment of their own, as they may pin other versions than ours.
PEERS_VENV ?= $(VENV)/peers

.PHONY: bench-peers

$(PEERS_VENV)/installed.stamp: benches/peers/requirements.txt | $(BIN)/python
	$(BIN)/python -m venv $(PEERS_VENV)
	$(PEERS_VENV)/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

bench-peers: install $(PEERS_VENV)/installed.stamp ## Compare with CP-SAT, HiGHS and PyJobShop (17 minutes), or only CASES=shops
	PYTHONPATH=benches$${PYTHONPATH:+:$$PYTHONPATH} \
		$(BIN)/python -m peers --python $(PEERS_VENV)/bin/python $(PEERS_OPTIONS) $(CASES)
