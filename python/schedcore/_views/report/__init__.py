"""The HTML report and the notebook display."""
