"""Readers for the public sets, the papers' own methods as baselines, and one runner."""
