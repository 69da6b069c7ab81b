"""Repacking a truck for the road, once its goods are settled. docs/practice-method.md has the method."""
