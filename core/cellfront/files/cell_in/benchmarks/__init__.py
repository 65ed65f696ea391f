"""The text formats of the literature."""
