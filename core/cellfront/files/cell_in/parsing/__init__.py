"""CSV files and workbooks as grids of cells, and the headers, numbers and dates in them."""
