"""A cell as a workbook."""
