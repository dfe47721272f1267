"""From an instance and options to a result: methods, replanning, reasons and the MILP."""
