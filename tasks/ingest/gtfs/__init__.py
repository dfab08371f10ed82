"""Reads one day of a GTFS feed, in SQL."""
