"""Instances: what users give, and the whole-number columns that it becomes."""
