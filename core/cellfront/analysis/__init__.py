"""Judging fronts: metrics, statistics and choosing a schedule."""
