"""Reads one day of a GB CIF timetable."""
