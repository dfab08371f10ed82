"""Judges a plan in SQL. Shares no code with the model."""
