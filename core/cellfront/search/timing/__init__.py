"""From a genome to the time of every task."""
