"""The ways in which shops lay out their operations. Each module turns one of them into a row for each operation."""
