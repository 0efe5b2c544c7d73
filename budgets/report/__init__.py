"""The report of a record, as a PDF."""
