"""Local search: simulated annealing on genomes."""
