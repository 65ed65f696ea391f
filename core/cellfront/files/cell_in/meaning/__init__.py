"""What the tables say: the cell that their rows describe."""
