"""What certificates state of balances, weights and vessels."""
