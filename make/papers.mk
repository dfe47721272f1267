.PHONY: bench-papers bench-moves

bench-papers: install ## Rerun the papers' experiments; SCALE=10 gives each run ten times as long
	cd benches && $(abspath $(BIN))/python -m papers --scale $(or $(SCALE),1)

bench-moves: install ## Time the papers' neighbourhoods against evaluation from scratch
	$(BIN)/python benches/published_speed.py
