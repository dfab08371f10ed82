"""Changing the current plan as little as will do."""
