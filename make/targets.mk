.PHONY: bench-targets

bench-targets: install ## Check the targets of docs/performance.md (14 minutes), or only TABLES="scale goals"
	cd benches && $(abspath $(BIN))/python -m targets $(TABLES)
