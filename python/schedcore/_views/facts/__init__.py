"""What the views show, worked out as numbers on the instance's scale."""
