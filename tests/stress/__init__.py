"""Fillcheck under load and faults: `python -m tests.stress`.

Every request goes to a server that the run has started on 127.0.0.1, and only those are killed.
"""
