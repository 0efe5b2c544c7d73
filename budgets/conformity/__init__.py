"""The names that release 1.0.0's recipe "Adding a country" offered. New rule sets are TOML files.

A module in `rules/` that defines `RULES` is still found by itself, and becomes a rule set.
"""
