"""What the floor gets: lists, a workbook and a printable report of one schedule."""
