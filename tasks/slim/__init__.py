"""The Size Limited Iterative Method: one loop, and the methods that it runs."""
