.PHONY: bench-targets

bench-targets: install ## Check the targets of docs/performance.md (18 minutes), or only TABLES="scale goals"
	cd benches && $(abspath $(BIN))/python -m targets $(TABLES)
