"""Tiny random scenarios under rules 7 to 12, and their best plans by brute force.

The brute force shares nothing with the model or the SQL check. `brute_force` tries who works which trip and `draft`
every route between; `finishing` then tries every order in the trains, hand-over, service and time of an empty run.
"""
