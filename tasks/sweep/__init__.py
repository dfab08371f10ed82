"""One what-if run for each value of a setting, and what each costs."""
