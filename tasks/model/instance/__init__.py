"""The problem: trips, places, unit types and days, as numbered values."""
