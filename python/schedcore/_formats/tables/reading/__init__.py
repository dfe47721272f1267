"""From grids to jobs, calendars, setups and plans."""
