"""The search: encoding, compiled kernels, NSGA-III and local search."""
