.PHONY: bench-targets

bench-targets: install ## Check the targets for size, unit of time and threads (8 minutes)
	cd benches && $(abspath $(BIN))/python -m targets $(TABLES)
