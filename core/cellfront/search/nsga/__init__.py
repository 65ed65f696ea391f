"""NSGA-III under four dominance rules."""
