"""What both integer models share: variables and rows, the solver, and what a rule sees of a program."""
