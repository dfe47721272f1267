.PHONY: chart bench-outputs

chart: install ## Redraw the README's chart of the example workbook
	$(BIN)/schedcore solve examples/orders.xlsx -o docs/images/orders.png

bench-outputs: install ## Time the report and the command's start-up (needs Chromium)
	$(BIN)/python benches/outputs.py
