"""Runs the suites on the ingested tables and turns failures into messages."""
