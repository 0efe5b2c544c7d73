"""Work that a device did without a network: its entries, and how the server takes them in."""
