"""A reader for each format, all ending in the same DuckDB tables."""
