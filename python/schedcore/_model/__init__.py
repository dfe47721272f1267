"""Instances and results: plain data that reads and draws nothing."""
