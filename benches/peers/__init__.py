"""schedcore beside general solvers. `make bench-peers` runs it; docs/peers.md has the method."""
