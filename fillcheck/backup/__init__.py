"""Backups: one file with all the data, which SQLite and PostgreSQL both write and read.

`docs/how-to/backups.md` describes them.
"""
