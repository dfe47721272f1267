.PHONY: bench bench-compare

bench: install ## Time fixed amounts of work
	$(BIN)/python -m pytest benches --benchmark-columns=min,median,rounds --benchmark-sort=fullname \
		$(BENCH_OPTIONS)

bench-compare: install ## Fail if the working tree is slower or worse than BASE=<revision>
	@test -n "$(BASE)" || { echo "Name a revision: make bench-compare BASE=main" >&2; exit 2; }
	PYTHONPATH=benches $(BIN)/python -m compare "$(BASE)" $(BENCH_OPTIONS)
