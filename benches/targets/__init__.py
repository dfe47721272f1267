"""The speed and memory targets of the default method, for the tables in docs/performance.md."""
