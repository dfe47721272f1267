"""Moves by hand, promises and what-ifs, each a few solves of changed instances."""
