"""A study's tables as CSV, LaTeX, HTML and text."""
