"""The check of a signed report: its signature, its signer and its result."""
