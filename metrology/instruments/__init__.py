"""Balances, weights and vessels, as their certificates describe them."""
