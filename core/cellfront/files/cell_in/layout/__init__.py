"""Which sheet is which table and which column is which, by their names and by their values."""
