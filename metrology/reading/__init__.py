"""Readers for what a person, a balance or a spreadsheet wrote. Nothing here imports Django."""
