"""These simulations judge made-up batches whose true quantities are known."""
