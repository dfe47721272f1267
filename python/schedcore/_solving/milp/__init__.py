"""The makespan model on HiGHS."""
