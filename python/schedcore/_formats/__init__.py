"""Instances and plans in files: JSON, the layouts of benchmark sets, and tables."""
