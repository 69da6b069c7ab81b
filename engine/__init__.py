"""The mathematics of loading. No pages, database, data frames or files."""
