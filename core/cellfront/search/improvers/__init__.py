"""What improves on breeding: beam search and annealing."""
