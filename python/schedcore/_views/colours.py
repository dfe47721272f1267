"""One set of colours for the report and the plots. Red means late and grey means down, only."""

COLOURS = {
    "job": "#8db8e2",
    "late": "#c62f2a",
    "changeover": "#3b4656",
    "service": "#7a4fb0",
    "fault": "#ff00aa",  # a job that breaks a rule
    "down": "#eaecef",
    "hatch": "#c0c5cc",
    "unhatched": "#dcdfe3",  # downtime too narrow for hatching
    "grid": "#e9ecef",
    "ink": "#1c2530",
    "muted": "#5b6673",
    "accent": "#1f63a8",
    "bound": "#b26a00",
    "chain": "#e08a00",  # what held an order up
    "load": "#9ccbc0",
    "full": "#2f7f70",  # a resource with no unit to spare
}

# Light enough for dark labels.
GROUPS = (
    "#8db8e2",
    "#f2c566",
    "#8fcf9f",
    "#c3a8e0",
    "#7fd3d3",
    "#f5b58a",
    "#ccd877",
    "#efb3d6",
    "#c9ad8f",
    "#a3a9f0",
    "#5fb8a0",
    "#f5e9a0",
)
UNGROUPED = "#c5d3e0"
