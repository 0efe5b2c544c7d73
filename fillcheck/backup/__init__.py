"""Backups: one file with all the data, which SQLite and PostgreSQL both write and read.

`docs/backups.md` describes them.
"""
