"""The studies of the paper: which searches they need, and what is made of the results."""
