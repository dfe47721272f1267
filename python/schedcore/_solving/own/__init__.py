"""A function of the caller's, run as a method."""
