"""The downtime, holidays and shifts tables, as each machine's stops."""
