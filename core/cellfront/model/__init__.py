"""The cell, its schedules, and the rules that they follow."""
