"""Seals, and the signature that they put on a report."""
