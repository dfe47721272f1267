"""From bytes to a grid of cells, and what one cell says: a number, a date or a title."""
