"""From the files that a user brings to a cell."""
