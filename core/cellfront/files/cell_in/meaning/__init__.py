"""A cell from its tables."""
