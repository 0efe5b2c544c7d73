"""The parts of `tables.read_table`: from bytes to cells, and from cells to a table's layout."""
