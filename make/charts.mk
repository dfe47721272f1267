.PHONY: chart

chart: install ## Redraw the README's chart of the example workbook
	$(BIN)/schedcore solve examples/orders.xlsx -o docs/images/orders.png
