"""The public BR sets, a large day of cartons, and two baselines."""
