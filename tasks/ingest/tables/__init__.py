"""Reads a table from CSV, Excel or Parquet, as people save them."""
