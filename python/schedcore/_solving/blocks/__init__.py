"""What `schedcore.search` offers: checked arguments and users' units around the core's loops."""
