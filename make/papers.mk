.PHONY: bench-papers bench-moves bench-own

bench-papers: install ## Rerun the papers' experiments; SCALE=10 gives each run ten times the iterations
	cd benches && $(abspath $(BIN))/python -m papers --scale $(or $(SCALE),1) $(REDO:%=--redo %)

bench-moves: install ## Time the papers' neighbourhoods against evaluation from scratch
	$(BIN)/python benches/published_speed.py

bench-own: install ## Time the manual's tabu search and iterated greedy
	$(BIN)/python benches/own_speed.py
