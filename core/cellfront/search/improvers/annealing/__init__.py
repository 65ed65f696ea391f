"""Simulated annealing: a schedule improved by many small changes."""
