"""Loads that were packed with no thought for axles, and the method of the paper that balances them."""
