"""The DuckDB store. All SQL is here."""
