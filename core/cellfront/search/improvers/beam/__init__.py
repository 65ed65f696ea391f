"""Beam search: schedules built from the front, a step at a time, keeping the most promising states of the cell."""
