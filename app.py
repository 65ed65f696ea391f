"""The Cellfront dashboard."""
