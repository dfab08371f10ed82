"""Writes a new scenario for the user to edit."""
