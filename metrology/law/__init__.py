"""The law: rule sets as data, and the procedures that they name."""
